#pragma once

#include <algorithm>
#include <functional>
#include <string>
#include <vector>

#include <cpa/evidence/detail/checker/phase_graph.hpp>

namespace cpa::detail::checker {

/// By state: whether it has an external transition, or one to an unrelated state.
inline std::vector<bool> border_of(const Automaton<>& model, const Related& related) {
  std::vector<bool> on_border(model.state_count());
  for (const StateId state : model.states()) {
    for (const TransitionId step : model.transitions(state)) {
      for (const auto& branch : model.branches_of(step)) {
        if (model.action_of(step) != tau || !related(state, branch.target)) on_border[state] = true;
      }
    }
  }
  return on_border;
}

/// Verifies least expected costs to a goal, by node and in one structure: no arc undercuts them,
/// and the arcs that meet them get there. Only those stay live. Returns where the goal is sure.
inline std::vector<bool> check_least_costs(const Rules& rules, PhaseGraph& graph,
                                           const std::vector<bool>& goal,
                                           const std::vector<Rational>& cost) {
  for (const Index node : ids_below(goal.size())) {
    require(!goal[node] || cost[node] == 0, "a state that is there has a cost");
  }
  std::vector<bool> is_sure = graph.keep_almost_sure(goal);
  for (PhaseGraph::Arc& arc : graph.arcs) {
    if (!arc.live) continue;
    const Rational through = rules.cost(arc.transition)[0] +
                             PhaseGraph::mean(arc, [&](Index head) { return cost[head]; });
    require(through >= cost[arc.tail], "a cost is not the least");
    arc.live = through == cost[arc.tail];
  }
  require(graph.keep_almost_sure(goal) == is_sure, "a cost is not attained");
  return is_sure;
}

/// The border of weak `minor`, with the cheapest ways to it in one cost structure.
struct CheckedBorder {
  CheckedBorder(const Rules& rules, const std::vector<Index>& blocks,
                const std::vector<Rational>& least)
      : on_border(
            border_of(rules.model, [&](StateId u, StateId v) { return blocks[u] == blocks[v]; })),
        is_cheapest(rules.model.transition_count()),
        cost(least) {
    const Automaton<>& model = rules.model;
    require(cost.size() == model.state_count(), "not every state has a cost to the border");
    PhaseGraph inner(model, every_state(model), tau,
                     [&](TransitionId, Node from) { return !on_border[from.first]; });
    within([] { return std::string("on the way to the border"); },
           [&] { is_sure = check_least_costs(rules, inner, on_border, cost); });
    for (const PhaseGraph::Arc& arc : inner.arcs) is_cheapest[arc.transition] = arc.live;
    find_exits(inner);
  }

  /// Whether a challenge that gets to this state goes on from it.
  [[nodiscard]] bool is_passed(StateId state) const { return is_sure[state] && !on_border[state]; }

  std::vector<bool> on_border;
  std::vector<bool> is_sure;      // by state: whether it can get there with probability 1
  std::vector<bool> is_cheapest;  // by transition: whether it is on a cheapest way there
  std::vector<Rational> cost;
  std::vector<StateId> exit;  // by state: the one where all its cheapest ways end, or else itself

 private:
  void find_exits(const PhaseGraph& cheapest) {
    constexpr StateId several = no_state - 1;
    exit.assign(on_border.size(), no_state);
    std::vector<StateId> changed;
    for (const StateId state : ids_below(exit.size())) {
      if (on_border[state]) changed.push_back(exit[state] = state);
    }
    for (std::size_t next = 0; next < changed.size(); ++next) {
      const StateId onward = exit[changed[next]];
      for (const Index id : cheapest.incoming(changed[next])) {
        const PhaseGraph::Arc& arc = cheapest.arcs[id];
        StateId& known = exit[arc.tail];
        if (!arc.live || known == onward || known == several) continue;
        known = known == no_state ? onward : several;
        changed.push_back(arc.tail);
      }
    }
    for (const StateId state : ids_below(exit.size())) {
      if (exit[state] >= several) exit[state] = state;
    }
  }
};

/// What a transition asks of the defender.
struct Challenge {
  /// With a border, the challenge goes on to it if it surely can.
  Challenge(const Rules& rules, TransitionId challenge, const CheckedBorder* its_border)
      : action(rules.model.action_of(challenge)),
        cost(rules.cost(challenge)),
        target(masses_of(rules.model.branches_of(challenge))) {
    const auto is_sure = [&](const auto& branch) { return its_border->is_sure[branch.first]; };
    if (its_border == nullptr || !std::all_of(target.begin(), target.end(), is_sure)) return;
    border = its_border;
    for (const auto& [state, mass] : target) cost[0] += mass * border->cost[state];
  }

  [[nodiscard]] std::vector<Node> starts() const {
    std::vector<Node> nodes;
    for (const auto& branch : target) nodes.emplace_back(branch.first, after);
    return nodes;
  }
  /// Whether the challenger may go on with this transition.
  [[nodiscard]] bool may_take(TransitionId transition) const {
    return border != nullptr && border->is_cheapest[transition];
  }
  /// False if an answer that takes this transition at all costs too much.
  [[nodiscard]] bool can_afford(const Rules& rules, TransitionId transition) const {
    for (const Index i : ids_below(rules.step == Step::weak ? cost.size() : 0)) {
      if (cost[i] == 0 && rules.model.cost_of(transition, rules.structures[i]) > 0) return false;
    }
    return true;
  }
  /// Whether either player may end in this state.
  [[nodiscard]] bool may_end(StateId state) const {
    return border == nullptr || border->on_border[state];
  }

  ActionId action;
  std::vector<Rational> cost;
  Masses target;
  const CheckedBorder* border = nullptr;
  std::function<bool(Node)> halts = [](Node) { return false; };  // where going on gains nothing
};

}  // namespace cpa::detail::checker
