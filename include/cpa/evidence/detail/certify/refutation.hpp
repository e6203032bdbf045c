#pragma once

#include <algorithm>
#include <functional>
#include <optional>
#include <set>
#include <utility>
#include <vector>

#include <cpa/bisim/detail/core/cost_condition.hpp>
#include <cpa/evidence/detail/checker/removals.hpp>
#include <cpa/graph/shortest_paths.hpp>
#include <cpa/lp/exact_simplex.hpp>
#include <cpa/transition/detail/circulation.hpp>

// The duals of a network that is built from the checker's own graphs are proofs for it.

namespace cpa::detail {

/// After the source and the sink, its vertices begin with the defender's nodes and then the
/// challenger's. Its arcs begin with the stops. Costs are those of the structures that count.
template <Scalar Number>
Network<Number> network_of(const checker::AnswerSpace& space) {
  NetworkBuilder<Number> builder;
  std::vector<Index> ours;
  std::vector<Index> theirs;
  ours.reserve(space.defender.nodes.size());
  theirs.reserve(space.challenger.nodes.size());
  for (const auto& [state, phase] : space.defender.nodes) {
    ours.push_back(builder.add_state(state, phase == proof::after));
  }
  for (const auto& node : space.challenger.nodes) theirs.push_back(builder.add_lifting(node.first));
  for (const auto& [u, v] : space.stops) builder.add_arc(ours[v], theirs[u]);
  builder.add_arc(Network<Number>::source, ours[0], Number(1));
  Index start = 0;
  for (const auto& target : space.asked.target) {
    builder.add_arc(theirs[start++], Network<Number>::sink, target.second);
  }
  for (const auto& arc : space.defender.arcs) {
    if (!arc.live) continue;
    builder.add_transition(ours[arc.tail], arc.transition, space.rules.cost(arc.transition));
    for (const auto& [head, p] : arc.heads) builder.add_branch(ours[head], p);
  }
  for (const auto& move : space.challenger.arcs) {
    builder.add_transition(theirs[move.tail], move.transition);
    for (const auto& [head, p] : move.heads) builder.add_branch(theirs[head], p);
  }
  return std::move(builder).finish();
}

/// Rows after those of the nodes are on costs.
template <Scalar Number>
proof::Dual dual_of(const checker::AnswerSpace& space, const lp::Problem<Number>& problem,
                    lp::Solution<Number> solution) {
  if (solution.duals.size() != problem.rows().size()) {
    solution = ExactSimplex().solve(problem, solution.basis);  // not every policy gives them
  }
  proof::Dual dual;
  auto y = solution.duals.begin();
  for (const checker::Node& node : space.defender.nodes) dual.potentials[node] = *y++;
  for (const checker::Node& node : space.challenger.nodes) dual.weights[node] = *y++;
  for (; y != solution.duals.end(); ++y) dual.prices.push_back(-*y);
  for (proof::Table* table : {&dual.potentials, &dual.weights}) {
    std::erase_if(*table, [](const auto& entry) { return entry.second == 0; });
  }
  return dual;
}

/// A target that the defender cannot match at all; the others then do not matter.
inline std::optional<Index> unmatched_target(const checker::AnswerSpace& space) {
  if (!space.challenger.arcs.empty()) return std::nullopt;
  std::vector<bool> matched(space.challenger.nodes.size());
  for (const auto& stop : space.stops) matched[stop.first] = true;
  const auto lone = std::find(matched.begin(), matched.end(), false);
  if (lone == matched.end()) return std::nullopt;
  return static_cast<Index>(lone - matched.begin());
}

/// After `prune`: the states of the frontier that an answer might get to.
inline std::vector<StateId> open_frontier(const checker::AnswerSpace& space) {
  std::vector<StateId> states;
  for (const Index node : ids_below(space.defender.nodes.size())) {
    const checker::Node at = space.defender.nodes[node];
    if (space.is_reached[node] && space.is_frontier(at)) states.push_back(at.first);
  }
  return states;
}

/// After `prune`: a dual from the least costs of getting to any stop, in the first structure.
/// Nothing if they are below the challenge's, since then it would show nothing.
template <Scalar Number>
std::optional<proof::Dual> least_costs(const checker::AnswerSpace& space) {
  const checker::Rules& rules = space.rules;
  const std::vector<Rational>& allowed = space.asked.cost;
  if (rules.step != Step::weak || allowed.empty() || allowed[0] == 0) return std::nullopt;
  Flags is_stop(space.defender.nodes.size());
  for (const auto& stop : space.stops) is_stop[stop.second] = 1;
  if (is_stop[0] != 0) return std::nullopt;
  ChoiceGraph graph(size_of(is_stop));
  ValuePool<Number> values;
  for (const auto& arc : space.defender.arcs) {
    if (!arc.live || is_stop[arc.tail] != 0) continue;
    graph.add_choice(arc.tail, arc.transition);
    for (const auto& [head, p] : arc.heads) graph.add_successor(head, values.intern(p));
  }
  const auto cost_of = [&](ChoiceId choice) {
    return rules.model.cost_of(graph.transition(choice), rules.structures[0]);
  };
  const ShortestPaths<Number> least(graph, graph.predecessors(), is_stop,
                                    Flags(graph.choice_count(), 1), values, cost_of, rules.monitor);
  if (least.cost[0] < allowed[0]) return std::nullopt;
  proof::Dual dual{.prices = std::vector<Rational>(allowed.size())};
  dual.prices[0] = 1;
  for (const NodeId node : graph.nodes()) {
    if (least.cost[node] != 0) dual.potentials[space.defender.nodes[node]] = -least.cost[node];
  }
  return dual;
}

/// The duals that show that no answer is left, or nothing if one is, if only at the frontier, or if
/// it would take an LP over more than so many nodes. Where the LP has a solution all the same, it
/// needs a circulation: a link then rules out the transitions that no solution uses, which cuts it
/// off.
template <Scalar Number>
std::optional<std::vector<proof::Dual>> refute(checker::AnswerSpace& space,
                                               SolverRef<Number> solver,
                                               Index most_for_lp = no_index) {
  std::vector<proof::Dual> chain;
  if (auto dual =
          space.prune() && !unmatched_target(space) ? least_costs<Number>(space) : std::nullopt) {
    if (space.refuted_by(chain.emplace_back(std::move(*dual)))) return chain;
  }
  while (space.prune()) {
    if (const auto lone = unmatched_target(space)) {
      chain.push_back({.weights = {{space.challenger.nodes[*lone], 1}},
                       .prices = std::vector<Rational>(space.asked.cost.size())});
      break;
    }
    if (std::cmp_greater(std::count(space.is_reached.begin(), space.is_reached.end(), true),
                         most_for_lp))
      return std::nullopt;
    const Network<Number> network = network_of<Number>(space);
    FlowLp<Number> lp(network);
    lp.bound_costs(space.costs_are_equal() ? lp::Sense::equal : lp::Sense::at_most,
                   space.asked.cost);
    lp::Solution<Number> solution = solver.solve(lp.problem);
    if (solution.status == lp::Status::optimal) {
      if (!space.costs_are_equal()) return std::nullopt;
      const auto flow = lp.flow(point_of_largest_support(lp.problem, solver).value());
      bool has_unused = false;
      for (const Index id : ids_below(flow.size())) {
        const auto& arc = network.arcs[id];
        if (network.vertices[arc.to].kind != Network<Number>::Kind::transition) continue;
        if (arc.probability || flow[id] != 0) continue;
        lp.problem.set_cost(lp.column_of[id], -1);
        has_unused = true;
      }
      if (!has_unused) throw SolverError("a challenge that was refused has an answer");
      solution = solver.solve(lp.problem);
    }
    if (space.refuted_by(chain.emplace_back(dual_of(space, lp.problem, std::move(solution)))))
      break;
  }
  return chain;
}

/// A challenge, and the pairs in which an answer may end.
struct Question {
  const checker::Rules& rules;
  TransitionId challenge;
  const checker::CheckedBorder* border;
  checker::Related possible;
};

/// Adds the states from `open` on, breadth first, until `within` has tripled, or has `least`
/// states. Only a weak answer needs a frontier.
inline void widen(std::vector<StateId>& within, std::vector<StateId> open,
                  const checker::Rules& rules, const checker::Challenge& asked,
                  std::size_t least = 3) {
  if (rules.step != Step::weak) return;
  const std::size_t size = std::max(least, 3 * within.size() + open.size());
  std::set<StateId> states(within.begin(), within.end());
  for (std::size_t next = 0; next < open.size() && states.size() < size; ++next) {
    if (!states.insert(open[next]).second) continue;
    for (const TransitionId step : rules.model.transitions(open[next])) {
      if (!rules.allows(asked.action, step, proof::before) || !asked.can_afford(rules, step))
        continue;
      for (const auto& branch : rules.model.branches_of(step)) open.push_back(branch.target);
    }
  }
  within.assign(states.begin(), states.end());
}

/// Told of the space and the chain of each case.
using OnRefuted = std::function<void(const checker::AnswerSpace&, const std::vector<proof::Dual>&)>;

/// Proves that the defender has no answer. Most refusals show within a few steps, so a weak one is
/// first tried with a near frontier. Large LPs are the last resort: they wait until graph search
/// has seen all that the defender can reach.
template <Scalar Number>
proof::Removal refutation(const Question& question, StateId defender, SolverRef<Number> solver,
                          const OnRefuted& on_refuted = {}) {
  const checker::Rules& rules = question.rules;
  const checker::Challenge asked(rules, question.challenge, question.border);
  constexpr Index small_lp = 100;
  proof::Removal removal{question.challenge, defender};
  for (const auto only : checker::cases_of(rules, question.challenge, defender)) {
    Index most_for_lp = rules.step == Step::weak ? small_lp : no_index;
    for (std::vector<StateId> open{defender};;) {
      widen(removal.within, std::move(open), rules, asked);
      checker::AnswerSpace space(rules, asked, defender, only, question.possible, removal.within);
      auto chain = refute(space, solver, most_for_lp);
      open = open_frontier(space);
      if (!chain && open.empty()) {
        if (std::exchange(most_for_lp, no_index) == no_index)
          throw SolverError("a challenge that was refused has an answer");
        open = {defender};
        removal.within.clear();
      }
      if (!chain) continue;
      if (on_refuted) on_refuted(space, *chain);
      removal.chains.push_back(std::move(*chain));
      const auto& nodes = space.defender.nodes;
      const auto is_frontier = [&](checker::Node node) { return space.is_frontier(node); };
      if (std::none_of(nodes.begin(), nodes.end(), is_frontier)) removal.within.clear();
      break;
    }
  }
  return removal;
}

}  // namespace cpa::detail
