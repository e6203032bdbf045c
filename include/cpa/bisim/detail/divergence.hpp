#pragma once

#include <algorithm>
#include <string>
#include <utility>
#include <vector>

#include <cpa/bisim/options.hpp>
#include <cpa/graph/choice_graph.hpp>
#include <cpa/model/detail/label_classes.hpp>
#include <cpa/model/disjoint_union.hpp>

// `weak-div` is `weak` on marked models, so it needs no engine of its own. Marking is linear.
//
// A state diverges if it lies in a set of states with equal labels, each of which has an internal
// transition wholly inside that set; it gets an extra label. A branch that changes labels is sent
// to a door in front of its target, which only a new visible action leaves. So an answer can change
// labels only in its last step. Two doors are related exactly when the states behind them are.

namespace cpa::detail {

/// By state: whether it diverges.
template <Scalar Number>
Flags diverging_states(const Automaton<Number>& automaton) {
  const TransitionTable& table = Access::data(automaton).table;
  const std::vector<Index> labels = label_classes(automaton);
  const ChoiceGraph silent(table, [&](StateId state, TransitionId step) {
    const auto branches = table.branches(step);
    const auto is_alike = [&](StoredBranch to) { return labels[to.target] == labels[state]; };
    return automaton.is_internal(table.action[step]) &&
           std::all_of(branches.begin(), branches.end(), is_alike);
  });
  std::vector<Index> choices_left;
  std::vector<StateId> stuck;
  for (const StateId state : table.states()) {
    choices_left.push_back(size_of(silent.choices(state)));
    if (choices_left.back() == 0) stuck.push_back(state);
  }
  const Adjacency predecessors = silent.predecessors();
  Flags diverges(table.state_count(), 1);
  Flags is_lost(silent.choice_count());
  breadth_first(table.state_count(), std::move(stuck), [&](StateId state, const auto& visit) {
    diverges[state] = 0;
    for (const ChoiceId choice : predecessors[state]) {
      const StateId source = silent.source(choice);
      if (std::exchange(is_lost[choice], 1) == 0 && --choices_left[source] == 0) visit(source);
    }
  });
  return diverges;
}

/// For each state a number that is equal for those that look alike: in their labels, and under
/// `weak-div` in whether they diverge.
template <Scalar Number>
std::vector<Index> appearances(const Automaton<Number>& automaton, Step step) {
  std::vector<Index> classes = label_classes(automaton);
  if (step != Step::weak_div) return classes;
  const Flags diverges = diverging_states(automaton);
  for (const StateId state : automaton.states()) {
    classes[state] = 2 * classes[state] + diverges[state];
  }
  return classes;
}

/// Where a model's states are in its marked form. They keep their order, and a door comes right
/// after its state.
struct Marking {
  std::vector<StateId> image;   // by state
  std::vector<StateId> origin;  // by marked state: the state that it is, or is the door of

  [[nodiscard]] bool is_door(StateId marked) const { return image[origin[marked]] != marked; }
};

template <Scalar Number>
struct Marked : Marking {
  Automaton<Number> automaton;

  /// A state's transitions keep their order.
  [[nodiscard]] TransitionId image_of(const Automaton<Number>& model, TransitionId step) const {
    const StateId source = model.source_of(step);
    return automaton.transitions(image[source])[step - model.transitions(source)[0]];
  }
};

inline std::string unused_name(std::string name, const std::vector<std::string>& taken) {
  while (position_of(taken, name) != no_index) name += '\'';
  return name;
}

template <Scalar Number>
Marked<Number> mark_divergence(const Automaton<Number>& model) {
  const TransitionTable& table = Access::data(model).table;
  const std::vector<Index> labels = label_classes(model);
  Flags has_door(table.state_count());
  for (const StateId state : table.states()) {
    for (const StoredBranch branch : table.branches_from(state)) {
      if (labels[branch.target] != labels[state]) has_door[branch.target] = 1;
    }
  }
  Marking marking;
  for (const StateId state : table.states()) {
    marking.image.push_back(size_of(marking.origin));
    marking.origin.insert(marking.origin.end(), 1U + has_door[state], state);
  }
  const auto image = [&](StateId state) { return marking.image[state]; };
  const auto door = [&](StateId state) { return has_door[state] ? image(state) + 1 : no_state; };

  Assembler<Number> out(model.structures());
  const std::size_t doors = marking.origin.size() - model.state_count();
  out.reserve(marking.origin.size(), model.transition_count() + doors,
              model.branch_count() + doors);
  Copier<Number> copier(model, out);
  copier.copy_initial(image);
  copier.copy_labels(image);
  copier.copy_labels(door);
  const ActionId enter = out.action(unused_name("enter", model.actions()));
  const Index door_mark = out.label(unused_name("door", model.labels()));
  const Index divergence_mark = out.label(unused_name("diverges", model.labels()));
  const Flags diverges = diverging_states(model);
  for (const StateId state : table.states()) {
    if (diverges[state] != 0) out.add_label(divergence_mark, image(state));
    for (const TransitionId step : table.transitions(state)) {
      copier.copy_transition(step, image(state), [&](StateId target) {
        return labels[target] == labels[state] ? image(target) : door(target);
      });
    }
    if (has_door[state] == 0) continue;
    out.add_label(door_mark, door(state));
    out.add_branch(image(state), one_value);
    out.close_transition(door(state), enter);
  }
  Automaton<Number> marked = std::move(out).finish(marking.origin.size());
  return {std::move(marking), std::move(marked)};
}

/// The two models of a union, marked.
template <Scalar Number>
DisjointUnion<Number> mark_divergence(DisjointUnion<Number> both) {
  Marked<Number> marked = mark_divergence(both.automaton);
  const auto image = [&](StateId state) { return state == no_state ? state : marked.image[state]; };
  both.automaton = std::move(marked.automaton);
  both.first_right = image(both.first_right);
  for (auto* side : {&both.from_left, &both.from_right}) {
    for (StateId& state : *side) state = image(state);
  }
  for (auto* side : {&both.left_initial, &both.right_initial}) {
    for (auto& start : *side) start = start.mapped(image);
  }
  return both;
}

/// The relation that is asked for, as it is decided on marked models.
inline Options on_marked(Options options) {
  options.step = Step::weak;
  return options;
}

}  // namespace cpa::detail
