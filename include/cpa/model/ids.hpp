#pragma once

#include <cstdint>
#include <limits>

namespace cpa {

/// States, actions and transitions are numbered from 0 within their automaton.
using StateId = std::uint32_t;
using ActionId = std::uint32_t;
using TransitionId = std::uint32_t;

/// Stands where a state has no image, as an unreachable one has none in a quotient.
inline constexpr StateId no_state = std::numeric_limits<StateId>::max();

/// Every automaton has the internal action `tau`, under this number.
inline constexpr ActionId tau = 0;

}  // namespace cpa
