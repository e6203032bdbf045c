#pragma once

#include <algorithm>
#include <optional>
#include <set>
#include <utility>
#include <vector>

#include <cpa/bisim/detail/preorder/preorder.hpp>
#include <cpa/evidence/detail/checker/phase_graph.hpp>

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

/// An initial distribution to which the blocks relate none of the other side, if there is one.
inline std::optional<proof::Mismatch> mismatch_of(const Partition& blocks,
                                                  const InitialSets<Rational>& initial) {
  const auto lifted = [&](const Distribution<>& start) {
    checker::Masses masses;
    for (const auto& [state, mass] : start) masses[blocks.block_of(state)] += mass;
    return masses;
  };
  for (const bool on_left : {false, true}) {
    const auto& own = on_left ? initial.left : initial.right;
    const auto& others = on_left ? initial.right : initial.left;
    std::set<checker::Masses> offered;
    for (const auto& other : others) offered.insert(lifted(other));
    for (const Index start : ids_below(own.size())) {
      const checker::Masses asked = lifted(own[start]);
      if (offered.contains(asked)) continue;
      proof::Mismatch mismatch{on_left, start};
      for (const auto& other : others) {
        checker::Masses given = lifted(other);
        const auto lacking = std::find_if(asked.begin(), asked.end(), [&](const auto& entry) {
          return entry.second > given[entry.first];
        });
        std::vector<StateId>& states = mismatch.surplus.emplace_back();
        for (const auto& branch : own[start]) {
          if (blocks.block_of(branch.target) == lacking->first) states.push_back(branch.target);
        }
      }
      return mismatch;
    }
  }
  return std::nullopt;
}

/// A right initial distribution that the possible pairs lift to no left one, if there is one.
inline std::optional<proof::Mismatch> mismatch_among(const Matches& possible,
                                                     const InitialSets<Rational>& initial) {
  for (const Index start : ids_below(initial.right.size())) {
    const Distribution<>& own = initial.right[start];
    const auto suits = [&](const auto& other) {
      return weighting(own, other, possible).has_value();
    };
    if (std::any_of(initial.left.begin(), initial.left.end(), suits)) continue;
    proof::Mismatch mismatch{false, start};
    for (const auto& other : initial.left)
      mismatch.surplus.push_back(surplus(own, other, possible));
    return mismatch;
  }
  return std::nullopt;
}

/// Calls `visit(u, v)` for the pairs that a mismatch needs to be unrelated.
template <class Visit>
void for_excluded(const proof::Mismatch& mismatch, const InitialSets<Rational>& initial,
                  const Matches& possible, const Visit& visit) {
  const auto& others = mismatch.on_left ? initial.right : initial.left;
  for (const Index i : ids_below(others.size())) {
    const std::vector<StateId>& surplus = mismatch.surplus[i];
    for (const auto& branch : others[i]) {
      const auto suits = [&](StateId u) { return possible(u, branch.target); };
      if (std::any_of(surplus.begin(), surplus.end(), suits)) continue;
      for (const StateId u : surplus) visit(u, branch.target);
    }
  }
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
