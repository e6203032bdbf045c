#pragma once

#include <vector>

#include <cpa/bisim/detail/digraph.hpp>
#include <cpa/model/detail/transition_table.hpp>

namespace cpa::detail {

/// A system's transitions seen backwards.
struct Incoming {
  explicit Incoming(const TransitionTable& table)
      : internal(list(table, true)), visible(list(table, false)) {
    source.reserve(table.transition_count());
    for (const StateId state : table.states()) {
      source.resize(table.first_transition[state + 1], state);
    }
    order = strongly_connected(Adjacency(table.state_count(), [&](auto add) {
      for (const StateId state : table.states()) {
        for (const TransitionId step : internal[state]) add(source[step], state);
      }
    }));
  }

  Adjacency internal;  // by state: the transitions into it
  Adjacency visible;
  std::vector<StateId> source;  // by transition
  Components order;             // of the internal steps

 private:
  static Adjacency list(const TransitionTable& table, bool internal_ones) {
    return {table.state_count(), [&](auto add) {
              for (const TransitionId step : ids_below(table.transition_count())) {
                if ((table.action[step] == tau) != internal_ones) continue;
                for (const StoredBranch branch : table.branches(step)) add(branch.target, step);
              }
            }};
  }
};

}  // namespace cpa::detail
