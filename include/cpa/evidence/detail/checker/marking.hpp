#pragma once

#include <algorithm>
#include <string>
#include <utility>
#include <vector>

#include <cpa/evidence/detail/checker/view.hpp>

// `weak-div` is `weak` on marked models. The checker marks them itself.

namespace cpa::detail::checker {

/// By state: whether it is in the greatest set whose states all have an internal transition to
/// states of that set with the same labels.
inline std::vector<bool> diverging(const Automaton<>& model, const std::vector<Index>& labels) {
  PhaseGraph silent(model, every_state(model), tau, [&](TransitionId step, Node from) {
    const auto branches = model.branches_of(step);
    return model.action_of(step) == tau &&
           std::all_of(branches.begin(), branches.end(),
                       [&](const auto& to) { return labels[to.target] == labels[from.first]; });
  });
  return silent.keep_endless();
}

/// A branch that changes labels goes to the door of its target, which a new action leaves. Doors
/// come after all states, in the order of theirs, so states and transitions keep their numbers.
inline Automaton<> marked(const Automaton<>& model) {
  const std::vector<Index> labels = label_classes(model);
  Assembler<Rational> out = with_names_of(model);
  const ActionId enter = out.action(unused("enter", model.actions()));
  const Index diverges = out.label(unused("diverges", model.labels()));
  const Index is_door = out.label(unused("door", model.labels()));

  std::vector<StateId> door(model.state_count(), no_state);
  for (const TransitionId step : model.transitions()) {
    for (const auto& to : model.branches_of(step)) {
      if (labels[to.target] != labels[model.source_of(step)]) door[to.target] = 0;
    }
  }
  Index count = size_of(door);
  for (StateId& number : door) number = number == no_state ? no_state : count++;

  const std::vector<bool> endless = diverging(model, labels);
  std::vector<Rational> cost(model.structures().size());
  for (const StateId state : model.states()) {
    if (endless[state]) out.add_label(diverges, state);
    for (const TransitionId step : model.transitions(state)) {
      for (const auto& [to, p] : model.branches_of(step)) {
        out.add_branch(labels[to] == labels[state] ? to : door[to], out.values().intern(p));
      }
      for (const Index i : ids_below(cost.size())) cost[i] = model.cost_of(step, i);
      out.close_transition(state, model.action_of(step), out.cost(cost));
    }
  }
  for (const StateId state : model.states()) {
    if (door[state] == no_state) continue;
    out.add_label(is_door, door[state]);
    out.add_branch(state, one_value);
    out.close_transition(door[state], enter);
  }
  for (const Index label : ids_below(model.labels().size())) {
    for (const StateId state : model.labelled(label)) {
      out.add_label(label, state);
      if (door[state] != no_state) out.add_label(label, door[state]);
    }
  }
  for (const auto& start : model.initial()) out.add_initial(start);
  return std::move(out).finish(count);
}

/// The view that all proofs about this step start from.
inline View whole_view(const DisjointUnion<>& both, Step step) {
  Automaton<> model = step == Step::weak_div ? marked(both.automaton) : both.automaton;
  const auto states = model.states();
  const std::vector<StateId> same(states.begin(), states.end());
  return {std::move(model), both.left_initial, both.right_initial, same, same};
}

inline Step step_in_view(Step step) {
  return step == Step::weak_div ? Step::weak : step;
}

}  // namespace cpa::detail::checker
