#pragma once

#include <algorithm>
#include <string>
#include <utility>
#include <vector>

#include <cpa/model/automaton.hpp>
#include <cpa/model/detail/copy.hpp>
#include <cpa/model/reachable.hpp>

namespace cpa {

/// Two automata as one, which is where relations between them live.
template <Scalar Number = Rational>
struct DisjointUnion {
  /// The reachable states of the left automaton, then those of the right, each in their order.
  /// States go by number, every internal action is `tau`, and labels pair up by name.
  Automaton<Number> automaton;
  /// For each state of either side its number in the union, or `no_state` if it is unreachable.
  std::vector<StateId> from_left, from_right;
  std::vector<Distribution<Number>> left_initial, right_initial;
  /// States below this number are the left automaton's.
  StateId first_right = 0;
};

namespace detail {

template <Scalar Number>
bool has_costs(const Automaton<Number>& automaton) {
  if (automaton.structures() != std::vector<std::string>{"cost"}) {
    return !automaton.structures().empty();
  }
  // The default structure is there whether or not anyone asked for it.
  const auto& costs = Access::data(automaton).table.cost;
  return std::any_of(costs.begin(), costs.end(), [](CostId cost) { return cost != no_cost; });
}

template <Scalar Number>
std::vector<std::string> shared_structures(const Automaton<Number>& left,
                                           const Automaton<Number>& right) {
  const auto& ours = left.structures();
  const auto& theirs = right.structures();
  if (!has_costs(left)) return theirs;
  if (!has_costs(right) || (ours.size() == 1 && theirs.size() == 1) ||
      std::is_permutation(ours.begin(), ours.end(), theirs.begin(), theirs.end())) {
    return ours;
  }
  throw InvalidArgument("the cost structures do not pair up: the left model has " +
                        list_names(ours) + " and the right one " + list_names(theirs) +
                        "; select those that they share with --structures, match them with "
                        "--rename-structure, or ignore costs");
}

/// Appends one side's reachable states from `offset` on, and returns their numbers.
template <Scalar Number>
ReachableStates append_side(const Automaton<Number>& side,
                            const std::vector<std::string>& structures, StateId offset,
                            Assembler<Number>& out) {
  std::vector<Index> columns;
  for (const auto& name : structures) {
    const bool only = structures.size() == 1 && side.structures().size() == 1;
    columns.push_back(only ? 0 : position_of(side.structures(), name));
  }
  std::vector<ActionId> actions;
  for (const ActionId action : ids_below(side.actions().size())) {
    actions.push_back(side.is_internal(action) ? tau : out.action(side.actions()[action]));
  }
  ReachableStates states = reachable_states(side);
  for (StateId& image : states.image) {
    if (image != no_state) image += offset;
  }
  Copier<Number> copier(side, out, columns, std::move(actions));
  copier.copy_states(states);
  copier.copy_initial(states);
  return states;
}

}  // namespace detail

/// Whether comparing the two pairs up lone cost structures whose names differ, which may be a
/// mistake.
template <Scalar Number>
bool pairs_unlike_structures(const Automaton<Number>& left, const Automaton<Number>& right) {
  return left.structures().size() == 1 && right.structures().size() == 1 &&
         left.structures() != right.structures() && detail::has_costs(left) &&
         detail::has_costs(right);
}

/// Cost structures pair up by name, or regardless of name if each side has one. A model without
/// costs has cost 0, and any other mismatch throws `InvalidArgument`. With `keep_costs` false the
/// union has no structures.
template <Scalar Number>
DisjointUnion<Number> disjoint_union(const Automaton<Number>& left, const Automaton<Number>& right,
                                     bool keep_costs = true) {
  const auto structures =
      keep_costs ? detail::shared_structures(left, right) : std::vector<std::string>();
  detail::Assembler<Number> out(structures);
  out.reserve(left.state_count() + right.state_count(),
              left.transition_count() + right.transition_count(),
              left.branch_count() + right.branch_count());
  auto ours = detail::append_side(left, structures, 0, out);
  auto theirs = detail::append_side(right, structures, ours.count, out);
  DisjointUnion<Number> both{std::move(out).finish(std::size_t{ours.count} + theirs.count),
                             std::move(ours.image),
                             std::move(theirs.image),
                             {},
                             {},
                             ours.count};
  for (const auto& start : both.automaton.initial()) {
    (start[0].target < both.first_right ? both.left_initial : both.right_initial).push_back(start);
  }
  return both;
}

}  // namespace cpa
