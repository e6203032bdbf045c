#pragma once

#include <cstddef>
#include <ostream>
#include <string>
#include <vector>

#include <cpa/transition/network.hpp>

namespace cpa {
namespace detail {

/// Text for a label, within its quotes. Graphviz reads entities there as well as escapes.
inline std::string dot_text(const std::string& text) {
  std::string escaped;
  for (const char c : text) {
    if (c == '"' || c == '\\') escaped += '\\';
    escaped += static_cast<unsigned char>(c) < ' ' ? ' ' : c;
    if (c == '&') escaped += "amp;";
  }
  return escaped;
}

template <Scalar Number>
std::string vertex_attributes(const Automaton<Number>& automaton, const Network<Number>& network,
                              std::size_t id) {
  using Kind = typename Network<Number>::Kind;
  const auto& vertex = network.vertices[id];
  if (vertex.kind == Kind::terminal) {
    return id == Network<Number>::source ? "label=\"source\", shape=triangle"
                                         : "label=\"sink\", shape=invtriangle";
  }
  if (vertex.state >= automaton.state_count() ||
      (vertex.kind == Kind::transition && vertex.transition >= automaton.transition_count())) {
    throw InvalidArgument("the network is not one of this automaton");
  }
  const bool is_transition = vertex.kind == Kind::transition;
  const std::string name = is_transition
                               ? automaton.actions()[automaton.action_of(vertex.transition)]
                               : automaton.state_name(vertex.state);
  std::string text = "label=\"" + dot_text(name);
  if (vertex.kind == Kind::lifting) return text + "\", shape=diamond";
  text += is_transition ? "\", shape=box" : "\", shape=ellipse";
  return vertex.after_action ? text + ", style=filled" : text;
}

}  // namespace detail

/// Draws a network of `automaton` for Graphviz. States are ellipses, transitions boxes and lifting
/// vertices diamonds; what lies behind the visible action is shaded. Given a flow, with one entry
/// for each arc, the arcs that carry some are bold and show it.
template <Scalar Number>
void write_network_dot(std::ostream& out, const Automaton<Number>& automaton,
                       const Network<Number>& network, const std::vector<Number>& flow = {}) {
  if (!flow.empty()) detail::require_flow_of(network, flow);
  out << "digraph network {\n  rankdir=LR;\n";
  for (std::size_t id = 0; id < network.vertices.size(); ++id) {
    out << "  v" << std::to_string(id) << " [" << detail::vertex_attributes(automaton, network, id)
        << "];\n";
  }
  for (std::size_t id = 0; id < network.arcs.size(); ++id) {
    const auto& arc = network.arcs[id];
    std::string label = arc.probability ? to_string(*arc.probability) : "";
    if (!arc.costs.empty()) label += "cost";
    for (const Number& cost : arc.costs) label += ' ' + to_string(cost);
    const bool carries = !flow.empty() && detail::sign(flow[id]) > 0;
    if (carries) label += (label.empty() ? "flow " : "\\nflow ") + to_string(flow[id]);
    out << "  v" << std::to_string(arc.from) << " -> v" << std::to_string(arc.to) << " [label=\""
        << label << (carries ? "\", style=bold];\n" : "\"];\n");
  }
  out << "}\n";
}

}  // namespace cpa
