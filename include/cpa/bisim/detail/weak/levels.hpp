#pragma once

#include <numeric>
#include <vector>

#include <cpa/model/detail/transition_table.hpp>

namespace cpa::detail {

/// The states of a system of internal steps on levels, such that weakly bisimilar states share one.
///
/// Invariant: a transition is *inert*, which here means wholly on the level of its source, or else
/// some branch of it leads to a lower level. Its other branches may lead anywhere. So once mass has
/// gone down, some of it stays at least that far down, whatever follows. That ties an answer to the
/// first step that is not inert, much as under `branching`.
struct Levels {
  /// One level.
  explicit Levels(Index state_count) : states(state_count), of(state_count, state_count - 1) {
    std::iota(states.begin(), states.end(), 0);
  }

  /// Calls `refine(first, last)` with the positions of each level of several states, the lowest
  /// first. It may divide them among new levels.
  template <class Refine>
  void refine_each(const Refine& refine) {
    for (Index first = 0; first < states.size();) {
      const Index last = of[states[first]];
      if (first < last) refine(first, last);
      first = last + 1;
    }
  }

  std::vector<StateId> states;  // from the lowest level up
  std::vector<Index> of;        // by state: its level, which is known by its last position there
};

}  // namespace cpa::detail
