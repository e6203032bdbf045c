#pragma once

#include <cstddef>
#include <cstdint>
#include <map>
#include <optional>
#include <utility>
#include <vector>

#include <cpa/model/automaton.hpp>
#include <cpa/model/relation.hpp>

namespace cpa {

/// The paper's network G(t, a, μ, R), in which a weak transition is a flow. It holds only what the
/// source reaches, and lifting vertices only for the support of μ: the rest carries no flow that a
/// scheduler could make.
template <Scalar Number = Rational>
struct Network {
  using VertexId = std::uint32_t;
  using ArcId = std::uint32_t;
  static constexpr VertexId source = 0;
  static constexpr VertexId sink = 1;

  enum class Kind {
    terminal,    ///< the source or the sink
    state,       ///< v, or v_a once the visible action has happened
    transition,  ///< v^tr, or v^tr_a
    lifting,     ///< u_R
  };
  struct Vertex {
    Kind kind = Kind::terminal;
    StateId state = no_state;
    TransitionId transition = 0;
    bool after_action = false;
  };
  struct Arc {
    VertexId from;
    VertexId to;
    /// Out of the source or into the sink: the flow itself. Out of a transition: its share of the
    /// flow into that transition, the paper's balancing factor.
    std::optional<Number> probability{};
    /// Into a transition: what a unit of flow costs in each structure.
    std::vector<Number> costs{};
  };

  std::vector<Vertex> vertices = std::vector<Vertex>(2);
  /// The one arc into a transition comes right before the arcs out of it.
  std::vector<Arc> arcs;
};

namespace detail {

/// Adds a network's vertices as the source comes to reach them.
template <Scalar Number>
class NetworkBuilder {
 public:
  using Net = Network<Number>;
  using VertexId = typename Net::VertexId;

  NetworkBuilder(const Automaton<Number>& automaton, const Distribution<Number>& from,
                 ActionId action)
      : automaton_(automaton), action_(observed(automaton, action)) {
    for (const auto& [state, mass] : from) {
      network_.arcs.push_back({Net::source, state_vertex(state, false), mass});
    }
    // The list grows as it is walked.
    for (VertexId vertex = 0; vertex < network_.vertices.size(); ++vertex) {
      if (network_.vertices[vertex].kind == Net::Kind::state) add_transitions(vertex);
    }
  }

  /// Lets flow stop, for the challenger's `target`, in each state v with `related(target, v)`.
  /// Without a `mass`, the flow into the sink is left open.
  template <StateRelation Related>
  void add_target(StateId target, std::optional<Number> mass, const Related& related) {
    const VertexId lifting = add_vertex({Net::Kind::lifting, target});
    for (const auto& [key, vertex] : state_vertices_) {
      const auto [state, after_action] = key;
      if (after_action == (action_ != tau) && related(target, state)) {
        network_.arcs.push_back({vertex, lifting});
      }
    }
    network_.arcs.push_back({lifting, Net::sink, std::move(mass)});
  }

  Net finish() && { return std::move(network_); }

 private:
  VertexId add_vertex(typename Net::Vertex vertex) {
    network_.vertices.push_back(vertex);
    return size_of(network_.vertices) - 1;
  }

  VertexId state_vertex(StateId state, bool after_action) {
    const auto [entry, added] = state_vertices_.try_emplace({state, after_action});
    if (added) entry->second = add_vertex({Net::Kind::state, state, 0, after_action});
    return entry->second;
  }

  void add_transitions(VertexId vertex) {
    const typename Net::Vertex at = network_.vertices[vertex];
    for (const TransitionId transition : automaton_.transitions(at.state)) {
      const ActionId action = observed(automaton_, automaton_.action_of(transition));
      if (action != tau && (action != action_ || at.after_action)) continue;
      const bool after = at.after_action || action != tau;
      const VertexId choice = add_vertex({Net::Kind::transition, at.state, transition, after});
      typename Net::Arc entry{vertex, choice};
      for (std::size_t structure = 0; structure < automaton_.structures().size(); ++structure) {
        entry.costs.push_back(automaton_.cost_of(transition, structure));
      }
      network_.arcs.push_back(std::move(entry));
      for (const auto& [target, probability] : automaton_.branches_of(transition)) {
        network_.arcs.push_back({choice, state_vertex(target, after), probability});
      }
    }
  }

  const Automaton<Number>& automaton_;
  ActionId action_;
  Net network_;
  std::map<std::pair<StateId, bool>, VertexId> state_vertices_;
};

template <Scalar Number>
void require_states(const Automaton<Number>& automaton, const Distribution<Number>& distribution) {
  const StateId last = distribution[distribution.size() - 1].target;
  if (last >= automaton.state_count()) {
    throw InvalidArgument("unknown state " + std::to_string(last) + "; the model has " +
                          std::to_string(automaton.state_count()) + " states");
  }
}

}  // namespace detail

/// The network whose flows are the hyper-transitions `from` =a=> ν with `target` L(R) ν. Flow that
/// stops in v counts for the state u of `target` when `related(u, v)`.
template <Scalar Number, StateRelation Related>
Network<Number> build_network(const Automaton<Number>& automaton, const Distribution<Number>& from,
                              ActionId action, const Distribution<Number>& target,
                              const Related& related) {
  detail::require_states(automaton, from);
  detail::require_states(automaton, target);
  if (action >= automaton.actions().size()) {
    throw InvalidArgument("unknown action " + std::to_string(action));
  }
  detail::NetworkBuilder<Number> builder(automaton, from, action);
  for (const auto& [state, mass] : target) builder.add_target(state, mass, related);
  return std::move(builder).finish();
}

/// The same for the weak combined transitions of one state.
template <Scalar Number, StateRelation Related>
Network<Number> build_network(const Automaton<Number>& automaton, StateId from, ActionId action,
                              const Distribution<Number>& target, const Related& related) {
  return build_network(automaton, Distribution<Number>::dirac(from), action, target, related);
}

}  // namespace cpa
