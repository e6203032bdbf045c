#pragma once

#include <algorithm>
#include <vector>

#include <cpa/bisim/detail/core/initial.hpp>
#include <cpa/bisim/detail/preorder/pair_game.hpp>

// From the pair game to the verdict of a directed relation. The two models may share states.

namespace cpa::detail {

/// For weak `minor`: a state of the right model that C relates to no state of the left one, or
/// `no_state`.
template <Scalar Number>
StateId without_partner(PairGame<Number>& game, const TransitionTable& table,
                        const InitialSets<Number>& initial) {
  const Partition& blocks = game.rules.bound;
  const Border<Number>& border = *game.rules.border;
  const ReachableStates left = reachable_states(table, initial.left);
  const ReachableStates right = reachable_states(table, initial.right);
  // Border states come first: they are the nearest to whatever a challenge asks for.
  const Adjacency candidates(static_cast<Index>(blocks.block_count()), [&](auto add) {
    for (const bool on_border : {true, false}) {
      for (const StateId state : table.states()) {
        if (left(state) == no_state || border.contains(state) != on_border) continue;
        add(blocks.block_of(state), state);
      }
    }
  });
  std::vector<StateId> partner(table.state_count(), no_state);
  std::vector<StateId> latest_partner(blocks.block_count(), no_state);
  for (const auto& [u, v] : game.witness()) partner[u] = v;
  for (const StateId state : table.states()) {
    if (left(state) != no_state) partner[state] = state;
    if (right(state) == no_state || partner[state] != no_state) continue;
    StateId& latest = latest_partner[blocks.block_of(state)];
    const auto suits = [&](StateId candidate) {
      if (candidate == no_state || !game.holds(state, candidate)) return false;
      latest = candidate;
      return true;
    };
    const auto block = candidates[blocks.block_of(state)];
    if (!suits(partner[border.exit(state)]) && !suits(latest) &&
        std::none_of(block.begin(), block.end(), suits)) {
      return state;
    }
  }
  return no_state;
}

/// Whether the left model is no dearer, given that the game's bound relates the initial sets.
template <Scalar Number>
bool is_no_dearer(PairGame<Number>& game, const TransitionTable& table,
                  const InitialSets<Number>& initial) {
  const auto lifted = [&](const auto& right, const auto& left) { return game.lifts(right, left); };
  return each_has_partner(initial.right, initial.left, game.rules.bound, lifted) &&
         (!game.rules.border || without_partner(game, table, initial) == no_state);
}

}  // namespace cpa::detail
