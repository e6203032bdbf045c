#pragma once

#include <cstddef>
#include <utility>

#include <cpa/model/automaton.hpp>
#include <cpa/model/detail/copy.hpp>

namespace cpa {
namespace detail {

/// Rounding may move a number, but neither cut a branch off nor make a cost infinite.
template <Scalar From, Scalar To>
void require_in_range(const Automaton<From>& original, const Automaton<To>& rounded) {
  const auto branches = [](const auto& automaton) {
    std::size_t count = automaton.branch_count();
    for (const auto& start : automaton.initial()) count += start.size();
    return count;
  };
  if (original.initial().size() == rounded.initial().size() &&
      branches(original) != branches(rounded))
    throw InvalidArgument("a probability is too small for this number type, which takes it for 0");
  const auto& data = Access::data(rounded);
  for (const CostId cost : data.table.cost) {
    for (const ValueId value : data.costs[cost]) {
      if (!same(data.values[value], data.values[value]))
        throw InvalidArgument("a cost is too large for this number type");
    }
  }
}

}  // namespace detail

/// The same automaton over another number type. Throws `InvalidArgument` if a distribution then no
/// longer sums to 1, as the exact values of the doubles 0.2 and 0.8 do not, and if a probability
/// would become 0 or a cost infinite.
template <detail::CheckedScalar To, Scalar From>
Automaton<To> number_cast(const Automaton<From>& automaton) {
  detail::Assembler<To> out(automaton.structures());
  detail::Copier<To, From> copier(automaton, out);
  copier.copy_states(detail::KeepId{});
  copier.copy_initial(detail::KeepId{});
  auto result =
      std::move(out).finish(automaton.state_count(), detail::Access::data(automaton).state_names);
  if constexpr (!detail::is_exact<From>) {
    for (const TransitionId transition : result.transitions()) {
      static_cast<void>(result.target_of(transition));
    }
  }
  if constexpr (!detail::is_exact<To>) detail::require_in_range(automaton, result);
  return result;
}

}  // namespace cpa
