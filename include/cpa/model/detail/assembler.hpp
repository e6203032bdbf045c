#pragma once

#include <algorithm>
#include <cstddef>
#include <numeric>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include <cpa/model/automaton.hpp>

namespace cpa::detail {

/// Sorts, and drops repeats.
inline std::vector<StateId>& make_set(std::vector<StateId>& states) {
  if (!std::is_sorted(states.begin(), states.end())) std::sort(states.begin(), states.end());
  states.erase(std::unique(states.begin(), states.end()), states.end());
  return states;
}

inline void require_distinct_structures(const std::vector<std::string>& structures) {
  NamePool names;
  for (const Index i : ids_below(structures.size())) {
    if (names.intern(structures[i]) == i) continue;
    throw InvalidArgument("two cost structures are named '" + structures[i] + "'");
  }
}

[[noreturn]] inline void refuse_transition(std::string_view source, std::string_view action,
                                           const Error& cause) {
  throw InvalidArgument("in the '" + std::string(action) + "' transition of state '" +
                        std::string(source) + "': " + cause.what());
}

/// Puts an automaton together from numbered states and interned values, straight into its arrays.
/// The caller checks that distributions sum to 1, since only it can say where one does not.
template <Scalar Number>
class Assembler {
 public:
  explicit Assembler(std::vector<std::string> structures = {}) {
    require_distinct_structures(structures);
    row_.assign(structures.size(), zero_value);
    data_.costs.intern(row_);
    data_.structure_names = std::move(structures);
    declare_checked("tau", true);
  }

  [[nodiscard]] std::size_t structure_count() const { return data_.structure_names.size(); }
  ValuePool<Number>& values() { return data_.values; }

  /// Throws unless a user's costs are one for each structure, or none.
  void check_costs(const std::vector<Number>& costs) const {
    if (!costs.empty() && costs.size() != structure_count()) {
      throw InvalidArgument(std::to_string(costs.size()) + " costs are given for " +
                            std::to_string(structure_count()) + " cost structures");
    }
    for (const Number& cost : costs) {
      if (!same(cost, cost)) throw InvalidArgument("a cost must be finite");
    }
  }

  /// The id of a vector with one cost for each structure, or with none if all are 0.
  CostId cost(std::span<const Number> costs) {
    if (costs.empty()) return no_cost;
    for (const Index i : ids_below(row_.size())) row_[i] = data_.values.intern(costs[i]);
    return data_.costs.intern(row_);
  }

  /// A new name is an external action.
  ActionId action(std::string_view name) {
    const ActionId id = actions_.intern(name);
    data_.internal.resize(actions_.size());
    return id;
  }
  void declare(ActionId action, bool internal) { data_.internal[action] = internal; }
  /// For a user's declarations, which may contradict each other.
  void declare_checked(std::string_view name, bool internal) {
    const ActionId id = action(name);
    declared_.resize(actions_.size());
    if (declared_[id] && data_.internal[id] != internal) {
      throw InvalidArgument("the action '" + std::string(name) +
                            "' cannot be both internal and external");
    }
    declared_[id] = true;
    declare(id, internal);
  }

  Index label(std::string_view name) {
    const Index id = labels_.intern(name);
    data_.labelled.resize(labels_.size());
    return id;
  }
  void add_label(Index label, StateId state) { data_.labelled[label].push_back(state); }

  void add_initial(Distribution<Number> start) {
    std::uint64_t hash = 0;
    for (const auto& branch : start) hash = hash_combine(hash, branch.target);
    const auto known = [&](Index id) { return data_.initial[id] == start; };
    if (initial_.insert(hash, known).second) data_.initial.push_back(std::move(start));
  }

  void reserve(std::size_t states, std::size_t transitions, std::size_t branches) {
    data_.table.reserve(states, transitions, branches);
  }

  /// Adds a branch to the transition that `close_transition` will make.
  void add_branch(StateId target, ValueId probability) {
    data_.table.all_branches.push_back({target, probability});
  }

  /// Sources may come in any order, but ascending ones need no sort at the end.
  void close_transition(StateId source, ActionId action, CostId cost = no_cost) {
    TransitionTable& table = data_.table;
    if (table.all_branches.size() >= no_index) {
      throw InvalidArgument("a model must have fewer than 2^32 - 1 branches");
    }
    merge_stored_branches(table.all_branches, table.first_branch.back(), data_.values);
    if (sources_.empty() && source >= table.state_count()) {
      table.first_transition.resize(std::size_t{source} + 1, table.transition_count());
    } else {
      if (sources_.empty()) list_sources();
      sources_.push_back(source);
    }
    table.close_transition(action, cost);
  }

  template <class Branches>
  void add_transition(StateId source, ActionId action, const Branches& target,
                      CostId cost = no_cost) {
    for (const Branch<Number>& branch : target) {
      add_branch(branch.target, data_.values.intern(branch.probability));
    }
    close_transition(source, action, cost);
  }

  /// `state_count` must exceed every state given so far. Without names, states go by number.
  Automaton<Number> finish(std::size_t state_count, StateNames state_names = {}) && {
    if (data_.initial.empty()) throw InvalidArgument("the model has no initial state");
    if (sources_.empty()) {
      data_.table.first_transition.resize(state_count + 1, data_.table.transition_count());
    } else {
      group_by_source(state_count);
    }
    for (auto& states : data_.labelled) make_set(states);
    data_.state_names = std::move(state_names);
    data_.action_names = std::move(actions_).names();
    data_.label_names = std::move(labels_).names();
    return Access::make<Automaton<Number>>(std::move(data_));
  }

 private:
  void list_sources() {
    data_.table.close_state();
    for (const StateId state : data_.table.states()) {
      sources_.resize(data_.table.first_transition[state + 1], state);
    }
  }

  void group_by_source(std::size_t state_count) {
    const TransitionTable old = std::exchange(data_.table, {});
    TransitionTable& table = data_.table;
    table.reserve(state_count, old.transition_count(), old.all_branches.size());
    auto& first = table.first_transition;
    first.assign(state_count + 1, 0);
    for (const StateId source : sources_) ++first[source];
    std::partial_sum(first.begin(), first.end(), first.begin());
    std::vector<TransitionId> order(sources_.size());
    for (Index i = size_of(sources_); i-- > 0;) order[--first[sources_[i]]] = i;
    for (const TransitionId transition : order) {
      for (const StoredBranch branch : old.branches(transition))
        table.all_branches.push_back(branch);
      table.close_transition(old.action[transition], old.cost[transition]);
    }
  }

  AutomatonData<Number> data_;
  NamePool actions_;
  std::vector<bool> declared_;  // by action
  NamePool labels_;
  IdTable initial_;
  std::vector<StateId> sources_;  // by transition; empty for as long as sources ascend
  std::vector<ValueId> row_;
};

}  // namespace cpa::detail
