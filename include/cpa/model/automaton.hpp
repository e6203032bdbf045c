#pragma once

#include <algorithm>
#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include <cpa/model/detail/names.hpp>
#include <cpa/model/detail/state_names.hpp>
#include <cpa/model/detail/transition_table.hpp>
#include <cpa/model/distribution.hpp>
#include <cpa/model/ids.hpp>

namespace cpa {
namespace detail {

template <Scalar Number>
struct AutomatonData {
  TransitionTable table;
  ValuePool<Number> values;
  SequencePool costs;  // by CostId: one value for each structure
  std::vector<std::string> structure_names;
  StateNames state_names;
  std::vector<std::string> action_names;
  std::vector<bool> internal;  // by action
  std::vector<std::string> label_names;
  std::vector<std::vector<StateId>> labelled;  // by label, ascending
  std::vector<Distribution<Number>> initial;
};

/// The library's own way to the flat arrays, which are no part of the public interface.
struct Access {
  template <class Model>
  static auto& data(Model& automaton) {
    return automaton.data_;
  }
  template <class Model, class Data>
  static Model make(Data data) {
    return Model(std::move(data));
  }
};

}  // namespace detail

/// A cost probabilistic automaton: an MDP with actions, state labels and any number of cost
/// structures. It is an immutable value; `AutomatonBuilder` and the readers make one.
///
/// Transitions are numbered by source, and within a source in the order they were added. Members
/// that take an id expect a valid one; members that take a name throw `InvalidArgument` otherwise.
template <detail::CheckedScalar Number = Rational>
class Automaton {
 public:
  using number_type = Number;

  [[nodiscard]] std::size_t state_count() const { return data_.table.state_count(); }
  [[nodiscard]] std::size_t transition_count() const { return data_.table.transition_count(); }
  [[nodiscard]] std::size_t branch_count() const { return data_.table.all_branches.size(); }

  /// The set of initial distributions. Most models have one, and it is sure of one state.
  [[nodiscard]] const std::vector<Distribution<Number>>& initial() const { return data_.initial; }

  /// A range of all state ids.
  [[nodiscard]] auto states() const { return data_.table.states(); }
  [[nodiscard]] std::string state_name(StateId state) const { return data_.state_names[state]; }
  /// The state with this name. Takes linear time.
  [[nodiscard]] StateId state(std::string_view name) const {
    const StateId found = data_.state_names.find(name, state_count());
    if (found == no_state) data_.state_names.refuse(name, state_count());
    return found;
  }

  /// The names of the actions, by id. An action need not have a transition.
  [[nodiscard]] const std::vector<std::string>& actions() const { return data_.action_names; }
  [[nodiscard]] ActionId action(std::string_view name) const {
    return require("action", actions(), name);
  }
  [[nodiscard]] bool is_internal(ActionId action) const { return data_.internal[action]; }

  /// The names of the cost structures, by position. Without any, everything costs 0.
  [[nodiscard]] const std::vector<std::string>& structures() const { return data_.structure_names; }
  [[nodiscard]] std::size_t structure(std::string_view name) const {
    return require("cost structure", structures(), name);
  }

  /// The names of the state labels, by position.
  [[nodiscard]] const std::vector<std::string>& labels() const { return data_.label_names; }
  [[nodiscard]] std::size_t label(std::string_view name) const {
    return require("label", labels(), name);
  }
  /// The states that carry a label, ascending.
  [[nodiscard]] const std::vector<StateId>& labelled(std::size_t label) const {
    return data_.labelled[label];
  }

  /// A range of all transition ids, or of those that leave one state.
  [[nodiscard]] auto transitions() const { return detail::ids_below(transition_count()); }
  [[nodiscard]] auto transitions(StateId state) const { return data_.table.transitions(state); }

  [[nodiscard]] StateId source_of(TransitionId transition) const {
    return data_.table.source(transition);
  }
  [[nodiscard]] ActionId action_of(TransitionId transition) const {
    return data_.table.action[transition];
  }
  /// A range of `Branch` values with ascending targets, valid while the automaton is.
  [[nodiscard]] auto branches_of(TransitionId transition) const {
    const auto& first = data_.table.first_branch;
    return detail::IdRange<BranchAt>(first[transition], first[transition + 1], {&data_});
  }
  [[nodiscard]] Distribution<Number> target_of(TransitionId transition) const {
    const auto branches = branches_of(transition);
    return Distribution<Number>(std::vector<Branch<Number>>(branches.begin(), branches.end()));
  }
  /// The cost in one structure; 0 if the automaton has none.
  [[nodiscard]] const Number& cost_of(TransitionId transition, std::size_t structure = 0) const {
    if (structures().empty()) return data_.values[detail::zero_value];
    return data_.values[data_.costs[data_.table.cost[transition]][structure]];
  }

 private:
  friend detail::Access;

  struct BranchAt {
    const detail::AutomatonData<Number>* data = nullptr;
    Branch<Number> operator()(detail::Index position) const {
      const detail::StoredBranch branch = data->table.all_branches[position];
      return {branch.target, data->values[branch.probability]};
    }
  };

  explicit Automaton(detail::AutomatonData<Number> data) : data_(std::move(data)) {}

  static detail::Index require(const char* kind, const std::vector<std::string>& names,
                               std::string_view name) {
    const detail::Index position = detail::position_of(names, name);
    if (position == detail::no_index) detail::refuse_unknown(kind, name, names);
    return position;
  }

  detail::AutomatonData<Number> data_;
};

namespace detail {

/// The action as the relations see it: every internal one is `tau`.
template <Scalar Number>
ActionId observed(const Automaton<Number>& automaton, ActionId action) {
  return automaton.is_internal(action) ? tau : action;
}

}  // namespace detail
}  // namespace cpa
