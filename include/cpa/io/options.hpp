#pragma once

#include <functional>
#include <optional>
#include <stop_token>
#include <string>
#include <utility>
#include <vector>

#include <cpa/io/format.hpp>
#include <cpa/io/limits.hpp>
#include <cpa/model/ids.hpp>
#include <cpa/support/control.hpp>

namespace cpa {

/// Hears of what was repaired, assumed or left out. Each message starts with the file's name.
using Notice = std::function<void(const std::string&)>;

/// What a model no longer shows of the file that it came from.
struct Origin {
  Format format = Format::cpa;
  /// The states with a self-loop that `drop_deadlock_loops` would have removed.
  std::vector<StateId> deadlock_loops{};
};

struct ReadOptions {
  /// By default the content decides.
  std::optional<Format> format{};
  /// In `.aut`, the action `i` is internal, as it is for CADP.
  bool cadp = false;
  /// Removes the unnamed self-loops of states labelled `deadlock`, which PRISM and Storm add.
  bool drop_deadlock_loops = false;
  ReadLimits limits{};
  Notice notice{};
  /// A request to stop throws `Stopped`.
  std::stop_token stop{};
  /// In DRN, actions named 0, 1, ... keep these names even if they only seem to count the choices.
  bool numbered_actions = false;
  /// Is filled in, unless it is null.
  Origin* origin = nullptr;

  // For programs in the PRISM language.
  /// Names and values, such as {"p", "1/3"}, for the constants that a program leaves open.
  std::vector<std::pair<std::string, std::string>> constants{};
  /// Names and conditions, such as {"goal", "s=5 & srep=2"}, of labels to add.
  std::vector<std::pair<std::string, std::string>> defined_labels{};
  /// The most to use; 0 means as many as the machine has. The result does not depend on them.
  unsigned threads = 0;
  /// Hears how many states are explored, about ten times a second.
  std::function<void(const Progress&)> progress{};
};

struct WriteOptions {
  /// By default the extension decides. Streams and devices have none, and get `.cpa`.
  std::optional<Format> format{};
  /// In `.aut`, internal actions are written as `i`, for CADP.
  bool cadp = false;
  Notice notice{};
  /// A request to stop throws `Stopped`, and leaves the files as they were.
  std::stop_token stop{};
};

namespace detail {

/// A notice that puts the file's name first, and that can be called even if nobody listens.
inline Notice notice_about(const std::string& file, const Notice& notice) {
  return [file, notice](const std::string& message) {
    if (notice) notice(file + ": " + message);
  };
}

}  // namespace detail
}  // namespace cpa
