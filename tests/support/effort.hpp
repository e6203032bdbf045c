#pragma once

#include <cstdlib>
#include <string>

// How many cases the tests try. CPA_ROUNDS sets the number of random ones, for a long run.
// CPA_SAMPLE=n takes one case in n, for builds that run slowly.

namespace cpa::test {

inline int sample_step() {
  const char* asked = std::getenv("CPA_SAMPLE");
  return asked == nullptr ? 1 : std::stoi(asked);
}

inline int rounds(int usual) {
  const char* asked = std::getenv("CPA_ROUNDS");
  return asked == nullptr ? 1 + (usual - 1) / sample_step() : std::stoi(asked);
}

/// For a check that a test has met enough interesting cases, which a sample need not.
inline bool covered(bool enough) {
  return enough || sample_step() > 1;
}

}  // namespace cpa::test
