#pragma once

#include <string>
#include <utility>
#include <vector>

#include <cpa/model/automaton.hpp>

// What an observer sees of a model. Each function takes the automaton by value and leaves its
// branches alone, so moving a large one in makes no copy. An unknown name throws `InvalidArgument`.

namespace cpa {

/// Makes these actions internal. They keep their names.
template <Scalar Number>
Automaton<Number> hide(Automaton<Number> automaton, const std::vector<std::string>& actions) {
  for (const auto& name : actions) {
    detail::Access::data(automaton).internal[automaton.action(name)] = true;
  }
  return automaton;
}

/// Makes every action internal.
template <Scalar Number>
Automaton<Number> hide_all(Automaton<Number> automaton) {
  auto& internal = detail::Access::data(automaton).internal;
  internal.assign(internal.size(), true);
  return automaton;
}

/// Keeps only these state labels, in this order.
template <Scalar Number>
Automaton<Number> keep_labels(Automaton<Number> automaton, const std::vector<std::string>& labels) {
  auto& data = detail::Access::data(automaton);
  detail::NamePool kept;
  std::vector<std::vector<StateId>> labelled;
  for (const auto& name : labels) {
    if (kept.intern(name) == labelled.size()) {
      labelled.push_back(std::move(data.labelled[automaton.label(name)]));
    }
  }
  data.label_names = std::move(kept).names();
  data.labelled = std::move(labelled);
  return automaton;
}

/// Keeps only these cost structures, in this order.
template <Scalar Number>
Automaton<Number> keep_structures(Automaton<Number> automaton,
                                  const std::vector<std::string>& structures) {
  auto& data = detail::Access::data(automaton);
  detail::NamePool kept;
  std::vector<std::size_t> columns;
  for (const auto& name : structures) {
    if (kept.intern(name) == columns.size()) columns.push_back(automaton.structure(name));
  }
  detail::project_costs(data.table, data.costs, columns);
  data.structure_names = std::move(kept).names();
  return automaton;
}

}  // namespace cpa
