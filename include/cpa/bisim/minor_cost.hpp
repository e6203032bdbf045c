#pragma once

#include <algorithm>
#include <cstddef>
#include <functional>
#include <optional>
#include <utility>
#include <vector>

#include <cpa/bisim/quotient.hpp>
#include <cpa/model/disjoint_union.hpp>
#include <cpa/model/view.hpp>

namespace cpa {
namespace detail {

/// Condition 1 of minor cost weak bisimulation, for an automaton with at most one cost structure.
template <Scalar Number>
class BorderCondition {
 public:
  /// With `first_border`, the challenger stops at the first border state it meets.
  BorderCondition(const Automaton<Number>& automaton, std::vector<bool> border, bool first_border,
                  SolverRef<Number> solver)
      : automaton_(automaton),
        border_(std::move(border)),
        challenger_(keep_transitions(automaton,
                                     [&](TransitionId step) {
                                       return !first_border || !border_[automaton.source_of(step)];
                                     })),
        solver_(solver) {}

  /// The least expected cost from the challenge's target to the border, if it surely gets there.
  [[nodiscard]] std::optional<Number> cost_to_border(TransitionId challenge) const {
    const auto solution = solver_.solve(min_cost_lp(way_to_border(challenge)));
    if (solution.status != lp::Status::optimal) return std::nullopt;
    return solution.objective;
  }

  /// One LP: the challenger's flow to the border at that least cost, and the defender's flow to
  /// border states that are related to where it ends.
  template <StateRelation Related>
  [[nodiscard]] bool answers(StateId defender, TransitionId challenge, const Number& to_border,
                             const Related& related) const {
    const Network<Number> theirs = way_to_border(challenge);
    const Network<Number> ours = open_network(
        automaton_, Distribution<Number>::dirac(defender), automaton_.action_of(challenge),
        [&](StateId u, StateId v) { return border_[v] && related(u, v); });
    lp::Problem<Number> problem;
    const lp::ColumnId their_flow = add_flow(problem, theirs);
    const lp::ColumnId our_flow = add_flow(problem, ours);
    bound_cost(problem, theirs, 0, lp::Sense::at_most, to_border, their_flow);
    bound_cost(problem, ours, 0, lp::Sense::at_most, automaton_.cost_of(challenge) + to_border,
               our_flow);
    const auto their_ends = arcs_into_sink(theirs);
    const auto our_ends = arcs_into_sink(ours);
    for (std::size_t u = 0; u < their_ends.size(); ++u) {
      const lp::RowId same_mass = problem.add_row(lp::Sense::equal, Number(0));
      problem.add(same_mass, their_flow + their_ends[u], Number(1));
      problem.add(same_mass, our_flow + our_ends[u], Number(-1));
    }
    return solver_.solve(problem).status == lp::Status::optimal;
  }

 private:
  /// A network that may end in any distribution over the border states.
  template <StateRelation Related>
  [[nodiscard]] Network<Number> open_network(const Automaton<Number>& automaton,
                                             const Distribution<Number>& from, ActionId action,
                                             const Related& related) const {
    NetworkBuilder<Number> builder(automaton, from, action);
    for (const StateId u : automaton.states()) {
      if (border_[u]) builder.add_target(u, std::nullopt, related);
    }
    return std::move(builder).finish();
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
  SolverRef<Number> solver_;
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
template <Scalar Number, SolverFor<Number> Solver = DefaultSolver>
CostRelation minor_cost(const DisjointUnion<Number>& both,
                        const Options& options = {.costs = Costs::minor},
                        const Solver& solver = {}) {
  const Automaton<Number>& automaton = both.automaton;
  const bool extend = detail::is_weak_minor(options);
  if (is_equivalence(options.costs)) throw InvalidArgument("MinorCost needs minor or stepwise");
  if (extend && automaton.structures().size() > 1) {
    throw InvalidArgument("weak minor cost is decided for one cost structure at a time");
  }
  detail::require_nonnegative_costs(automaton);

  Options without_costs = options;
  without_costs.costs = Costs::ignore;
  const Partition w = quotient(automaton, without_costs, solver);
  Relation c;
  for (StateId s2 = both.first_right; s2 < automaton.state_count(); ++s2) {
    for (StateId s1 = 0; s1 < both.first_right; ++s1) {
      if (w(s2, s1)) c.insert(s2, s1);
    }
  }

  const detail::BorderCondition<Number> border(automaton, border_states(automaton, w), true,
                                               detail::SolverRef<Number>(solver));
  std::vector<std::optional<Number>> to_border;
  for (const TransitionId challenge : automaton.transitions()) {
    const bool challenges = extend && automaton.source_of(challenge) >= both.first_right;
    to_border.push_back(challenges ? border.cost_to_border(challenge) : std::nullopt);
  }

  for (Relation previous; previous != c;) {
    previous = c;
    for (const auto& [s2, s1] : previous) {
      for (const TransitionId challenge : automaton.transitions(s2)) {
        detail::require_not_stopped(options);
        if (to_border[challenge] ? !border.answers(s1, challenge, *to_border[challenge], c)
                                 : !can_answer(automaton, s1, challenge, c, options, solver)) {
          c.erase(s2, s1);
          break;
        }
      }
    }
  }
  return {w, std::move(c)};
}

}  // namespace reference
}  // namespace cpa
