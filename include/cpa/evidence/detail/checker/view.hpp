#pragma once

#include <algorithm>
#include <map>
#include <set>
#include <string>
#include <tuple>
#include <utility>
#include <vector>

#include <cpa/evidence/detail/checker/forms.hpp>
#include <cpa/model/detail/label_classes.hpp>
#include <cpa/model/disjoint_union.hpp>
#include <cpa/model/partition.hpp>

namespace cpa::detail::checker {

/// The automaton that a proof speaks of: the union of the two models, or a quotient of that, in
/// which they may share states. Every state is reachable.
struct View {
  Automaton<> model;
  std::vector<Distribution<>> left_initial;
  std::vector<Distribution<>> right_initial;
  std::vector<StateId> image;   // by state of the union: its number here, or `no_state`
  std::vector<StateId> origin;  // by state: one of the union that it stands for

  [[nodiscard]] std::vector<bool> reached_from(const std::vector<Distribution<>>& starts) const {
    std::vector<bool> reached;
    for (const StateId number : reachable_states(Access::data(model).table, starts).image) {
      reached.push_back(number != no_state);
    }
    return reached;
  }

  /// By state: what `values` holds for it, by the states of another view.
  [[nodiscard]] std::vector<Index> taken_from(const View& other,
                                              const std::vector<Index>& values) const {
    std::vector<Index> own;
    own.reserve(origin.size());
    for (const StateId state : origin) own.push_back(values[other.image[state]]);
    return own;
  }
};

/// Begins an automaton with the same structures, actions and labels, under the same numbers.
inline Assembler<Rational> with_names_of(const Automaton<>& model) {
  Assembler<Rational> out(model.structures());
  for (const auto& name : model.actions()) out.action(name);
  for (const auto& name : model.labels()) out.label(name);
  return out;
}

inline std::string unused(std::string name, const std::vector<std::string>& taken) {
  while (std::count(taken.begin(), taken.end(), name) > 0) name += '\'';
  return name;
}

/// Each state goes to its `image`, or is left out. A new state has the distinct transitions of all
/// that go to it, in their order, or with `first_only` those of the first. Only the costs in
/// `structures` are kept, and none of the transitions that are `dropped`.
inline View mapped(const View& view, const std::vector<StateId>& image,
                   const std::vector<Index>& structures, bool first_only, Monitor& monitor,
                   const std::vector<bool>& dropped = {}) {
  const Automaton<>& model = view.model;
  std::vector<std::vector<StateId>> members;
  for (const StateId state : model.states()) {
    if (image[state] == no_state) continue;
    if (image[state] >= members.size()) members.resize(image[state] + 1);
    if (!first_only || members[image[state]].empty()) members[image[state]].push_back(state);
  }
  Assembler<Rational> out = with_names_of(model);
  std::vector<Rational> cost(model.structures().size());
  std::vector<StateId> origin;
  for (const StateId merged : ids_below(members.size())) {
    monitor.tick();
    origin.push_back(view.origin[members[merged].front()]);
    std::set<std::tuple<ActionId, CostId, Masses>> distinct;
    for (const StateId state : members[merged]) {
      for (const TransitionId step : model.transitions(state)) {
        if (!dropped.empty() && dropped[step]) continue;
        for (const Index i : structures) cost[i] = model.cost_of(step, i);
        const auto [form, is_new] = distinct.emplace(model.action_of(step), out.cost(cost),
                                                     by_block(model.branches_of(step), image));
        if (!is_new) continue;
        for (const auto& [to, p] : std::get<2>(*form)) out.add_branch(to, out.values().intern(p));
        out.close_transition(merged, std::get<0>(*form), std::get<1>(*form));
      }
    }
  }
  for (const Index label : ids_below(model.labels().size())) {
    for (const StateId state : model.labelled(label)) {
      if (image[state] != no_state) out.add_label(label, image[state]);
    }
  }
  const auto moved = [&](const std::vector<Distribution<>>& starts) {
    std::vector<Distribution<>> all;
    for (const auto& start : starts) {
      if (image[start[0].target] == no_state) continue;
      out.add_initial(all.emplace_back(start.mapped([&](StateId state) { return image[state]; })));
    }
    return all;
  };
  auto left = moved(view.left_initial);
  auto right = moved(view.right_initial);
  std::vector<StateId> composed = view.image;
  for (StateId& state : composed) state = state == no_state ? no_state : image[state];
  return {std::move(out).finish(members.size()), std::move(left), std::move(right),
          std::move(composed), std::move(origin)};
}

/// The right model alone, from a view in which the two share no state.
inline View right_part(const View& view, Monitor& monitor) {
  const auto all = ids_below(view.model.structures().size());
  return mapped(view, reachable_states(Access::data(view.model).table, view.right_initial).image,
                {all.begin(), all.end()}, true, monitor);
}

/// The quotient by a merge that is taken on trust. Its states are in the order of their first
/// members. States on one cycle are joined only if their labels are equal.
inline View merged(const View& view, const Merge& merge, const Rules& rules) {
  std::vector<Index> keys = merge.blocks;
  if (keys.empty()) {
    const std::vector<Index> labels = label_classes(view.model);
    std::map<std::pair<Index, Index>, Index> numbers;
    for (const StateId state : view.model.states()) {
      keys.push_back(numbers.try_emplace({merge.cycles[state], labels[state]}, size_of(numbers))
                         .first->second);
    }
  }
  const Partition blocks(keys);
  for (const StateId state : view.model.states()) keys[state] = blocks.block_of(state);
  if (merge.step != Step::branching) {
    return mapped(view, keys, rules.structures, merge.step == Step::strong, rules.monitor);
  }
  // An inert step would become a loop, which stands for Δ.
  PhaseGraph inert =
      inert_graph(rules, every_state(view.model), [&](StateId s) { return keys[s]; });
  return mapped(view, keys, rules.structures, false, rules.monitor, idle_steps(rules, inert));
}

}  // namespace cpa::detail::checker
