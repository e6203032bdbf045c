#pragma once

#include <algorithm>
#include <cstdint>
#include <map>
#include <optional>
#include <utility>
#include <vector>

#include <cpa/bisim/detail/core/answer_search.hpp>
#include <cpa/bisim/detail/preorder/border.hpp>
#include <cpa/bisim/detail/preorder/delegation.hpp>
#include <cpa/bisim/detail/preorder/eager_defence.hpp>
#include <cpa/bisim/detail/preorder/greatest_fixpoint.hpp>
#include <cpa/bisim/detail/preorder/pair_tests.hpp>

namespace cpa::detail {

/// How the defender chooses among the answers that need a new pair.
enum class Defence : std::uint8_t {
  mimic,  // the shortest, which is often a copy of the challenge
  eager,  // it spends all that it may on getting nearer to its next visible step
};

/// The bisimulation game on pairs of states: the challenger takes a transition, the defender
/// answers, and play goes on from a pair of their coupling. For an equivalence either may
/// challenge; otherwise the first of a pair does. The relation is the pairs that the defender wins.
///
/// Pairs are explored from those that are asked for. The relation can be quadratic
/// in a block, but a yes needs only about one partner for each state, so the defender prefers pairs
/// that are assumed already. A game that is played for evidence takes no such shortcut, and records
/// for each lost pair a challenge that has no answer once the earlier ones are removed.
template <Scalar Number>
class PairGame {
 public:
  using Pair = Relation::Pair;
  struct Rules {
    Step step;
    Costs costs;
    const Partition& bound;                  // the relation lies within it
    const Border<Number>* border = nullptr;  // for weak `minor`
    bool for_evidence = false;
    const Partition* known = nullptr;  // the relation itself, whose pairs then need no play
    bool has_few_pairs = false;        // so the defender need not avoid new ones
  };
  struct Removal {
    StateId challenger;
    StateId defender;
    TransitionId challenge;
    Index depth = 1;  // one more than that of any removed pair that its defender asked for
  };

  PairGame(const System<Number>& system, const Rules& its_rules, const Context<Number>& context)
      : rules(its_rules),
        system_(system),
        context_(context),
        search_(system, rules.step, rules.costs, context),
        mimic_(checker(), context.monitor),
        eager_(checker(), context.monitor,
               [this](Pair pair) { return eager_defence_->lead(pair.first, pair.second); }) {}

  /// From now on, the pairs that the tests exclude are lost.
  void consult(const PairTests<Number>& tests) { tests_ = &tests; }
  /// Has the pairs checked again that were won so far, if `suspect(pair)`. Says how many.
  template <class Suspect>
  Index reconsider(const Suspect& suspect) {
    return mimic_.recheck(suspect) + eager_.recheck(suspect);
  }

  /// Each defender has its own assumptions, and goes on where it left off. Lost pairs are shared.
  /// The eager one needs the tests' costs to go.
  void defend_as(Defence defence) {
    fixpoint_ = defence == Defence::mimic ? &mimic_ : &eager_;
    if (defence == Defence::eager && !eager_defence_) {
      eager_defence_.emplace(system_, rules.bound, rules.costs, tests_->cost_to_go(), context_);
    }
  }

  /// With few pairs, the defender at first gives up those whose answers are far off, since mostly a
  /// better partner has them nearby. A loss then proves nothing. This says so, and starts a game
  /// in which it looks further.
  bool replay_if_given_up() {
    if (!std::exchange(has_given_up_, false)) return false;
    patience_ = std::min(patience_, no_index / 8) * 8;
    mimic_.forget_all();
    eager_.forget_all();
    return true;
  }

  bool holds(StateId u, StateId v) {
    return is_known(u, v) || (is_possible(u, v) && fixpoint_->holds(key(u, v)));
  }

  bool lifts(const Distribution<Number>& from, const Distribution<Number>& to) {
    const auto possible = [&](StateId u, StateId v) { return is_possible(u, v); };
    while (const auto weights = weighting(from, to, possible)) {
      const auto good = [&](const Weight<Number>& weight) { return holds(weight.from, weight.to); };
      if (std::all_of(weights->begin(), weights->end(), good)) return true;
    }
    return false;
  }

