#pragma once

#include <cstdint>

#include "support/sketch.hpp"

// Large models whose verdicts are known from how they were made.

namespace cpa::test {

/// A model of about `states` states that weak `preserve` relates to the sketch. States are copied,
/// and steps lead into random copies. Then come free pauses and cycles, retries, mixtures and
/// shortcuts.
Sketch inflated(const Sketch& sketch, Random& random, int states);

/// Has some transitions again at a greater cost, so `cheapest` relates it to the sketch.
Sketch with_dearer_alternatives(Sketch sketch, Random& random);

/// Pays less for some transitions, so strong `minor` relates it to the sketch.
Sketch discounted(Sketch sketch, Random& random);

/// The sketch with one random change, which may or may not keep a relation.
Sketch disturbed(Sketch sketch, Random& random);

/// A small sketch with a few transitions, and a size from 30 to `most`, each decade as likely.
Sketch draw_to_inflate(Random& random);
int draw_size(Random& random, int most);

/// Two small sketches that are equal or nearly so, each inflated, and then perhaps one changed.
struct InflatedPair {
  enum class Change : std::uint8_t {
    none,
    left_has_dearer,
    left_discounted,
    right_discounted,
    any
  };

  static InflatedPair draw(Random& random, int most_states);

  Sketch small_left;
  Sketch small_right;
  Change change = Change::none;
  Sketch left{};
  Sketch right{};
};

}  // namespace cpa::test
