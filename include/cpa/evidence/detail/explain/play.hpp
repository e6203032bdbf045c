#pragma once

#include <algorithm>
#include <functional>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <utility>
#include <vector>

#include <cpa/evidence/detail/certify/dual_lp.hpp>
#include <cpa/evidence/detail/certify/mismatch.hpp>
#include <cpa/evidence/detail/explain/wording.hpp>

namespace cpa::detail {

/// Retells a game's removals as one play.
template <Scalar Number>
class Play {
 public:
  using Fault = Explanation::Fault;
  using Removal = typename PairGame<Number>::Removal;

  Play(PairGame<Number>& game, const checker::Rules& rules, const checker::CheckedBorder* border,
       const Wording& words, const Context<Number>& context)
      : game_(game), rules_(rules), border_(border), words_(words), context_(context) {}

  Explanation from(const proof::Mismatch& mismatch, const InitialSets<Number>& initial) {
    const Distribution<Number>& own =
        (mismatch.on_left ? initial.left : initial.right)[mismatch.start];
    const auto& others = mismatch.on_left ? initial.right : initial.left;
    std::optional<Pair> best;
    Index nearest = 0;
    for (const Index i : ids_below(others.size())) {
      for (const StateId u : mismatch.surplus[i]) {
        for (const auto& branch : others[i]) {
          if (prefer({u, branch.target}, best)) nearest = i;
        }
      }
    }
    const auto [u, v] = best.value();
    if (initial.left.size() + initial.right.size() > 2 || own.size() + others[0].size() > 2) {
      result_.opening = "The " + words_.owner(u) + " model may start in " +
                        words_.distribution(own) + ". The nearest start of the " + words_.owner(v) +
                        " one, " + words_.distribution(others[nearest]) + ", would have to match " +
                        words_.state(u) + " with " + words_.state(v) + '.';
    }
    return play(u, v);
  }

  Explanation from_orphan(StateId orphan, StateId first_right) {
    std::optional<Pair> best;
    for (const StateId left : ids_below(first_right)) prefer({orphan, left}, best);
    result_.without_partner = words_.original(orphan);
    result_.opening = "The initial states are related, but the right model's state " +
                      words_.state(orphan) + " has no partner. The nearest is " +
                      words_.state(best.value().second) + '.';
    return play(orphan, best->second);
  }

  /// One round: a challenge that has no answer within the true relation.
  std::optional<Explanation> first_round(StateId left, StateId right, const Partition& truth) {
    for (const auto& [challenger, defender] : {Pair(right, left), Pair(left, right)}) {
      for (const TransitionId challenge : rules_.model.transitions(challenger)) {
        if (game_.answer(defender, challenge, std::cref(truth))) continue;
        add_round({challenger, defender, challenge}, no_answer);
        return std::move(result_);
      }
    }
    return std::nullopt;
  }

  /// The way to the first removal, through pairs that the true relation lacks. It follows one
  /// answer to each challenge, and does not wait until the others are refuted.
  Explanation first_difference() {
    context_.monitor.restart_time_limit();
    Removal at = game_.removals().front();
    add_round(at, what_is_lacking(at));
    while (const std::optional<Removal>& earlier = game_.origin(at.challenger, at.defender)) {
      const bool same_side = words_.side(at.challenger) == words_.side(earlier->challenger);
      add_round(*earlier, "must end in an unrelated state; one answer matches " +
                              words_.state(same_side ? at.challenger : at.defender) + " with " +
                              words_.state(same_side ? at.defender : at.challenger) + '.');
      at = *earlier;
    }
    std::reverse(result_.rounds.begin(), result_.rounds.end());
    return std::move(result_);
  }

 private:
  using Pair = Relation::Pair;
  static constexpr const char* no_answer = "has no answer that ends in related states.";

  /// Of the pairs that are known to be unrelated, the one that held out longest is preferred.
  bool prefer(Pair pair, std::optional<Pair>& best) const {
    const auto rank = [&](Pair some) -> Index {
      return game_.rules.bound(some.first, some.second)
                 ? game_.removals()[game_.position(some.first, some.second)].depth
                 : 0;
    };
    if (game_.possible()(pair.first, pair.second) || (best && rank(*best) >= rank(pair))) {
      return false;
    }
    best = pair;
    return true;
  }

