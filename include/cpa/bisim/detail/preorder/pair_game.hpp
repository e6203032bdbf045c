#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <map>
#include <optional>
#include <utility>
#include <vector>

#include <cpa/bisim/detail/core/answer_search.hpp>
#include <cpa/bisim/detail/preorder/border.hpp>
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
/// Pairs are explored breadth first, from those that are asked for. The relation can be quadratic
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
        monitor_(context.monitor),
        search_(system, rules.step, rules.costs, context),
        mimic_(checker(), monitor_),
        eager_(checker(), monitor_, [this](Pair pair) { return slack(pair); }) {}

  /// From now on, the pairs that the tests exclude are lost.
  void consult(const PairTests<Number>& tests) { tests_ = &tests; }
  /// Has the pairs checked again that were won so far, if `suspect(pair)`. Says how many.
  template <class Suspect>
  Index reconsider(const Suspect& suspect) {
    return mimic_.recheck(suspect) + eager_.recheck(suspect);
  }

  /// Each defender has its own assumptions, and goes on where it left off. Lost pairs are shared.
  /// The eager one needs tests.
  void defend_as(Defence defence) { fixpoint_ = defence == Defence::mimic ? &mimic_ : &eager_; }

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
  /// If the relation is known: the challenge whose answer first led to the pair, unless none did.
  [[nodiscard]] const std::optional<Removal>& origin(StateId u, StateId v) const {
    return origin_.at(key(u, v));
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

  /// The pair where the defender lags most goes first, so that the others can share its answers.
  [[nodiscard]] double slack(Pair pair) const {
    return tests_->cost_to_go(pair.first) - tests_->cost_to_go(pair.second);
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

  /// A target that has the defender for a partner keeps it. The others should get partners that are
  /// far on; convexly, since the one that lags most is the one that may fail.
  [[nodiscard]] auto lag_behind(StateId defender, const Challenge<Number>& challenge) const {
    double reach = 1e-9;  // about how far the defender can get
    for (const Number& cost : challenge.cost) reach += convert<double>(cost);
    reach *= static_cast<double>(challenge.targets.size());
    return [this, defender, reach](Index target, StateId state) {
      if (is_assumed(target, defender)) return Number(state == defender ? 0 : 1 << 16);
      const double lag = (tests_->cost_to_go(state) - tests_->cost_to_go(defender)) / reach;
      return Number(static_cast<int>(256 * std::exp2(2 * std::clamp(lag, -4.0, 2.0))));
    };
  }

  GreatestFixpoint::Check checker() {
    return [this](Pair pair, std::vector<Pair>& used) {
      if (rules.known) origin_.try_emplace(pair);
      return is_possible(pair.first, pair.second) && defends(pair.first, pair.second, used) &&
             (!is_equivalence(rules.costs) || defends(pair.second, pair.first, used));
    };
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
    for (const TransitionId transition : system_.table.transitions(challenger)) {
      auto [challenge, to_border] = challenge_for(transition);
      std::optional<Answer<Number>> found;
      if (fixpoint_ == &eager_) {
        found = search_.find(defender, challenge, ending(to_border, assumed), nearby);
        challenge.dislike = lag_behind(defender, challenge);
      } else if (!rules.for_evidence) {
        found = search_.find_single(defender, challenge, ending(to_border, assumed));
      } else if (rules.known) {
        found = search_.find(defender, challenge, ending(to_border, known));
      }
      deepest = 0;
      if (!found) found = search_.find(defender, challenge, ending(to_border, possible));
      if (!found && records_) {
        position_.emplace(key(challenger, defender), size_of(removals_));
        removals_.push_back({challenger, defender, transition, deepest + 1});
      }
      if (!found) return false;
      for (const Weight<Number>& weight : found->coupling) {
        if (is_known(weight.from, weight.to)) continue;
        used.push_back(key(weight.from, weight.to));
        if (rules.known)
          origin_.try_emplace(used.back(), Removal{challenger, defender, transition});
      }
    }
    return true;
  }

  const System<Number>& system_;
  Monitor& monitor_;
  AnswerSearch<Number> search_;
  GreatestFixpoint mimic_;
  GreatestFixpoint eager_;
  GreatestFixpoint* fixpoint_ = &mimic_;
  const PairTests<Number>* tests_ = nullptr;
  bool records_ = rules.for_evidence;
  std::vector<Removal> removals_;
  std::map<Pair, Index> position_;
  std::map<Pair, std::optional<Removal>> origin_;
};

}  // namespace cpa::detail
