#pragma once

#include <utility>

#include <cpa/model/automaton.hpp>
#include <cpa/model/detail/copy.hpp>

namespace cpa {

/// The same automaton over another number type. Throws `InvalidArgument` if a distribution then no
/// longer sums to 1, as the exact values of the doubles 0.2 and 0.8 do not.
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
  return result;
}

}  // namespace cpa
