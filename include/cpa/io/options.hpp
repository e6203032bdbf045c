#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <stop_token>
#include <string>
#include <utility>
#include <vector>

#include <cpa/io/format.hpp>
#include <cpa/io/limits.hpp>
#include <cpa/model/ids.hpp>
#include <cpa/number/rational.hpp>
#include <cpa/support/control.hpp>

namespace cpa {

/// Hears of what was repaired, assumed or left out. Each message starts with the file's name.
using Notice = std::function<void(const std::string&)>;

/// The part of the costs that a file gave to states. A transition's cost includes its source's.
struct StateRewards {
  struct Structure {
    std::string name;
    std::vector<Rational> values{};  ///< by row
  };
  /// Those that reward some state.
  std::vector<Structure> structures{};
  /// By state. Leave it empty for a model with other states, such as a quotient: a writer then only
  /// tells that the rewards have moved.
  std::vector<std::uint32_t> row_of{};
};

/// What a model no longer shows of the file that it came from.
struct Origin {
  Format format = Format::cpa;
  /// The states with a self-loop that `drop_deadlock_loops` would have removed.
  std::vector<StateId> deadlock_loops{};
  /// The states that the file labels `deadlock`, or a program's deadlocks; ascending.
  std::vector<StateId> deadlocks{};
  StateRewards state_rewards{};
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

  /// Gives a model of any format the label `deadlock`, unless it has one of that name: for the
  /// states that the file marks so, and for those without transitions.
  bool deadlock_label = false;
};

/// How DRN, PRISM's explicit files and UMB hold numbers.
enum class Numbers {
  exact,    ///< as fractions, which PRISM reads only in its exact mode
  doubles,  ///< rounded to the nearest double
};

struct WriteOptions {
  /// By default the extension decides. Streams and devices have none, and get `.cpa`.
  std::optional<Format> format{};
  /// In `.aut`, internal actions are written as `i`, for CADP.
  bool cadp = false;
  Notice notice{};
  /// A request to stop throws `Stopped`, and leaves the files as they were.
  std::stop_token stop{};
  /// By default nothing is rounded: PRISM's explicit files get decimals if they all read back as
  /// the same values, and all else gets fractions.
  std::optional<Numbers> numbers{};
  /// Unless it is null, the file gets back the label `deadlock` and the state rewards that the
  /// model was read with. The states must be numbered as they were then.
  const Origin* origin = nullptr;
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
