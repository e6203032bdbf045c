#pragma once

#include <map>
#include <string>
#include <utility>
#include <vector>

#include <cpa/model/automaton.hpp>
#include <cpa/model/detail/assembler.hpp>

namespace cpa {

namespace detail {

/// `names` has one for each action.
template <Scalar Number>
Automaton<Number> with_action_names(Automaton<Number> automaton,
                                    const std::vector<std::string>& names) {
  NamePool kept;
  std::vector<ActionId> image;
  std::vector<bool> internal;
  for (const ActionId action : ids_below(names.size())) {
    image.push_back(kept.intern(names[action]));
    if (image.back() == internal.size()) internal.push_back(automaton.is_internal(action));
    if (image.back() != tau && internal[image.back()] != automaton.is_internal(action)) {
      throw InvalidArgument("the action '" + names[action] +
                            "' would be both internal and external");
    }
  }
  auto& data = Access::data(automaton);
  for (ActionId& action : data.table.action) action = image[action];
  data.action_names = std::move(kept).names();
  data.internal = std::move(internal);
  return automaton;
}

/// `names` has one for each label.
template <Scalar Number>
Automaton<Number> with_label_names(Automaton<Number> automaton,
                                   const std::vector<std::string>& names) {
  auto& data = Access::data(automaton);
  NamePool kept;
  std::vector<std::vector<StateId>> labelled;
  for (const Index label : ids_below(names.size())) {
    const Index image = kept.intern(names[label]);
    labelled.resize(kept.size());
    labelled[image].insert(labelled[image].end(), data.labelled[label].begin(),
                           data.labelled[label].end());
  }
  for (auto& states : labelled) make_set(states);
  data.label_names = std::move(kept).names();
  data.labelled = std::move(labelled);
  return automaton;
}

}  // namespace detail

/// Renames actions, all at once, so two may swap. Actions that get the same name become one, and
/// one that is renamed to "tau" is hidden. Throws `InvalidArgument` for an unknown action, for
/// renaming `tau`, and for giving one name to an internal and an external action.
template <Scalar Number>
Automaton<Number> rename_actions(Automaton<Number> automaton,
                                 const std::map<std::string, std::string>& new_names) {
  std::vector<std::string> names = automaton.actions();
  for (const auto& [from, to] : new_names) names[automaton.action(from)] = to;
  if (names[tau] != "tau") throw InvalidArgument("the action 'tau' cannot be renamed");
  return detail::with_action_names(std::move(automaton), names);
}

}  // namespace cpa
