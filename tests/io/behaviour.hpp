#pragma once

#include <algorithm>
#include <string>
#include <vector>

#include <cpa/model/automaton.hpp>

namespace cpa::test {

/// What the relations see of a model, as sorted lines with states by number. The layout is that of
/// `.cpa`, but no reader or writer is involved.
inline std::string behaviour(const Automaton<>& automaton, bool with_annotations = true) {
  const auto spell = [](const auto& branches) {
    std::string text;
    for (const auto& branch : branches) {
      text += text.empty() ? " " : " + ";
      if (branches.size() > 1) text += to_string(branch.probability) + ' ';
      text += std::to_string(branch.target);
    }
    return text;
  };
  std::vector<std::string> lines;
  for (const auto& start : automaton.initial()) lines.push_back("initial" + spell(start));
  for (const TransitionId transition : automaton.transitions()) {
    const ActionId action = detail::observed(automaton, automaton.action_of(transition));
    std::string line = std::to_string(automaton.source_of(transition)) + ' ' +
                       automaton.actions()[action] + " ->" +
                       spell(automaton.branches_of(transition));
    for (std::size_t i = 0; with_annotations && i < automaton.structures().size(); ++i) {
      const Rational& cost = automaton.cost_of(transition, i);
      if (cost != 0) line += ' ' + automaton.structures()[i] + '=' + to_string(cost);
    }
    lines.push_back(line);
  }
  for (std::size_t label = 0; with_annotations && label < automaton.labels().size(); ++label) {
    std::string line = "label " + automaton.labels()[label];
    for (const StateId state : automaton.labelled(label)) line += ' ' + std::to_string(state);
    if (!automaton.labelled(label).empty()) lines.push_back(line);
  }
  std::sort(lines.begin(), lines.end());
  std::string text;
  for (const std::string& line : lines) text += (text.empty() ? "" : "; ") + line;
  return text;
}

}  // namespace cpa::test
