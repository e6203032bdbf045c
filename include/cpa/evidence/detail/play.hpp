#pragma once

#include <algorithm>
#include <functional>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <utility>
#include <vector>

#include <cpa/evidence/detail/duel_lp.hpp>
#include <cpa/evidence/detail/patience.hpp>
#include <cpa/evidence/detail/refuter.hpp>
#include <cpa/evidence/detail/wording.hpp>

namespace cpa::detail {

/// Retells a refuter's removals as one play.
template <Scalar Number>
class Play {
 public:
  using Fault = Explanation::Fault;
  using Removed = typename Refuter<Number>::Removed;

  Play(Refuter<Number>& refuter, const checker::Rules& rules, const checker::BorderMap* border,
       const Wording& words, Patience& patience)
      : refuter_(refuter), rules_(rules), border_(border), words_(words), patience_(patience) {}

  Explanation from(const proof::Mismatch& mismatch, const Sides<Number>& sides) {
    const Distribution<Number>& own = (mismatch.on_left ? sides.left : sides.right)[mismatch.start];
    const auto& others = mismatch.on_left ? sides.right : sides.left;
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
    if (sides.left.size() + sides.right.size() > 2 || own.size() + others[0].size() > 2) {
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
        if (refuter_.answer(defender, challenge, std::cref(truth))) continue;
        add_round({challenger, defender, challenge}, no_answer);
        return std::move(result_);
      }
    }
    return std::nullopt;
  }

