#pragma once

#include <algorithm>
#include <optional>
#include <set>
#include <string>
#include <utility>
#include <vector>

#include <cpa/evidence/detail/checker/challenge.hpp>
#include <cpa/model/disjoint_union.hpp>

// The rules for a no.

namespace cpa::detail::checker {

/// All that a defender might still do against one challenge.
struct AnswerSpace {
  /// With `only`, the defender takes that one transition.
  AnswerSpace(const Rules& its_rules, Challenge challenge, StateId state,
              std::optional<TransitionId> only, const Related& possible)
      : rules(its_rules),
        asked(std::move(challenge)),
        challenger(rules.model, asked.starts(), tau,
                   [&](TransitionId step, Node) { return asked.may_take(step); }),
        defender(rules.model, {rules.source(state, asked.action)}, asked.action,
                 [&](TransitionId step, Node from) {
                   return rules.allows(asked.action, step, from.second) && (!only || step == *only);
                 }) {
    for_ends([&](Index theirs, Index ours) {
      if (possible(challenger.nodes[theirs].first, defender.nodes[ours].first)) {
        stops.emplace_back(theirs, ours);
      }
    });
  }

  /// Calls `visit(challenger's node, defender's node)` wherever both may end.
  template <class Visit>
  void for_ends(const Visit& visit) const {
    for (const Index theirs : ids_below(challenger.nodes.size())) {
      rules.monitor.tick();
      if (!asked.may_end(challenger.nodes[theirs].first)) continue;
      for (const Index ours : ids_below(defender.nodes.size())) {
        const auto& [state, phase] = defender.nodes[ours];
        if (phase == after && asked.may_end(state)) visit(theirs, ours);
      }
    }
  }

  /// Drops what no answer uses: arcs that risk never stopping, and all that the source then does
  /// not reach. False if nothing is left.
  bool prune() {
    rules.monitor.poll();
    std::vector<bool> goal(defender.nodes.size());
    for (const auto& stop : stops) goal[stop.second] = true;
    is_reached.assign(goal.size(), false);
    if (!defender.keep_almost_sure(goal)[0]) return false;
    defender.mark_reached(0, is_reached);
    for (PhaseGraph::Arc& arc : defender.arcs) arc.live = arc.live && is_reached[arc.tail];
    std::erase_if(stops, [&](const auto& stop) { return !is_reached[stop.second]; });
    return true;
  }

  /// Verifies a bound on the worth of any answer. True if the challenge is worth more. If it is
  /// worth just as much, an answer cannot afford an arc with slack, and those are dropped.
  bool refuted_by(const Dual& dual) {
    require(dual.prices.size() == asked.cost.size(), "there is not one price for each structure");
    const auto priced = [&](const std::vector<Rational>& cost) {
      Rational total;
      for (const Index i : ids_below(cost.size())) total += dual.prices[i] * cost[i];
      return total;
    };
    const auto y = [&](Index node) { return entry(dual.potentials, defender.nodes[node]); };
    const auto w = [&](Index node) { return entry(dual.weights, challenger.nodes[node]); };
    for (const Rational& price : dual.prices) {
      require(price >= 0 || rules.costs == Costs::preserve, "a price is negative");
    }
    for (const auto& [theirs, ours] : stops) {
      require(y(ours) >= w(theirs), "a potential is below the weight of a possible partner");
    }
    for (const PhaseGraph::Arc& move : challenger.arcs) {
      require(w(move.tail) <= PhaseGraph::mean(move, w), "a weight falls on the way to the border");
    }
    for (PhaseGraph::Arc& arc : defender.arcs) {
      if (!arc.live) continue;
      const Rational through = PhaseGraph::mean(arc, y) - priced(rules.cost(arc.transition));
      require(y(arc.tail) >= through, "a transition gains more than its source's potential");
      arc.live = y(arc.tail) == through;
    }
    Rational worth = -priced(asked.cost);
    for (const auto& [state, mass] : asked.target) {
      worth += mass * entry(dual.weights, {state, after});
    }
    require(y(0) <= worth, "the challenge is worth less than the defender's potential");
    return y(0) < worth;
  }