  /// Whether the pair has not been lost so far.
  [[nodiscard]] bool is_possible(StateId u, StateId v) const {
    return u == v || (rules.bound(u, v) && !(tests_ && tests_->excludes(u, v)) &&
                      !mimic_.is_removed(key(u, v)) && !eager_.is_removed(key(u, v)));
  }

  /// An answer that ends in `related` pairs.
  std::optional<Answer<Number>> answer(StateId defender, TransitionId transition,
                                       const Matches& related, bool with_costs = true) {
    auto [challenge, to_border] = challenge_for(transition);
    if (!with_costs) challenge.cost.clear();
    return search_.find(defender, challenge, ending(to_border, related));
  }

  /// After a yes: the pairs of distinct states that it rests on.
  std::vector<Pair> witness() { return fixpoint_->proven_pairs(); }

  /// A game for evidence does so anyway. In another, their depths mean nothing.
  void record_removals() { records_ = true; }
  [[nodiscard]] const std::vector<Removal>& removals() const { return removals_; }
  /// The pair's position among the removals, or `no_index`.
  [[nodiscard]] Index position(StateId u, StateId v) const {
    const auto found = position_.find(key(u, v));
    return found == position_.end() ? no_index : found->second;
  }
  /// The pairs that are left after the first `count` removals.
  [[nodiscard]] Matches possible(Index count = no_index) const {
    return
        [this, count](Index u, StateId v) { return rules.bound(u, v) && position(u, v) >= count; };
  }

  const Rules rules;

 private:
  static constexpr Index nearby = 20;  // nodes of a search

  [[nodiscard]] Pair key(StateId u, StateId v) const {
    return is_equivalence(rules.costs) && u < v ? Pair(v, u) : Pair(u, v);
  }
  [[nodiscard]] bool is_known(StateId u, StateId v) const {
    return u == v || (rules.known && (*rules.known)(u, v));
  }
  [[nodiscard]] bool is_assumed(StateId u, StateId v) const {
    return is_known(u, v) || (rules.bound(u, v) && fixpoint_->is_assumed(key(u, v)));
  }

  /// The challenge, and whether it goes on to the border.
  [[nodiscard]] std::pair<Challenge<Number>, bool> challenge_for(TransitionId transition) const {
    if (auto extended = rules.border ? rules.border->extend(transition) : std::nullopt) {
      return {std::move(*extended), true};
    }
    return {challenge_of(system_, transition, system_.table.branches(transition)), false};
  }

  template <class Related>
  [[nodiscard]] Matches ending(bool on_border, const Related& related) const {
    if (!on_border) return [&related](Index u, StateId v) { return related(u, v); };
    return
        [this, &related](Index u, StateId v) { return rules.border->contains(v) && related(u, v); };
  }

  GreatestFixpoint::Check checker() {
    return [this](Pair pair, std::vector<Pair>& used) {
      return is_possible(pair.first, pair.second) && defends(pair.first, pair.second, used) &&
             (!is_equivalence(rules.costs) || defends(pair.second, pair.first, used));
    };
  }

  /// A defender who ends in partners of all the exits that a branch may lead to need not know which
  /// way the challenger takes. Those ways may be as large as the model.
  bool answers_all_exits(StateId defender, TransitionId transition, std::vector<Pair>& used) {
    if (!rules.border || rules.for_evidence) return false;
    const Border<Number>& border = *rules.border;
    const auto branches = system_.table.branches(transition);
    const auto has_several = [&](StoredBranch next) {
      return !border.contains(border.exit(next.target));
    };
    const auto cost = border.extended_cost(transition);
    if (!cost || std::none_of(branches.begin(), branches.end(), has_several) ||
        !context_.monitor.shortcuts.allows(Shortcut::all_exits)) {
      return false;
    }
    Challenge<Number> challenge = challenge_of(system_, transition, branches);
    challenge.cost = {*cost};
    std::map<StateId, std::vector<StateId>> exits;
    for (const StoredBranch next : branches) {
      exits[next.target] = border.exits(next.target, context_.monitor);
    }
    std::map<Pair, bool> suited;
    const auto suits_all = [&](StateId inner, StateId end) {
      if (!border.contains(end)) return false;
      const auto [entry, is_new] = suited.try_emplace({inner, end});
      if (is_new) {
        context_.monitor.spend(exits[inner].size());
        entry->second = std::all_of(exits[inner].begin(), exits[inner].end(),
                                    [&](StateId u) { return is_possible(u, end); });
      }
      return entry->second;
    };
    const auto found = search_.find(defender, challenge, suits_all, nearby);
    if (!found) return false;
    for (const Weight<Number>& weight : found->coupling) {
      for (const StateId exit : exits[weight.from]) {
        if (!is_known(exit, weight.to)) used.emplace_back(exit, weight.to);
      }
    }
    return true;
  }

