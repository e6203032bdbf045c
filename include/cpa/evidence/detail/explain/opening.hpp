#pragma once

#include <optional>
#include <string>

#include <cpa/bisim/detail/core/initial.hpp>
#include <cpa/evidence/detail/explain/wording.hpp>

namespace cpa::detail {

/// The pair of states with which a play begins.
struct Opening {
  Relation::Pair pair;
  std::string text{};  // empty if they are the only initial states
};

/// Of the pairs that a mismatch would need, the one that held out longest. `rank(u, v)` is the
/// lower the earlier two states were parted, and `no_index` if they were not.
template <class Rank>
Opening opening_of(const proof::Mismatch& mismatch, const InitialSets<Rational>& initial,
                   const Rank& rank, const Wording& words) {
  const Distribution<>& own = (mismatch.on_left ? initial.left : initial.right)[mismatch.start];
  const auto& others = mismatch.on_left ? initial.right : initial.left;
  std::optional<Relation::Pair> best;
  Index best_rank = 0;
  Index nearest = 0;
  for (const Index i : ids_below(others.size())) {
    for (const StateId u : mismatch.surplus[i]) {
      for (const auto& branch : others[i]) {
        const Index held = rank(u, branch.target);
        if (held == no_index || (best && held <= best_rank)) continue;
        best = {u, branch.target};
        best_rank = held;
        nearest = i;
      }
    }
  }
  const auto [u, v] = best.value();
  if (initial.left.size() + initial.right.size() == 2 && own.size() + others[0].size() == 2) {
    return {{u, v}};
  }
  return {{u, v},
          "The " + words.owner(u) + " model may start in " + words.distribution(own) +
              ". The nearest start of the " + words.owner(v) + " one, " +
              words.distribution(others[nearest]) + ", would have to match " + words.state(u) +
              " with " + words.state(v) + '.'};
}

/// Adds a sentence to whatever was said last.
inline void conclude(Explanation& explanation, const std::string& sentence) {
  const bool has_rounds = !explanation.rounds.empty();
  std::string& last = has_rounds ? explanation.rounds.back().reply : explanation.opening;
  last += (last.empty() ? "" : has_rounds ? " " : "\n") + sentence;
}

}  // namespace cpa::detail