  const Rules& rules;
  Challenge asked;
  PhaseGraph challenger;
  PhaseGraph defender;
  std::vector<std::pair<Index, Index>> stops;  // (challenger's node, defender's node)
  std::vector<bool> is_reached;                // by the defender's node, after `prune`
};

/// The cases that a removal must refute one by one: the transitions, for the strong step.
inline std::vector<std::optional<TransitionId>> cases_of(const Rules& rules, TransitionId challenge,
                                                         StateId defender) {
  if (rules.step != Step::strong) return {std::nullopt};
  std::vector<std::optional<TransitionId>> cases;
  for (const TransitionId transition : rules.model.transitions(defender)) {
    if (rules.allows(rules.model.action_of(challenge), transition, before)) {
      cases.emplace_back(transition);
    }
  }
  return cases;
}

/// What is left of a bound on the greatest relation, once the removals are verified and made.
inline Related check_removals(const Rules& rules, const Proof& proof, Related bound,
                              const CheckedBorder* border) {
  std::set<std::pair<StateId, StateId>> removed;
  const Related possible = [&](StateId u, StateId v) {
    return bound(u, v) && !removed.contains({u, v});
  };
  const auto check = [&](const Removal& removal) {
    const auto& [challenge, defender, chains] = removal;
    require(challenge < rules.model.transition_count() && defender < rules.model.state_count(),
            "there is no such transition or state");
    const auto cases = cases_of(rules, challenge, defender);
    require(chains.size() == cases.size(), "not every case of the defender has a proof");
    for (const Index i : ids_below(cases.size())) {
      AnswerSpace space(rules, Challenge(rules, challenge, border), defender, cases[i], possible);
      bool open = space.prune();
      for (const Dual& dual : chains[i]) open = open && !space.refuted_by(dual) && space.prune();
      require(!open, "the proof leaves room for an answer");
    }
    const StateId challenger = rules.model.source_of(challenge);
    removed.emplace(challenger, defender);
    if (is_equivalence(rules.costs)) removed.emplace(defender, challenger);
  };
  for (const Index i : ids_below(proof.removals.size())) {
    within([&] { return "removal " + std::to_string(i); }, [&] { check(proof.removals[i]); });
  }
  return [bound = std::move(bound), removed = std::move(removed)](StateId u, StateId v) {
    return bound(u, v) && !removed.contains({u, v});
  };
}

/// An initial distribution has no partner among the possible pairs, by Hall's condition.
inline void check_mismatch(const DisjointUnion<>& both, const Rules& rules, const Proof& proof,
                           const Related& possible) {
  require(proof.mismatch.has_value(), "nothing shows that the initial states differ");
  const auto& [on_left, start, surplus] = *proof.mismatch;
  require(!on_left || is_equivalence(rules.costs), "only the right model challenges");
  const auto& own = on_left ? both.left_initial : both.right_initial;
  const auto& others = on_left ? both.right_initial : both.left_initial;
  require(start < own.size() && surplus.size() == others.size(), "the initial states are others");
  for (const Index i : ids_below(others.size())) {
    Rational excess;
    for (const StateId u : std::set(surplus[i].begin(), surplus[i].end())) {
      require(own[start].probability(u) > 0, "a state of a surplus is not initial");
      excess += own[start].probability(u);
    }
    for (const auto& branch : others[i]) {
      const auto suits = [&](StateId u) { return possible(u, branch.target); };
      if (std::any_of(surplus[i].begin(), surplus[i].end(), suits)) excess -= branch.probability;
    }
    require(excess > 0, "the removals do not separate the initial states");
  }
}

}  // namespace cpa::detail::checker
