#pragma once

#include <cstdint>

#include <cpa/graph/choice_graph.hpp>

namespace cpa::detail {

/// How the result errs where the maximal end components would take too long.
enum class Erring : std::uint8_t {
  too_fine,    // each is still an end component
  too_coarse,  // each end component still lies within one
};

/// End components (Baier and Katoen, algorithm 47), and a component of its own for every other
/// node. Within one, nodes reach each other almost surely. They are the maximal ones unless that
/// takes more than a few rounds, so the time stays linear.
inline Components end_components(const ChoiceGraph& graph, Flags usable,
                                 Erring erring = Erring::too_fine) {
  constexpr int exact_rounds = 4;
  for (int round = 0;; ++round) {
    Components components = graph.components(usable);
    if (round >= exact_rounds && erring == Erring::too_coarse) return components;
    bool closed = true;
    for (const ChoiceId choice : graph.choices()) {
      if (usable[choice] == 0) continue;
      Index others = 0;
      Index outside = 0;
      for (const auto& next : graph.successors(choice)) {
        if (next.node != graph.source(choice)) ++others;
        if (components.of[next.node] != components.of[graph.source(choice)]) ++outside;
      }
      closed = closed && (outside == 0 || outside == others);
      if (outside > 0 || (round >= exact_rounds && others > 1)) usable[choice] = 0;
    }
    if (closed) return components;
  }
}

inline Components end_components(const ChoiceGraph& graph) {
  return end_components(graph, Flags(graph.choice_count(), 1));
}

}  // namespace cpa::detail
