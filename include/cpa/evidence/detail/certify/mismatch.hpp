#pragma once

#include <algorithm>
#include <optional>
#include <utility>
#include <vector>

#include <cpa/bisim/detail/preorder/preorder.hpp>
#include <cpa/evidence/certificate.hpp>

namespace cpa::detail {

/// A least set of states whose mass cannot be placed. It has more of it than all its partners, and
/// so breaks Hall's condition.
inline std::vector<StateId> surplus(const Distribution<>& from, const Distribution<>& to,
                                    const Matches& possible) {
  std::vector<Branch<>> kept(from.begin(), from.end());
  for (std::size_t i = kept.size(); i-- > 0;) {
    std::vector<Branch<>> fewer = kept;
    fewer.erase(fewer.begin() + static_cast<std::ptrdiff_t>(i));
    if (!weighting_between<Rational>(fewer, to, possible)) kept = std::move(fewer);
  }
  std::vector<StateId> states;
  states.reserve(kept.size());
  for (const auto& branch : kept) states.push_back(branch.target);
  return states;
}

/// An initial distribution that has no partner in the game, if there is one.
template <Scalar Number>
std::optional<proof::Mismatch> find_mismatch(PairGame<Number>& game,
                                             const InitialSets<Number>& initial) {
  for (const bool on_left : {false, true}) {
    if (on_left && !is_equivalence(game.rules.costs)) break;
    const auto& own = on_left ? initial.left : initial.right;
    const auto& others = on_left ? initial.right : initial.left;
    for (const Index start : ids_below(own.size())) {
      const auto suits = [&](const auto& other) {
        return game.rules.known ? lifts(own[start], other, *game.rules.known)
                                : game.lifts(own[start], other);
      };
      if (std::any_of(others.begin(), others.end(), suits)) continue;
      proof::Mismatch found{on_left, start};
      for (const auto& other : others) {
        if (game.lifts(own[start], other)) throw SolverError("the engines contradict each other");
        found.surplus.push_back(surplus(own[start], other, game.possible()));
      }
      return found;
    }
  }
  return std::nullopt;
}

}  // namespace cpa::detail
