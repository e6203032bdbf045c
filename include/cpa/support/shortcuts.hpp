#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

namespace cpa::detail {

/// The parts of the engines that only save time. Measured work decides when each runs, so small
/// models would never reach most of them. The tests therefore turn each off, and force each.
enum class Shortcut : std::uint8_t {
  padic_lifting,
  guessed_costs,
  determinism,
  first_differences,
  ranking,
  local_sweeps,
  sure_reachability,
  value_bounds,
  aimed_tests,
  exact_values,
  objections,
  common_forms,
  kept_answers,
  likely_targets,
  cost_bounds,
  early_exit,
  strong_witness,
  pair_bounds,
  pair_values,
  rival_games,
  quotient_game,
  merged_classes,
  merged_challenger,
  all_exits,
  delegation,
  impatience,
  eager_defender,
};

class Shortcuts {
 public:
  enum class Mode : std::uint8_t { measured, off, forced };
  static constexpr std::size_t count = static_cast<std::size_t>(Shortcut::eager_defender) + 1;

  void set(Shortcut shortcut, Mode mode) { modes_[static_cast<std::size_t>(shortcut)] = mode; }
  [[nodiscard]] bool allows(Shortcut shortcut) const { return mode(shortcut) != Mode::off; }
  [[nodiscard]] bool forces(Shortcut shortcut) const { return mode(shortcut) == Mode::forced; }

 private:
  [[nodiscard]] Mode mode(Shortcut shortcut) const {
    return modes_[static_cast<std::size_t>(shortcut)];
  }

  std::array<Mode, count> modes_{};
};

}  // namespace cpa::detail
