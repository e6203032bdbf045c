#pragma once

#include <algorithm>
#include <memory>
#include <optional>
#include <set>
#include <string>
#include <utility>
#include <vector>

#include <cpa/evidence/detail/checker/challenge.hpp>
#include <cpa/evidence/detail/checker/view.hpp>

// The rules for one defender that has no answer, and for initial states without a partner.

namespace cpa::detail::checker {

/// All that a defender might still do against one challenge.
struct AnswerSpace {
  using Stop = std::pair<Index, Index>;  // (challenger's node, defender's node)

  /// With `only`, the defender takes that one transition. Unless `within` is empty, the states that
  /// it lacks are the frontier: the defender may stop there, in either phase, for any partner.
  AnswerSpace(const Rules& its_rules, Challenge challenge, StateId state,
              std::optional<TransitionId> only, const Related& possible,
              std::vector<StateId> its_within = {})
      : rules(its_rules),
        asked(std::move(challenge)),
        within(std::move(its_within)),
        challenger(rules.model, asked.starts(), tau,
                   [&](TransitionId step, Node) { return asked.may_take(step); }),
        defender(rules.model, {rules.source(state, asked.action)}, asked.action,
                 [&](TransitionId step, Node from) {
                   return rules.allows(asked.action, step, from.second) &&
                          (!only || step == *only) && !is_frontier(from) && !asked.halts(from) &&
                          asked.can_afford(rules, step);
                 }) {
    for_ends([&](Index theirs, Index ours) {
      const Node end = defender.nodes[ours];
      if (is_frontier(end) || possible(challenger.nodes[theirs].first, end.first)) {
        stops.emplace_back(theirs, ours);
      }
    });
  }

  [[nodiscard]] bool is_frontier(Node node) const {
    return !within.empty() && !std::binary_search(within.begin(), within.end(), node.first) &&
           !asked.halts(node);
  }

  /// Whether the cost of an answer is known exactly, and must be the challenge's.
  [[nodiscard]] bool costs_are_equal() const {
    return rules.costs == Costs::preserve &&
           std::none_of(stops.begin(), stops.end(),
                        [&](const auto& stop) { return is_frontier(defender.nodes[stop.second]); });
  }

