#pragma once

#include <cstddef>
#include <functional>
#include <stop_token>
#include <string>
#include <string_view>
#include <vector>

namespace cpa {

struct Progress {
  std::string_view phase;
  std::size_t done;  ///< states, blocks or pairs that the phase has dealt with so far
};

struct Statistics {
  struct Phase {
    std::string name;
    double seconds;
  };
  /// Where the time went. The names are for people, and may change.
  std::vector<Phase> phases;
  std::size_t lps_solved = 0;
  /// How many of them `Certified` had to continue in exact arithmetic.
  std::size_t lps_repaired = 0;
};

/// The caller's hold on a long computation. `Options` converts to it.
struct Control {
  /// A request to stop makes the call throw `Stopped`.
  std::stop_token stop{};
  /// Called on the caller's thread as each phase begins, and about ten times a second.
  std::function<void(const Progress&)> progress{};
  /// If set, a call that returns leaves its statistics here.
  Statistics* statistics = nullptr;
};

}  // namespace cpa