  [[nodiscard]] bool may_delegate() const {
    return rules.step == Step::weak && !rules.for_evidence && !is_equivalence(rules.costs) &&
           context_.monitor.shortcuts.allows(Shortcut::delegation);
  }

  /// Whether the defender can leave all challenges to others, who are further on or passed earlier.
  bool delegates(StateId challenger, StateId defender, std::vector<Pair>& used) {
    const auto found = delegation_.wholly(challenger, defender, [&](StateId v) {
      if (v == challenger || !is_possible(challenger, v)) return v == challenger;
      if (rules.has_few_pairs && delegation_.rank(v) != delegation_.rank(defender)) {
        return delegation_.rank(v) < delegation_.rank(defender);
      }
      return fixpoint_->passed_before({challenger, v}, {challenger, defender});
    });
    if (found) rely_on(*found, used);
    return found.has_value();
  }

  void rely_on(const Answer<Number>& answer, std::vector<Pair>& used) const {
    for (const Weight<Number>& weight : answer.coupling) {
      if (!is_known(weight.from, weight.to)) used.push_back(key(weight.from, weight.to));
    }
  }

  bool defends(StateId challenger, StateId defender, std::vector<Pair>& used) {
    Index deepest = 0;
    const auto known = [&](StateId u, StateId v) { return rules.bound(u, v) && is_known(u, v); };
    const auto assumed = [&](StateId u, StateId v) { return is_assumed(u, v); };
    const auto possible = [&](StateId u, StateId v) {
      if (is_possible(u, v)) return true;
      const Index at = rules.for_evidence ? position(u, v) : no_index;
      if (at != no_index) deepest = std::max(deepest, removals_[at].depth);
      return false;
    };
    bool has_tried_wholly = false;
    for (const TransitionId transition : system_.table.transitions(challenger)) {
      if (answers_all_exits(defender, transition, used)) continue;
      const auto [challenge, to_border] = challenge_for(transition);
      const auto in = [&](const auto& related) { return ending(to_border, related); };
      std::optional<Answer<Number>> found;
      if (fixpoint_ == &eager_) {
        found = eager_defence_->answer(defender, challenge, in(assumed), in(possible));
      } else if (!rules.for_evidence) {
        found = search_.find_single(defender, challenge, in(assumed));
        if (!found) found = search_.find_single(defender, challenge, in(possible));
      } else if (rules.known) {
        found = search_.find(defender, challenge, in(known));
      }
      if (!found && may_delegate() && !std::exchange(has_tried_wholly, true) &&
          delegates(challenger, defender, used))
        return true;
      if (!found && may_delegate() && rules.has_few_pairs) {
        found = delegation_.partly(challenger, defender, challenge, in(possible),
                                   [&](StateId v) { return is_possible(challenger, v); });
      }
      deepest = 0;
      if (!found) {
        found = search_.find(defender, challenge, in(possible), patience_);
        has_given_up_ = has_given_up_ || search_.gave_up();
      }
      if (!found && records_) {
        position_.emplace(key(challenger, defender), size_of(removals_));
        removals_.push_back({challenger, defender, transition, deepest + 1});
      }
      if (!found) return false;
      rely_on(*found, used);
    }
    return true;
  }

  const System<Number>& system_;
  Context<Number> context_;
  AnswerSearch<Number> search_;
  Delegation<Number> delegation_{system_, search_, context_};
  std::optional<EagerDefence<Number>> eager_defence_;
  GreatestFixpoint mimic_;
  GreatestFixpoint eager_;
  GreatestFixpoint* fixpoint_ = &mimic_;
  const PairTests<Number>* tests_ = nullptr;
  Index patience_ = rules.has_few_pairs && context_.monitor.shortcuts.allows(Shortcut::impatience)
                        ? nearby
                        : no_index;  // in nodes
  bool has_given_up_ = false;
  bool records_ = rules.for_evidence;
  std::vector<Removal> removals_;
  std::map<Pair, Index> position_;
};

}  // namespace cpa::detail
