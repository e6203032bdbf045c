#pragma once

#include <algorithm>
#include <string>
#include <vector>

#include <cpa/bisim/options.hpp>
#include <cpa/io/options.hpp>
#include <cpa/model/disjoint_union.hpp>

namespace cpa {

namespace detail {

template <Scalar Number>
bool has_visible_transition(const Automaton<Number>& model) {
  const auto all = model.transitions();
  return std::any_of(all.begin(), all.end(),
                     [&](TransitionId id) { return !model.is_internal(model.action_of(id)); });
}

/// The hints that blame the file of `own`.
template <Scalar Number>
void add_format_hints(const std::string& side, const Automaton<Number>& own, const Origin& origin,
                      const Automaton<Number>& other, const Options& options,
                      std::vector<std::string>& hints) {
  const auto hint = [&](const std::string& cause, const std::string& option) {
    hints.push_back("the " + side + " model " + cause + "; try " + option);
  };
  const bool with_costs = options.costs != Costs::ignore;
  const auto seen = [&](StateId state) {
    const TransitionId loop = own.transitions(state)[0];
    return options.step != Step::weak || !own.is_internal(own.action_of(loop)) ||
           (with_costs && Access::data(own).table.cost[loop] != no_cost);
  };
  const auto states = other.states();
  if (std::any_of(origin.deadlock_loops.begin(), origin.deadlock_loops.end(), seen) &&
      std::any_of(states.begin(), states.end(),
                  [&](StateId state) { return other.transitions(state).empty(); })) {
    hint("has the self-loops that PRISM and Storm give to deadlocks", "--drop-deadlock-loops");
  }

  NamePool visible_there;
  for (const ActionId action : ids_below(other.actions().size())) {
    if (!other.is_internal(action)) visible_there.intern(other.actions()[action]);
  }
  std::vector<std::string> hidden_here;
  for (const ActionId action : ids_below(own.actions().size())) {
    const std::string& name = own.actions()[action];
    const bool visible = visible_there.find(name) != no_index;
    if (own.is_internal(action) && visible) hidden_here.push_back(name);
    if (origin.format == Format::aut && name == "i" && !own.is_internal(action) && !visible) {
      hint("has the action 'i', which is internal to CADP", "--cadp or --hide i");
    }
  }
  if (!hidden_here.empty()) {
    hint("alone has " + list_names(hidden_here) + " as internal",
         hidden_here.size() == 1 && is_identifier(hidden_here[0]) ? "--hide " + hidden_here[0]
                                                                  : "--hide with those names");
  }

  if (origin.format == Format::aut) {
    const auto& labelled = Access::data(other).labelled;
    if (std::any_of(labelled.begin(), labelled.end(), [](auto& set) { return !set.empty(); })) {
      hint("is an .aut file, which has no state labels", "--no-labels");
    }
    if (with_costs && has_costs(other))
      hint("is an .aut file, which has no costs", "--costs ignore");
  } else if (origin.format != Format::cpa && own.actions().size() == 1 &&
             has_visible_transition(other)) {
    hint("names no actions, so all its choices are internal", "--hide-all");
  }
}

}  // namespace detail

/// Why two models may be unrelated only by the habits of their files' formats, each with the
/// command's option to try. `ReadOptions::origin` gives the origins.
template <Scalar Number>
std::vector<std::string> format_hints(const Automaton<Number>& left, const Origin& left_origin,
                                      const Automaton<Number>& right, const Origin& right_origin,
                                      const Options& options = {}) {
  std::vector<std::string> hints;
  detail::add_format_hints("left", left, left_origin, right, options, hints);
  detail::add_format_hints("right", right, right_origin, left, options, hints);
  return hints;
}

}  // namespace cpa