  /// Calls `visit(challenger's node, defender's node)` wherever both may end.
  template <class Visit>
  void for_ends(const Visit& visit) const {
    for (const Index theirs : ids_below(challenger.nodes.size())) {
      rules.monitor.tick();
      if (!asked.may_end(challenger.nodes[theirs].first)) continue;
      for (const Index ours : ids_below(defender.nodes.size())) {
        const Node end = defender.nodes[ours];
        if ((end.second == after && asked.may_end(end.first)) || is_frontier(end)) {
          visit(theirs, ours);
        }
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

  /// Verifies a bound on the worth of any answer. True if the challenge is worth more.
  bool refuted_by(const Dual& dual) {
    require(dual.prices.size() == asked.cost.size(), "there is not one price for each structure");
    Rational allowed;
    for (const Index i : ids_below(asked.cost.size())) {
      require(dual.prices[i] >= 0 || costs_are_equal(), "a price is negative");
      allowed += dual.prices[i] * asked.cost[i];
    }
    return pays_more(dual, allowed, [](const Stop&) { return Rational(); });
  }

  /// Verifies that every answer pays at least `allowed`: the dual's prices on its way, and
  /// `toll(stop)` where it ends. True if it must pay more. If not, one that pays no more cannot
  /// afford an arc or a stop with slack, and those are dropped.
  template <class Toll>
  bool pays_more(const Dual& dual, const Rational& allowed, const Toll& toll) {
    const auto y = [&](Index node) { return entry(dual.potentials, defender.nodes[node]); };
    const auto w = [&](Index node) { return entry(dual.weights, challenger.nodes[node]); };
    std::erase_if(stops, [&](const Stop& stop) {
      const Rational slack = y(stop.second) + toll(stop) - w(stop.first);
      require(slack >= 0, "a potential is below the weight of a possible partner");
      return slack > 0;
    });
    for (const PhaseGraph::Arc& move : challenger.arcs) {
      require(w(move.tail) <= PhaseGraph::mean(move, w), "a weight falls on the way to the border");
    }
    for (PhaseGraph::Arc& arc : defender.arcs) {
      if (!arc.live) continue;
      const Rational through = PhaseGraph::mean(arc, y) - rules.price(dual.prices, arc.transition);
      require(y(arc.tail) >= through, "a transition gains more than its source's potential");
      arc.live = y(arc.tail) == through;
    }
    Rational worth = -allowed;
    for (const auto& [state, mass] : asked.target) {
      worth += mass * entry(dual.weights, {state, after});
    }
    require(y(0) <= worth, "the challenge is worth less than the defender's potential");
    return y(0) < worth;
  }

  const Rules& rules;
  Challenge asked;
  std::vector<StateId> within;
  PhaseGraph challenger;
  PhaseGraph defender;
  std::vector<Stop> stops;
  std::vector<bool> is_reached;  // by the defender's node, after `prune`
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

/// The same, for a removal that must have a chain for each.
inline std::vector<std::optional<TransitionId>> cases_of(const Rules& rules,
                                                         const Removal& removal) {
  rules.require_state(removal.defender);
  require(removal.challenge < rules.model.transition_count(), "there is no such transition");
  require(std::is_sorted(removal.within.begin(), removal.within.end()),
          "the states of a search are not in order");
  auto cases = cases_of(rules, removal.challenge, removal.defender);
  require(removal.chains.size() == cases.size(), "not every case of the defender has a proof");
  return cases;
}

/// No answer ends in `possible` pairs.
inline void check_no_answer(const Rules& rules, const Removal& removal, const Related& possible,
                            const CheckedBorder* border) {
  const auto& [challenge, defender, chains, within] = removal;
  const auto cases = cases_of(rules, removal);
  for (const Index i : ids_below(cases.size())) {
    AnswerSpace space(rules, Challenge(rules, challenge, border), defender, cases[i], possible,
                      within);
    bool open = space.prune();
    for (const Dual& dual : chains[i]) open = open && !space.refuted_by(dual) && space.prune();
    require(!open, "the proof leaves room for an answer");
  }
}

/// What is left of a bound on the greatest relation, once the removals are verified and made.
inline Related check_removals(const Rules& rules, const Proof& proof, Related bound,
                              const CheckedBorder* border) {
  const auto removed = std::make_shared<Relation>();
  Related possible = [bound = std::move(bound), removed](StateId u, StateId v) {
    return bound(u, v) && !(*removed)(u, v);
  };
  for (const Index i : ids_below(proof.removals.size())) {
    const Removal& removal = proof.removals[i];
    within([&] { return "removal " + std::to_string(i); },
           [&] { check_no_answer(rules, removal, possible, border); });
    const StateId challenger = rules.model.source_of(removal.challenge);
    removed->insert(challenger, removal.defender);
    if (is_equivalence(rules.costs)) removed->insert(removal.defender, challenger);
  }
  return possible;
}

/// An initial distribution has no partner among the possible pairs, by Hall's condition.
inline void check_mismatch(const View& view, const Rules& rules, const Proof& proof,
                           const Related& possible) {
  require(proof.mismatch.has_value(), "nothing shows that the initial states differ");
  const auto& [on_left, start, surplus] = *proof.mismatch;
  require(!on_left || is_equivalence(rules.costs), "only the right model challenges");
  const auto& own = on_left ? view.left_initial : view.right_initial;
  const auto& others = on_left ? view.right_initial : view.left_initial;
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

/// A state of the right model has no partner among the possible pairs. Play can lead to every one.
inline void check_orphan(const View& view, StateId orphan, const Related& possible) {
  require(orphan < view.model.state_count() && view.reached_from(view.right_initial)[orphan],
          "the state without a partner is not of the right model");
  const std::vector<bool> is_left = view.reached_from(view.left_initial);
  for (const StateId state : view.model.states()) {
    require(!is_left[state] || !possible(orphan, state),
            "the state without a partner may have one");
  }
}

}  // namespace cpa::detail::checker
