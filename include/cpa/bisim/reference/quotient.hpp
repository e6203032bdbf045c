#pragma once

#include <optional>
#include <utility>
#include <vector>

#include <cpa/bisim/reference/step_condition.hpp>
#include <cpa/model/partition.hpp>

// The paper's Quotient, FindSplit and Refine, as it states them: one LP for each state and
// challenge. They work on all states of one automaton, such as a disjoint union.

namespace cpa {
namespace detail {

template <Scalar Number>
void require_partition_of(const Automaton<Number>& automaton, const Partition& partition) {
  if (partition.state_count() != automaton.state_count()) {
    throw InvalidArgument("the partition has " + std::to_string(partition.state_count()) +
                          " states and the automaton " + std::to_string(automaton.state_count()));
  }
}

}  // namespace detail

namespace reference {

/// FindSplit: a transition that some state in its source's block cannot answer, if there is one.
template <Scalar Number, class Solver = DefaultSolver>
std::optional<TransitionId> find_split(const Automaton<Number>& automaton,
                                       const Partition& partition, const Options& options = {},
                                       const Solver& solver = {}) {
  detail::require_partition_of(automaton, partition);
  const auto blocks = partition.blocks();
  for (const StateId s : automaton.states()) {
    for (const TransitionId challenge : automaton.transitions(s)) {
      for (const StateId t : blocks[partition.block_of(s)]) {
        if (t != s && !can_answer(automaton, t, challenge, partition, options, solver)) {
          return challenge;
        }
      }
    }
  }
  return std::nullopt;
}

/// Refine: parts the states of the challenger's block that can answer it from those that cannot.
template <Scalar Number, class Solver = DefaultSolver>
Partition refine(const Automaton<Number>& automaton, const Partition& partition,
                 TransitionId challenge, const Options& options = {}, const Solver& solver = {}) {
  detail::require_partition_of(automaton, partition);
  const StateId s = automaton.source_of(challenge);
  const auto new_block = static_cast<BlockId>(partition.block_count());
  std::vector<BlockId> blocks;
  for (const StateId t : automaton.states()) {
    const bool fails = t != s && partition(s, t) &&
                       !can_answer(automaton, t, challenge, partition, options, solver);
    blocks.push_back(fails ? new_block : partition.block_of(t));
  }
  return Partition(std::move(blocks));
}

/// Quotient: the coarsest bisimulation, for any of the equivalences.
template <Scalar Number, class Solver = DefaultSolver>
Partition quotient(const Automaton<Number>& automaton, const Options& options = {},
                   const Solver& solver = {}) {
  detail::require_equivalence(options);
  detail::require_costs_for(automaton, options.step, options.costs, true);
  if (options.step == Step::branching) {
    detail::Monitor monitor(options);
    monitor.begin("reference");
    return detail::coarsest_stable_partition(automaton, options.costs != Costs::ignore, monitor);
  }
  Partition partition(detail::appearances(automaton, options.step));
  while (const auto challenge = find_split(automaton, partition, options, solver)) {
    Partition finer = refine(automaton, partition, *challenge, options, solver);
    if (finer == partition) throw SolverError("the LP solver's answers contradict each other");
    partition = std::move(finer);
    if (options.progress) options.progress({"reference", partition.block_count()});
  }
  return partition;
}

}  // namespace reference
}  // namespace cpa
