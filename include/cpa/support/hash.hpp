#pragma once

#include <cstdint>

namespace cpa::detail {

/// A bijection that spreads every input bit over the output (the SplitMix64 constants).
constexpr std::uint64_t scramble(std::uint64_t bits) {
  bits = (bits ^ (bits >> 30U)) * 0xbf58476d1ce4e5b9U;
  bits = (bits ^ (bits >> 27U)) * 0x94d049bb133111ebU;
  return bits ^ (bits >> 31U);
}

constexpr std::uint64_t hash_combine(std::uint64_t seed, std::uint64_t value) {
  return scramble(seed * 0x9e3779b97f4a7c15U + value + 1);
}

}  // namespace cpa::detail