  Explanation play(StateId u, StateId v) {
    if (!game_.rules.bound(u, v)) {
      result_.fault = Fault::labels;
      result_.opening += (result_.opening.empty() ? "The " : "\nThe ") + words_.owner(u) +
                         " state " + words_.state(u) + " has " + words_.labels(u) + ", and the " +
                         words_.owner(v) + " state " + words_.state(v) + " has " +
                         words_.labels(v) + '.';
      return std::move(result_);
    }
    context_.monitor.restart_time_limit();
    for (Index position = game_.position(u, v); position != no_index;) {
      const Removal removal = game_.removals()[position];
      std::string reply = no_answer;
      try {
        const std::optional<Pair> next = weakest_pair(removal, position);
        reply = next ? "can at best match " + words_.state(next->first) + " with " +
                           words_.state(next->second) + shortfall(removal, position, false) + '.'
                     : what_is_lacking(removal);
        position = next ? game_.position(next->first, next->second) : no_index;
      } catch (const TimeLimitExceeded&) {
        position = no_index;
      }
      add_round(removal, reply);
    }
    return std::move(result_);
  }

  /// The weakest pair of the answer that holds out longest, unless the defender never had one.
  std::optional<Pair> weakest_pair(const Removal& removal, Index position) {
    const auto depth = [&](StateId u, StateId v) {
      const Index at = game_.position(u, v);
      return at < position ? game_.removals()[at].depth : no_index;
    };
    std::optional<Pair> last;
    Index held = 0;
    const auto lasts = [&](StateId u, StateId v) {
      return game_.rules.bound(u, v) && depth(u, v) > held;
    };
    while (const auto answer = game_.answer(removal.defender, removal.challenge, lasts)) {
      held = no_index;
      for (const Weight<Number>& weight : answer->coupling) {
        if (depth(weight.from, weight.to) >= held) continue;
        held = depth(weight.from, weight.to);
        last = Pair(weight.from, weight.to);
      }
      if (held == no_index) throw SolverError("a challenge that was refused has an answer");
    }
    return last;
  }

  std::string what_is_lacking(const Removal& removal) {
    const auto [challenger, defender, challenge, depth] = removal;
    const auto anywhere = [](StateId, StateId) { return true; };
    if (!game_.answer(defender, challenge, anywhere, false)) {
      result_.fault = Fault::action;
      const bool weak = rules_.step == Step::weak;
      return "cannot take " + words_.action(challenger, challenge) +
             (weak ? " with certainty, even after internal steps." : ".");
    }
    if (!game_.answer(defender, challenge, game_.possible(0), false)) {
      result_.fault = Fault::distribution;
      return "cannot reach the same labels with these probabilities" + shortfall(removal, 0, true) +
             '.';
    }
    result_.fault = Fault::cost;
    for (const Index i : ids_below(rules_.structures.size())) {
      const Rational asked = challenge_for(removal).cost[i];
      for (const int sense : {1, -1}) {
        if (sense < 0 && rules_.costs != Costs::preserve) continue;
        const std::optional<Rational> bound = extreme_cost(removal, i, sense);
        if (!bound || sense * *bound <= sense * asked) continue;
        const std::string& name = rules_.model.structures()[rules_.structures[i]];
        result_.gap = {name, asked, *bound};
        return (sense > 0 ? "needs at least " : "spends at most ") + to_string(*bound) +
               (rules_.model.structures().size() > 1 ? " of " + Wording::word(name) : "") +
               " to do the same, against " + to_string(asked) + '.';
      }
    }
    return rules_.structures.size() > 1 ? "can do the same, but not at all of these costs at once."
                                        : "can do the same, but not at this cost.";
  }

  [[nodiscard]] checker::Challenge challenge_for(const Removal& removal) const {
    return {rules_, removal.challenge, border_};
  }

