#pragma once

#include <algorithm>
#include <cstddef>
#include <utility>

#include <cpa/model/automaton.hpp>
#include <cpa/model/detail/copy.hpp>

namespace cpa {
namespace detail {

/// Rounding may move a number, but neither cut a branch off nor make a cost 0 or infinite.
template <Scalar From, Scalar To>
void require_in_range(const Automaton<From>& original, const Automaton<To>& rounded) {
  const auto vanishes = [](const auto& branch) { return convert<To>(branch.probability) == To(0); };
  const auto loses_a_branch = [&](const auto& start) {
    return std::any_of(start.begin(), start.end(), vanishes);
  };
  if (original.branch_count() != rounded.branch_count() ||
      std::any_of(original.initial().begin(), original.initial().end(), loses_a_branch))
    throw InvalidArgument("a probability is too small for this number type, which takes it for 0");
  for (const TransitionId transition : rounded.transitions()) {
    for (const Index structure : ids_below(rounded.structures().size())) {
      const To& cost = rounded.cost_of(transition, structure);
      if (!same(cost, cost)) throw InvalidArgument("a cost is too large for this number type");
      if (cost == To(0) && original.cost_of(transition, structure) != From(0))
        throw InvalidArgument("a cost is too small for this number type, which takes it for 0");
    }
  }
}

}  // namespace detail

/// The same automaton over another number type. Throws `InvalidArgument` if a distribution then no
/// longer sums to 1, as the exact values of the doubles 0.2 and 0.8 do not, and if a probability
/// would become 0, or a cost 0 or infinite.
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
