#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <type_traits>
#include <utility>
#include <vector>

#include <cpa/graph/phase_graph.hpp>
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

/// A transition's costs by structure, in an automaton's data or an engine's system.
template <class Model>
auto cost_vector(const Model& model, CostId cost) {
  std::vector<std::decay_t<decltype(model.values[0])>> costs;
  for (const ValueId value : model.costs[cost]) costs.push_back(model.values[value]);
  return costs;
}

/// Makes every network: `build_network` of a whole phase graph, and the engines of the part that
/// they have searched.
template <Scalar Number>
class NetworkBuilder {
 public:
  using Net = Network<Number>;
  using VertexId = typename Net::VertexId;

  NetworkBuilder() = default;

  /// Begins with what the graph's first nodes, which have the masses of `from`, reach over the
  /// choices that `keep` accepts. It refers to the graph.
  template <class Model, class Branches, class Keep>
  NetworkBuilder(const Model& model, const PhaseGraph& graph, const Branches& from,
                 const Keep& keep)
      : graph_(&graph), vertex_of_(graph.node_count(), no_index) {
    for (const NodeId node : ids_below(from.size())) {
      add_arc(Net::source, vertex_of(node), from[node].probability);
    }
    for (std::size_t next = 0; next < nodes_.size();) {  // the list grows as it is walked
      const NodeId node = nodes_[next++];
      for (const ChoiceId choice : graph.choices(node)) {
        if (!keep(choice)) continue;
        const TransitionId transition = graph.transition(choice);
        add_transition(vertex_of_[node], transition,
                       cost_vector(model, model.table.cost[transition]));
        network_.vertices.back().after_action = has_acted(graph.successors(choice)[0].node);
        for (const auto& [to, p] : graph.successors(choice))
          add_branch(vertex_of(to), model.values[p]);
      }
    }
    std::sort(nodes_.begin(), nodes_.end(),
              [&](NodeId a, NodeId b) { return graph.state(a) < graph.state(b); });
  }

  /// Lets flow stop, for the challenger's `target`, in each node that `stops` accepts. Without a
  /// `mass`, the flow into the sink is left open.
  template <class Stops>
  VertexId add_target_at(StateId target, std::optional<Number> mass, const Stops& stops) {
    const VertexId lifting = add_lifting(target);
    for (const NodeId node : nodes_) {
      if (stops(node)) add_arc(vertex_of_[node], lifting);
    }
    add_arc(lifting, Net::sink, std::move(mass));
    return lifting;
  }
  /// The same for each state v, after the action, with `related(target, v)`.
  template <StateRelation Related>
  void add_target(StateId target, std::optional<Number> mass, const Related& related) {
    add_target_at(target, std::move(mass), [&](NodeId node) {
      return graph_->is_after(node) && related(target, graph_->state(node));
    });
  }

  VertexId add_state(StateId state, bool after_action) {
    return add_vertex({Net::Kind::state, state, 0, after_action});
  }
  VertexId add_lifting(StateId target) { return add_vertex({Net::Kind::lifting, target}); }
  void add_arc(VertexId from, VertexId to, std::optional<Number> probability = std::nullopt) {
    network_.arcs.push_back({from, to, std::move(probability)});
  }

  /// Its branches must follow. From a lifting vertex it is a step that the challenger takes before
  /// it is matched, so its arcs run backwards: it moves a demand, not a supply.
  void add_transition(VertexId from, TransitionId transition, std::vector<Number> costs = {}) {
    const typename Net::Vertex at = network_.vertices[from];
    backwards_ = at.kind == Net::Kind::lifting;
    transition_ = add_vertex({Net::Kind::transition, at.state, transition, at.after_action});
    add_arc(backwards_ ? transition_ : from, backwards_ ? from : transition_);
    network_.arcs.back().costs = std::move(costs);
  }
  void add_branch(VertexId to, const Number& probability) {
    add_arc(backwards_ ? to : transition_, backwards_ ? transition_ : to, probability);
  }

  Net finish() && { return std::move(network_); }

 private:
  VertexId add_vertex(typename Net::Vertex vertex) {
    network_.vertices.push_back(vertex);
    return size_of(network_.vertices) - 1;
  }
  [[nodiscard]] bool has_acted(NodeId node) const {
    return graph_->is_after(node) && !graph_->trace().starts_after();
  }
  VertexId vertex_of(NodeId node) {
    if (vertex_of_[node] == no_index) {
      vertex_of_[node] = add_state(graph_->state(node), has_acted(node));
      nodes_.push_back(node);
    }
    return vertex_of_[node];
  }

  Net network_;
  const PhaseGraph* graph_ = nullptr;
  std::vector<VertexId> vertex_of_;  // by node
  std::vector<NodeId> nodes_;        // those that have one
  VertexId transition_ = 0;          // the last one
  bool backwards_ = false;
};

/// All that `from` reaches on the way to, and after, one action.
template <Scalar Number>
PhaseGraph phase_graph(const Automaton<Number>& automaton,
                       const std::type_identity_t<Distribution<Number>>& from, ActionId action,
                       bool weak = true) {
  const TransitionTable& table = Access::data(automaton).table;
  PhaseGraph graph(table.state_count());
  graph.restart({observed(automaton, action), weak});
  for (const auto& branch : from) graph.add_start(branch.target);
  for (NodeId node = 0; node < graph.node_count(); ++node) {
    graph.expand(
        node, table, [&](TransitionId step) { return observed(automaton, table.action[step]); },
        [](TransitionId) { return true; });
  }
  return graph;
}

/// The network of a whole phase graph, with the targets that `add_targets(builder)` adds.
template <Scalar Number, class AddTargets>
Network<Number> whole_network(const Automaton<Number>& automaton, const Distribution<Number>& from,
                              ActionId action, bool weak, const AddTargets& add_targets) {
  const PhaseGraph graph = phase_graph(automaton, from, action, weak);
  NetworkBuilder<Number> builder(Access::data(automaton), graph, from,
                                 [](ChoiceId) { return true; });
  add_targets(builder);
  return std::move(builder).finish();
}

template <Scalar Number>
void require_states(const Automaton<Number>& automaton, const Distribution<Number>& distribution) {
  const StateId last = distribution[distribution.size() - 1].target;
  if (last >= automaton.state_count()) {
    throw InvalidArgument("unknown state " + std::to_string(last) + "; the model has " +
                          std::to_string(automaton.state_count()) + " states");
  }
}

template <Scalar Number>
void require_action(const Automaton<Number>& automaton, ActionId action) {
  if (action >= automaton.actions().size()) {
    refuse_unknown("action", std::to_string(action), automaton.actions());
  }
}

template <Scalar Number>
void require_flow_of(const Network<Number>& network, const std::vector<Number>& flow) {
  if (flow.size() != network.arcs.size()) {
    throw InvalidArgument("the flow has " + std::to_string(flow.size()) + " entries for " +
                          std::to_string(network.arcs.size()) + " arcs");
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
  detail::require_action(automaton, action);
  return detail::whole_network(automaton, from, action, true, [&](auto& builder) {
    for (const auto& [state, mass] : target) builder.add_target(state, mass, related);
  });
}

/// The same for the weak combined transitions of one state.
template <Scalar Number, StateRelation Related>
Network<Number> build_network(const Automaton<Number>& automaton, StateId from, ActionId action,
                              const Distribution<Number>& target, const Related& related) {
  return build_network(automaton, Distribution<Number>::dirac(from), action, target, related);
}

}  // namespace cpa
