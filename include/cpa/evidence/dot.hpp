#pragma once

#include <array>
#include <cstddef>
#include <map>
#include <string>
#include <vector>

#include <cpa/evidence/explanation.hpp>
#include <cpa/transition/network_dot.hpp>

// Pictures in the DOT language of Graphviz. An internal transition is dashed, costs are in
// brackets, and a transition with several targets forks at a dot.

namespace cpa {
namespace detail {

inline constexpr const char* dot_preamble =
    "digraph {\n"
    "  rankdir=LR; fontname=Helvetica; bgcolor=white;\n"
    "  node [shape=box, style=\"rounded,filled\", fillcolor=white, fontname=Helvetica];\n"
    "  edge [fontname=Helvetica, fontsize=11];\n";

/// Writes the states and transitions of one model. `prefix` keeps its nodes apart from another's.
template <Scalar Number>
struct DotWriter {
  const Automaton<Number>& model;
  std::string prefix;
  std::string& out;

  [[nodiscard]] std::string node(StateId state) const { return prefix + std::to_string(state); }

  /// `style(state)` gives further attributes, and `shown` says which states to draw.
  template <class Style>
  void states(const std::vector<bool>& shown, const Style& style) {
    std::map<StateId, std::string> labels;
    for (const Index label : ids_below(model.labels().size())) {
      for (const StateId state : model.labelled(label)) {
        if (shown[state]) labels[state] += "\\n{" + dot_text(model.labels()[label]) + '}';
      }
    }
    for (const StateId state : model.states()) {
      if (!shown[state]) continue;
      const auto found = labels.find(state);
      out += "  " + node(state) + " [label=\"" + dot_text(model.state_name(state)) +
             (found == labels.end() ? "" : found->second) + '"' + style(state) + "];\n";
    }
    for (const Index i : ids_below(model.initial().size())) {
      const std::string start = prefix + "start" + std::to_string(i);
      bool drawn = false;
      for (const auto& [state, p] : model.initial()[i]) {
        if (!shown[state]) continue;
        if (!drawn) out += "  " + start + " [shape=point, fillcolor=black];\n";
        drawn = true;
        edge(start, node(state), model.initial()[i].size() > 1 ? to_string(p) : "", "");
      }
    }
  }

  void transition(StateId source, TransitionId id, const std::string& mark = "",
                  std::string style = "") {
    std::string label = mark + dot_text(model.actions()[model.action_of(id)]);
    std::string costs;
    bool is_free = true;
    for (const Index i : ids_below(model.structures().size())) {
      costs += (i == 0 ? "" : ", ") + to_string(model.cost_of(id, i));
      is_free = is_free && model.cost_of(id, i) == Number(0);
    }
    if (!is_free) label += " [" + costs + ']';
    if (model.is_internal(model.action_of(id))) style += ", style=dashed";
    const auto branches = model.branches_of(id);
    if (branches.size() == 1) return edge(node(source), node(branches[0].target), label, style);
    const std::string fork = prefix + "fork" + std::to_string(id);
    out += "  " + fork + " [shape=point, fillcolor=black];\n";
    edge(node(source), fork, label, style + ", arrowhead=none");
    for (const auto& [target, p] : branches) edge(fork, node(target), to_string(p), style);
  }

  void edge(const std::string& from, const std::string& to, const std::string& label,
            const std::string& style) {
    out += "  " + from + " -> " + to + " [label=\"" + label + '"' + style + "];\n";
  }
};

/// All of a small model, and of a large one the states of the play and their successors.
template <Scalar Number>
void draw_side(const Explanation& explanation, Explanation::Side side,
               const Automaton<Number>& model, std::string& out) {
  constexpr std::size_t small = 24;
  const std::string name = side == Explanation::Side::left ? "left" : "right";
  std::vector<bool> expanded(model.state_count(), model.state_count() <= small);
  std::map<StateId, std::string> fill;
  std::map<TransitionId, std::string> marks;
  for (const Index i : ids_below(explanation.rounds.size())) {
    const Explanation::Round& round = explanation.rounds[i];
    const StateId state = side == Explanation::Side::left ? round.left : round.right;
    expanded[state] = true;
    fill[state] = i + 1 == explanation.rounds.size() ? "#ffc9c2" : "#fff0b8";
    if (round.challenger == side) marks[round.transition] += std::to_string(i + 1) + ". ";
  }
  std::vector<bool> shown = expanded;
  for (const auto& branch : model.initial()[0]) shown[branch.target] = true;
  for (const TransitionId id : model.transitions()) {
    if (!expanded[model.source_of(id)]) continue;
    for (const auto& branch : model.branches_of(id)) shown[branch.target] = true;
  }
  out += "  subgraph cluster_" + name + " {\n  label=" + name +
         "; labelloc=t; labeljust=l; color=gray;\n";
  DotWriter<Number> writer{model, name, out};
  writer.states(shown, [&](StateId state) {
    return fill.contains(state) ? ", fillcolor=\"" + fill[state] + '"' : std::string();
  });
  for (const TransitionId id : model.transitions()) {
    const StateId source = model.source_of(id);
    if (marks.contains(id)) {
      writer.transition(source, id, marks[id], ", color=red3, fontcolor=red3, penwidth=2");
    } else if (expanded[source]) {
      writer.transition(source, id);
    }
  }
  out += "  }\n";
}

}  // namespace detail

/// A picture of a model. With `classes`, such as a minimisation's `state_map`, each state shows its
/// class by number and colour, and one whose class is `no_state` is dotted.
template <Scalar Number>
std::string to_dot(const Automaton<Number>& model, const std::vector<StateId>& classes = {}) {
  if (!classes.empty() && classes.size() != model.state_count()) {
    throw InvalidArgument("there must be one class for each state");
  }
  constexpr std::array colours{"#a6cee3", "#fdbf6f", "#b2df8a", "#fb9a99", "#cab2d6", "#ffff99",
                               "#8dd3c7", "#fccde5", "#d9d9d9", "#e5c494", "#80b1d3", "#ccebc5"};
  std::string out = detail::dot_preamble;
  detail::DotWriter<Number> writer{model, "s", out};
  writer.states(std::vector<bool>(model.state_count(), true), [&](StateId state) -> std::string {
    if (classes.empty()) return "";
    if (classes[state] == no_state) return ", style=\"rounded,dotted\"";
    return ", xlabel=" + std::to_string(classes[state]) + ", fillcolor=\"" +
           colours[classes[state] % colours.size()] + '"';
  });
  for (const StateId state : model.states()) {
    for (const TransitionId id : model.transitions(state)) writer.transition(state, id);
  }
  return out + "}\n";
}

/// A picture of the two models of an explanation, with its challenges numbered and its text below.
template <Scalar Number>
std::string to_dot(const Explanation& explanation, const Automaton<Number>& left,
                   const Automaton<Number>& right) {
  std::string out = detail::dot_preamble;
  detail::draw_side(explanation, Explanation::Side::right, right, out);
  detail::draw_side(explanation, Explanation::Side::left, left, out);
  out += "  labelloc=b; labeljust=l; label=\"";
  for (const char c : to_string(explanation) + '\n') {
    out += c == '\n' ? "\\l" : detail::dot_text({c});
  }
  return out + "\";\n}\n";
}

}  // namespace cpa
