#pragma once

#include <vector>

#include <cpa/model/automaton.hpp>

namespace cpa::detail {

/// For each state a number that is equal for the states that carry the same labels.
template <Scalar Number>
std::vector<Index> label_classes(const Automaton<Number>& automaton) {
  std::vector<Index> classes(automaton.state_count(), 0);
  struct Extension {
    Index label = no_index;
    Index with_label = 0;
  };
  std::vector<Extension> extension(1);  // by class
  for (const Index label : ids_below(automaton.labels().size())) {
    for (const StateId state : automaton.labelled(label)) {
      const Index old = classes[state];
      if (extension[old].label != label) {
        extension[old] = {label, size_of(extension)};
        extension.emplace_back();
      }
      classes[state] = extension[old].with_label;
    }
  }
  return classes;
}

}  // namespace cpa::detail
