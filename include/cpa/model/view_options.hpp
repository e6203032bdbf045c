#pragma once

#include <algorithm>
#include <functional>
#include <map>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include <cpa/model/automaton.hpp>
#include <cpa/model/detail/action_names.hpp>
#include <cpa/model/rename.hpp>
#include <cpa/model/view.hpp>

namespace cpa {

/// What counts of some models, as the command's options say it. By default everything does.
struct ViewOptions {
  /// New names for actions, by their whole old names. All else here sees the new ones.
  std::map<std::string, std::string> rename{};
  /// The same for state labels. Those that get one name are united.
  std::map<std::string, std::string> rename_labels{};
  /// The same for cost structures, which must stay distinct.
  std::map<std::string, std::string> rename_structures{};
  /// As for `hide_gates`.
  std::vector<std::string> hide{};
  bool hide_all = false;
  /// The state labels to keep.
  std::optional<std::vector<std::string>> labels{};
  /// The cost structures to keep.
  std::optional<std::vector<std::string>> structures{};
  /// Hears of a model that loses all of its costs.
  std::function<void(const std::string&)> notice{};
};

namespace detail {

template <Scalar Number, class NamesOf>
std::vector<std::string> united_names(const std::vector<Automaton<Number>>& models,
                                      const NamesOf& names_of) {
  NamePool known;
  for (const auto& model : models) {
    for (const std::string& name : std::invoke(names_of, model)) known.intern(name);
  }
  return std::move(known).names();
}

inline void require_known(const std::string& kind, const std::string& name,
                          const std::vector<std::string>& known) {
  if (position_of(known, name) == no_index) refuse_unknown(kind, name, known);
}

inline void require_label(const std::string& name, const std::vector<std::string>& known) {
  if ((name == "init" || name == "deadlock") && position_of(known, name) == no_index) {
    throw InvalidArgument("'" + name + "' is not read as a label, since the model itself shows " +
                          "such states; the labels are: " + list_names(known));
  }
  require_known("label", name, known);
}

inline void require_gates(const std::vector<std::string>& gates,
                          const std::vector<std::string>& actions) {
  for (const std::string& gate : gates) {
    const std::vector alone{gate};
    const auto changed = [&](auto& action) { return visible_remainder(action, alone) != action; };
    if (std::any_of(actions.begin(), actions.end(), changed)) continue;
    std::vector<std::string> known;
    for (const std::string& action : actions) {
      for (const auto part : multi_action_parts(action)) known.emplace_back(gate_of(part));
    }
    refuse_unknown("action", gate, actions, known);
  }
}

// These pass over the names that the model lacks.

template <Scalar Number>
Automaton<Number> hide_own_gates(Automaton<Number> model, const std::vector<std::string>& gates) {
  if (gates.empty()) return model;
  const std::vector<std::string>& actions = model.actions();
  std::vector<bool>& internal = Access::data(model).internal;
  std::vector<std::optional<std::string>> remainders;
  NamePool hidden;
  for (const ActionId action : ids_below(actions.size())) {
    remainders.push_back(visible_remainder(actions[action], gates));
    if (internal[action] || !remainders.back()) hidden.intern(actions[action]);
  }
  std::vector<std::string> names = actions;
  for (const ActionId action : ids_below(actions.size())) {
    const std::string& remainder = remainders[action].value_or(actions[action]);
    if (hidden.find(remainder) != no_index) internal[action] = true;
    if (!internal[action]) names[action] = remainder;
  }
  return names == actions ? std::move(model) : with_action_names(std::move(model), names);
}

template <Scalar Number>
Automaton<Number> rename_own(Automaton<Number> model, const ViewOptions& view) {
  const auto renamed = [](std::vector<std::string> names, const auto& new_names) {
    for (std::string& name : names) {
      if (const auto found = new_names.find(name); found != new_names.end()) name = found->second;
    }
    return names;
  };
  std::vector<std::string>& structures = Access::data(model).structure_names;
  structures = renamed(structures, view.rename_structures);
  require_distinct_structures(structures);
  if (const auto labels = renamed(model.labels(), view.rename_labels); labels != model.labels())
    model = with_label_names(std::move(model), labels);
  auto own = view.rename;
  std::erase_if(own,
                [&](auto& pair) { return position_of(model.actions(), pair.first) == no_index; });
  return own.empty() ? std::move(model) : rename_actions(std::move(model), own);
}

template <Scalar Number>
Automaton<Number> hide_and_select(Automaton<Number> model, const ViewOptions& view) {
  const auto among = [](std::vector<std::string> asked, const std::vector<std::string>& known) {
    std::erase_if(asked, [&](auto& name) { return position_of(known, name) == no_index; });
    return asked;
  };
  model = view.hide_all ? hide_all(std::move(model)) : hide_own_gates(std::move(model), view.hide);
  if (view.labels) {
    const auto own = among(*view.labels, model.labels());
    model = keep_labels(std::move(model), own);
  }
  if (!view.structures) return model;
  const auto own = among(*view.structures, model.structures());
  if (own.empty() && !view.structures->empty() && !model.structures().empty() && view.notice) {
    view.notice(
        "one model has none of the selected cost structures, so its costs count as 0; it has " +
        list_names(model.structures()));
  }
  return keep_structures(std::move(model), own);
}

}  // namespace detail

/// Hides as mCRL2 and CADP do. "put" stands for that action, for "put(1, true)" and for "put !1".
/// A multi-action loses only the hidden parts, so "log(1)|put(2)" becomes "log(1)". Throws
/// `InvalidArgument` for a name that would hide nothing.
template <Scalar Number>
Automaton<Number> hide_gates(Automaton<Number> automaton, const std::vector<std::string>& gates) {
  detail::require_gates(gates, automaton.actions());
  return detail::hide_own_gates(std::move(automaton), gates);
}

/// Renames, hides and selects in models that are to be compared. Throws `InvalidArgument` for a
/// name that none of them has.
template <Scalar Number>
std::vector<Automaton<Number>> apply_view(std::vector<Automaton<Number>> models,
                                          const ViewOptions& view) {
  using Names = std::vector<std::string>;
  const auto actions = [&] { return detail::united_names(models, &Automaton<Number>::actions); };
  const auto labels = [&] { return detail::united_names(models, &Automaton<Number>::labels); };
  // A model without costs has the default structure, in which everything is free.
  const auto structures = [&] {
    return detail::united_names(models, [](const auto& model) {
      return model.structures().empty() ? Names{"cost"} : model.structures();
    });
  };
  const Names old_actions = view.rename.empty() ? Names() : actions();
  for (const auto& pair : view.rename) detail::require_known("action", pair.first, old_actions);
  for (const auto& pair : view.rename_labels) detail::require_label(pair.first, labels());
  for (const auto& pair : view.rename_structures)
    detail::require_known("cost structure", pair.first, structures());
  for (auto& model : models) model = detail::rename_own(std::move(model), view);

  if (!view.hide.empty()) detail::require_gates(view.hide, actions());
  for (const std::string& name : view.labels.value_or(Names()))
    detail::require_label(name, labels());
  for (const std::string& name : view.structures.value_or(Names()))
    detail::require_known("cost structure", name, structures());
  for (auto& model : models) model = detail::hide_and_select(std::move(model), view);
  return models;
}

/// The actions that `view` makes internal in the product of `parts`, as `minimize_composition`
/// takes them. A multi-action that only loses parts is not among them. Throws as `hide_gates` does.
template <Scalar Number>
std::vector<std::string> hidden_actions(const std::vector<Automaton<Number>>& parts,
                                        const ViewOptions& view) {
  std::vector<std::string> actions = detail::united_names(parts, &Automaton<Number>::actions);
  detail::require_gates(view.hide, actions);
  std::erase_if(actions, [&](const std::string& action) {
    return !view.hide_all && detail::visible_remainder(action, view.hide);
  });
  return actions;
}

}  // namespace cpa
