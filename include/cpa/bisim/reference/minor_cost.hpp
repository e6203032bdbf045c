#pragma once

#include <cstddef>
#include <functional>
#include <map>
#include <optional>
#include <utility>
#include <vector>

#include <cpa/bisim/reference/quotient.hpp>
#include <cpa/model/disjoint_union.hpp>
#include <cpa/model/view.hpp>

namespace cpa {
namespace detail {

/// The step condition of the directed relations. For weak `minor` it has the paper's condition 1,
/// and the automaton must have at most one cost structure.
template <Scalar Number>
class DirectedCondition {
 public:
  /// With `first_border`, the challenger stops at the first border state it meets.
  DirectedCondition(const Automaton<Number>& automaton, std::vector<bool> border, bool first_border,
                    const Options& options, SolverRef<Number> solver)
      : automaton_(automaton),
        border_(std::move(border)),
        challenger_(keep_transitions(automaton,
                                     [&](TransitionId step) {
                                       return !first_border || !border_[automaton.source_of(step)];
                                     })),
        options_(options),
        solver_(solver) {}

  bool answers(StateId defender, TransitionId challenge, const Relation& c) {
    const auto [known, added] = to_border_.try_emplace(challenge);
    if (added && is_weak_minor(options_)) known->second = cost_to_border(challenge);
    return known->second
               ? answers_to_border(defender, challenge, *known->second, c)
               : reference::can_answer(automaton_, defender, challenge, c, options_, solver_);
  }

 private:
  /// The least expected cost from the challenge's target to the border, if it surely gets there.
  [[nodiscard]] std::optional<Number> cost_to_border(TransitionId challenge) const {
    const Network<Number> network = way_to_border(challenge);
    FlowLp<Number> flow(network, FlowLp<Number>::plainest);
    flow.minimize_cost(0);
    const auto solution = solver_.solve(flow.problem);
    if (solution.status != lp::Status::optimal) return std::nullopt;
    return solution.objective;
  }

  /// One LP: the challenger's flow to the border at that least cost, and the defender's flow to
  /// border states that are related to where it ends.
  [[nodiscard]] bool answers_to_border(StateId defender, TransitionId challenge,
                                       const Number& to_border, const Relation& related) const {
    const Network<Number> theirs = way_to_border(challenge);
    const Network<Number> ours = open_network(
        automaton_, Distribution<Number>::dirac(defender), automaton_.action_of(challenge),
        [&](StateId u, StateId v) { return border_[v] && related(u, v); });
    using Lp = FlowLp<Number>;
    Lp their_flow(theirs, Lp::plainest);
    their_flow.bound_cost(0, lp::Sense::at_most, to_border);
    Lp our_flow(ours, Lp::plainest, std::move(their_flow.problem));
    our_flow.bound_cost(0, lp::Sense::at_most, automaton_.cost_of(challenge) + to_border);
    lp::Problem<Number>& problem = our_flow.problem;
    const auto their_ends = arcs_into_sink(theirs);
    const auto our_ends = arcs_into_sink(ours);
    for (std::size_t u = 0; u < their_ends.size(); ++u) {
      const lp::RowId same_mass = problem.add_row(lp::Sense::equal, Number(0));
      problem.add(same_mass, their_flow.column_of[their_ends[u]], Number(1));
      problem.add(same_mass, our_flow.column_of[our_ends[u]], Number(-1));
    }
    return solver_.solve(problem).status == lp::Status::optimal;
  }

  /// A network that may end in any distribution over the border states.
  template <StateRelation Related>
  [[nodiscard]] Network<Number> open_network(const Automaton<Number>& automaton,
                                             const Distribution<Number>& from, ActionId action,
                                             const Related& related) const {
    return whole_network(automaton, from, action, true, [&](auto& builder) {
      for (const StateId u : automaton.states()) {
        if (border_[u]) builder.add_target(u, std::nullopt, related);
      }
    });
  }

  [[nodiscard]] Network<Number> way_to_border(TransitionId challenge) const {
    return open_network(challenger_, automaton_.target_of(challenge), tau, std::equal_to<>());
  }

  static std::vector<Index> arcs_into_sink(const Network<Number>& network) {
    std::vector<Index> arcs;
    for (const Index arc : ids_below(network.arcs.size())) {
      if (network.arcs[arc].to == Network<Number>::sink) arcs.push_back(arc);
    }
    return arcs;
  }

  const Automaton<Number>& automaton_;
  std::vector<bool> border_;
  Automaton<Number> challenger_;
  const Options& options_;
  SolverRef<Number> solver_;
  std::map<TransitionId, std::optional<Number>> to_border_;
};

}  // namespace detail

namespace reference {

/// By state: whether it has an external transition, or one that may leave its block.
template <Scalar Number>
std::vector<bool> border_states(const Automaton<Number>& automaton, const Partition& partition) {
  detail::require_partition_of(automaton, partition);
  std::vector<bool> border(automaton.state_count());
  for (const StateId s : automaton.states()) {
    for (const TransitionId transition : automaton.transitions(s)) {
      for (const auto& branch : automaton.branches_of(transition)) {
        border[s] = border[s] || !automaton.is_internal(automaton.action_of(transition)) ||
                    !partition(s, branch.target);
      }
    }
  }
  return border;
}

/// The paper's pair (W, C), on the states of a disjoint union.
struct CostRelation {
  Partition bisimilarity;  ///< W: bisimilarity with costs ignored
  Relation cheaper;        ///< C: pairs (right state, left state), the left one being no dearer
};

/// MinorCost: the greatest C within W. For weak `minor` the union must have at most one cost
/// structure; for the other directed relations no challenge is extended to the border.
template <Scalar Number, class Solver = DefaultSolver>
CostRelation minor_cost(const DisjointUnion<Number>& both,
                        const Options& options = {.costs = Costs::minor},
                        const Solver& solver = {}) {
  const Automaton<Number>& automaton = both.automaton;
  if (!detail::has_cost_relation(options.costs)) {
    throw InvalidArgument("MinorCost needs minor or stepwise");
  }
  if (detail::is_weak_minor(options) && automaton.structures().size() > 1) {
    throw InvalidArgument("weak minor cost is decided for one cost structure at a time");
  }
  detail::require_costs_for(automaton, options.step, options.costs, true);

  Options without_costs = options;
  without_costs.costs = Costs::ignore;
  const Partition w = quotient(automaton, without_costs, solver);
  Relation c;
  for (StateId s2 = both.first_right; s2 < automaton.state_count(); ++s2) {
    for (StateId s1 = 0; s1 < both.first_right; ++s1) {
      if (w(s2, s1)) c.insert(s2, s1);
    }
  }

  detail::Monitor monitor({options.stop});
  detail::DirectedCondition<Number> condition(automaton, border_states(automaton, w), true, options,
                                              {solver, monitor});
  for (Relation previous; previous != c;) {
    previous = c;
    for (const auto& [s2, s1] : previous) {
      for (const TransitionId challenge : automaton.transitions(s2)) {
        if (c(s2, s1) && !condition.answers(s1, challenge, c)) c.erase(s2, s1);
      }
    }
  }
  return {w, std::move(c)};
}

}  // namespace reference
}  // namespace cpa