  /// The optimum of an LP over all answers, whatever they cost, unless that takes too long or there
  /// is none.
  template <class SetObjective>
  std::optional<Rational> minimum(checker::AnswerSpace space,
                                  const SetObjective& set_objective) const {
    try {
      if (!space.prune()) return std::nullopt;
      const Network<Number> network = network_of<Number>(space);
      FlowLp<Number> lp(network);
      set_objective(lp, space);
      const lp::Solution<Number> solution = context_.solver.solve(lp.problem);
      if (solution.status == lp::Status::optimal) return solution.objective;
    } catch (const TimeLimitExceeded&) {
      return std::nullopt;
    }
    return std::nullopt;
  }

  /// The least cost of an answer, or with `sense` -1 a bound on the greatest.
  [[nodiscard]] std::optional<Rational> extreme_cost(const Removal& removal, Index structure,
                                                     int sense) const {
    std::optional<Rational> least;
    for (const auto only : checker::cases_of(rules_, removal.challenge, removal.defender)) {
      const auto cost =
          minimum({rules_, challenge_for(removal), removal.defender, only, game_.possible(0)},
                  [&](FlowLp<Number>& lp, const auto&) { lp.minimize_cost(structure, sense); });
      if (cost && (!least || *cost < *least)) least = cost;
    }
    return least ? std::optional(sense * *least) : std::nullopt;
  }

  /// Names a target whose possible partners the defender cannot reach often enough. Where it cannot
  /// reach them at all, the next round says more, unless there is none.
  [[nodiscard]] std::string shortfall(const Removal& removal, Index count, bool is_last) const {
    checker::Challenge asked = challenge_for(removal);
    if (asked.border != nullptr || (asked.target.size() == 1 && !is_last)) return "";
    const checker::Masses target = std::exchange(asked.target, {{removal.challenger, 1}});
    const checker::AnswerSpace free(rules_, asked, removal.defender, std::nullopt,
                                    [](StateId, StateId) { return true; });
    const checker::Related possible = game_.possible(count);
    std::map<std::set<Index>, std::pair<std::vector<StateId>, Rational>> by_partners;
    for (const auto& [u, mass] : target) {
      std::set<Index> partners;
      for (const auto& stop : free.stops) {
        if (possible(u, free.defender.nodes[stop.second].first)) partners.insert(stop.second);
      }
      auto& [states, total] = by_partners[std::move(partners)];
      states.push_back(u);
      total += mass;
    }
    for (const auto& group : by_partners) {
      const auto& [states, mass] = group.second;
      if (group.first.empty() && !is_last) return "";
      const auto least = minimum(free, [&](FlowLp<Number>& lp, const checker::AnswerSpace& pruned) {
        for (const Index i : ids_below(pruned.stops.size())) {
          if (group.first.contains(pruned.stops[i].second))
            lp.problem.set_cost(lp.column_of[i], -1);
        }
      });
      if (!least || -*least >= mass) continue;
      return (is_last ? ": states with " + words_.labels(states[0])
                      : ", since states that may match " + words_.states(states)) +
             " get at most " + to_string(-*least) + ", against " + to_string(mass);
    }
    return "";
  }

  void add_round(const Removal& removal, const std::string& reply) {
    const auto [challenger, defender, challenge, depth] = removal;
    std::string text = words_.owner(challenger) + " takes " +
                       words_.transition(challenger, challenge, rules_.cost(challenge));
    const checker::Challenge asked = challenge_for(removal);
    const checker::PhaseGraph onward(rules_.model, asked.starts(), tau,
                                     [&](TransitionId step, auto) { return asked.may_take(step); });
    if (!onward.arcs.empty()) {
      std::vector<StateId> ends;
      for (const checker::Node& node : onward.nodes) {
        if (asked.may_end(node.first)) ends.push_back(node.first);
      }
      text += ", and goes on to " + words_.states(ends) + " for " + to_string(asked.cost[0]) +
              " in all";
    }
    result_.rounds.push_back(
        {words_.original(std::min(challenger, defender)),
         words_.original(std::max(challenger, defender)), words_.side(challenger),
         words_.original(challenger, challenge), std::move(text),
         words_.owner(defender) + ", in " + words_.state(defender) + ", " + reply});
  }

  PairGame<Number>& game_;
  const checker::Rules& rules_;
  const checker::CheckedBorder* border_;
  const Wording& words_;
  Context<Number> context_;
  Explanation result_;
};

}  // namespace cpa::detail