  /// The way to the first removal, through pairs that the true relation lacks. It follows one
  /// answer to each challenge, and does not wait until the others are refuted.
  Explanation first_difference() {
    patience_.renew();
    Removed at = refuter_.removals().front();
    add_round(at, what_is_lacking(at));
    while (const std::optional<Removed>& earlier = refuter_.origin(at.challenger, at.defender)) {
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
  using Pair = PairGame::Pair;
  static constexpr const char* no_answer = "has no answer that ends in related states.";

  /// Of the pairs that are known to be unrelated, the one that held out longest is preferred.
  bool prefer(Pair pair, std::optional<Pair>& best) const {
    const auto rank = [&](Pair some) -> Index {
      return refuter_.in_bound(some.first, some.second)
                 ? refuter_.removals()[refuter_.position(some.first, some.second)].depth
                 : 0;
    };
    if (refuter_.possible()(pair.first, pair.second) || (best && rank(*best) >= rank(pair))) {
      return false;
    }
    best = pair;
    return true;
  }

  Explanation play(StateId u, StateId v) {
    if (!refuter_.in_bound(u, v)) {
      result_.fault = Fault::labels;
      result_.opening += (result_.opening.empty() ? "The " : "\nThe ") + words_.owner(u) +
                         " state " + words_.state(u) + " has " + words_.labels(u) + ", and the " +
                         words_.owner(v) + " state " + words_.state(v) + " has " +
                         words_.labels(v) + '.';
      return std::move(result_);
    }
    patience_.renew();
    for (Index position = refuter_.position(u, v); position != no_index;) {
      const Removed removed = refuter_.removals()[position];
      std::string reply = no_answer;
      try {
        const std::optional<Pair> next = last_resort(removed, position);
        reply = next ? "can at best match " + words_.state(next->first) + " with " +
                           words_.state(next->second) + shortfall(removed, position, false) + '.'
                     : what_is_lacking(removed);
        position = next ? refuter_.position(next->first, next->second) : no_index;
      } catch (const OutOfPatience&) {
        position = no_index;
      }
      add_round(removed, reply);
    }
    return std::move(result_);
  }

  /// The weakest pair of the answer that holds out longest, unless the defender never had one.
  std::optional<Pair> last_resort(const Removed& removed, Index position) {
    const auto depth = [&](StateId u, StateId v) {
      const Index removal = refuter_.position(u, v);
      return removal < position ? refuter_.removals()[removal].depth : no_index;
    };
    std::optional<Pair> last;
    Index held = 0;
    const auto lasts = [&](StateId u, StateId v) {
      return refuter_.in_bound(u, v) && depth(u, v) > held;
    };
    while (const auto answer = refuter_.answer(removed.defender, removed.challenge, lasts)) {
      held = no_index;
      for (const Weight<Number>& landing : answer->landings) {
        if (depth(landing.from, landing.to) >= held) continue;
        held = depth(landing.from, landing.to);
        last = Pair(landing.from, landing.to);
      }
      if (held == no_index) throw SolverError("a challenge that was refused has an answer");
    }
    return last;
  }

  std::string what_is_lacking(const Removed& removed) {
    const auto [challenger, defender, challenge, depth] = removed;
    const auto anywhere = [](StateId, StateId) { return true; };
    if (!refuter_.answer(defender, challenge, anywhere, false)) {
      result_.fault = Fault::action;
      const bool weak = rules_.step == Step::weak;
      return "cannot take " + words_.action(challenger, challenge) +
             (weak ? " with certainty, even after internal steps." : ".");
    }
    if (!refuter_.answer(defender, challenge, refuter_.possible(0), false)) {
      result_.fault = Fault::distribution;
      return "cannot reach the same labels with these probabilities" + shortfall(removed, 0, true) +
             '.';
    }
    result_.fault = Fault::cost;
    for (const Index i : ids_below(rules_.structures.size())) {
      const Rational asked = demand_of(removed).cost[i];
      for (const int sense : {1, -1}) {
        if (sense < 0 && rules_.costs != Costs::preserve) continue;
        const std::optional<Rational> bound = extreme_cost(removed, rules_.structures[i], sense);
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

  [[nodiscard]] checker::Demand demand_of(const Removed& removed) const {
    return {rules_, removed.challenge, border_};
  }

  /// The optimum of an LP over a duel's graph, unless that takes too long or there is none.
  template <class SetObjective>
  std::optional<Rational> minimum(checker::Duel duel, const SetObjective& set_objective) const {
    try {
      patience_.admit(duel.defender.nodes.size());
      if (!duel.prune()) return std::nullopt;
      DuelLp lp(duel, false);
      set_objective(lp);
      const lp::Solution<Number> solution = patience_.solve(lp.problem);
      if (solution.status == lp::Status::optimal) return solution.objective;
    } catch (const OutOfPatience&) {
      return std::nullopt;
    }
    return std::nullopt;
  }

  /// The least cost of an answer, or with `sense` -1 a bound on the greatest.
  [[nodiscard]] std::optional<Rational> extreme_cost(const Removed& removed, Index structure,
                                                     int sense) const {
    std::optional<Rational> least;
    for (const auto only : checker::cases_of(rules_, removed.challenge, removed.defender)) {
      patience_.check();
      const auto cost =
          minimum({rules_, demand_of(removed), removed.defender, only, refuter_.possible(0)},
                  [&](DuelLp& lp) {
                    for (const lp::ColumnId arc : ids_below(lp.transitions.size())) {
                      lp.problem.set_cost(
                          arc, sense * rules_.model.cost_of(lp.transitions[arc], structure));
                    }
                  });
      if (cost && (!least || *cost < *least)) least = cost;
    }
    return least ? std::optional(sense * *least) : std::nullopt;
  }

  /// Names a target whose possible partners the defender cannot reach often enough. Where it cannot
  /// reach them at all, the next round says more, unless there is none.
  [[nodiscard]] std::string shortfall(const Removed& removed, Index count, bool is_last) const {
    checker::Demand asked = demand_of(removed);
    if (asked.border != nullptr || (asked.target.size() == 1 && !is_last)) return "";
    const checker::Masses target = std::exchange(asked.target, {{removed.challenger, 1}});
    const checker::Duel free(rules_, asked, removed.defender, std::nullopt,
                             [](StateId, StateId) { return true; });
    const checker::Related possible = refuter_.possible(count);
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
      const auto least = minimum(free, [&](DuelLp& lp) {
        for (const Index i : ids_below(lp.duel.stops.size())) {
          if (!group.first.contains(lp.duel.stops[i].second)) continue;
          lp.problem.set_cost(size_of(lp.transitions) + i, -1);
        }
      });
      if (!least || -*least >= mass) continue;
      return (is_last ? ": states with " + words_.labels(states[0])
                      : ", since states that may match " + words_.states(states)) +
             " get at most " + to_string(-*least) + ", against " + to_string(mass);
    }
    return "";
  }

  void add_round(const Removed& removed, const std::string& reply) {
    const auto [challenger, defender, challenge, depth] = removed;
    std::string text = words_.owner(challenger) + " takes " +
                       words_.transition(challenger, challenge, rules_.cost(challenge));
    const checker::Demand asked = demand_of(removed);
    const checker::Arena onward(rules_.model, asked.starts(), tau,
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

  Refuter<Number>& refuter_;
  const checker::Rules& rules_;
  const checker::BorderMap* border_;
  const Wording& words_;
  Patience& patience_;
  Explanation result_;
};

}  // namespace cpa::detail
