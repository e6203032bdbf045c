#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <exception>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include <cpa/io/detail/common/state_rewards.hpp>
#include <cpa/io/detail/language/explore/initial_states.hpp>
#include <cpa/io/detail/language/explore/lane.hpp>
#include <cpa/model/automaton.hpp>

namespace cpa::detail::language {

/// Numbers the targets of expansions, and writes their choices into an automaton's arrays. All ids
/// go by first use here, so none depends on which lane expanded a state.
class Recorder {
 public:
  Recorder(const Program& program, std::size_t state_limit, bool keep_deadlock_loops)
      : state_limit_(state_limit),
        keep_deadlock_loops_(keep_deadlock_loops),
        states_(program.variables.packing().bit_count()) {
    NamePool actions;
    actions.intern("tau");
    for (const Rule& rule : program.rules) action_of_.push_back(actions.intern(rule.action));
    data_.action_names = std::move(actions).names();
    data_.internal.resize(data_.action_names.size());
    data_.internal[tau] = true;
    data_.structure_names = program.structures;
    data_.costs.intern(std::vector<ValueId>(program.structures.size(), zero_value));
    state_rewards_ = data_.costs;
    data_.label_names = program.labels;
    data_.labelled.resize(program.labels.size());
  }

  [[nodiscard]] std::size_t state_limit() const { return state_limit_; }
  [[nodiscard]] const Roundings& roundings() const { return roundings_; }
  PackedTable& states() { return states_; }
  AutomatonData<Rational>& data() { return data_; }
  [[nodiscard]] const std::vector<StateId>& deadlocks() const { return deadlocks_; }
  [[nodiscard]] bool has_lost_rewards() const { return has_lost_rewards_; }
  [[nodiscard]] bool has_mixed_actions() const { return has_mixed_actions_; }
  StateRewards take_state_rewards() {
    return state_rewards_of(std::move(state_rows_), state_rewards_, data_);
  }

  /// Takes the lane's expansion, which must be of the first states that have no choices yet.
  void record(Lane& lane) {
    const Expansion& in = lane.expander.expansion();
    const StateId first_state = data_.table.state_count();
    number_targets(lane);
    Index choice = 0;
    for (const Index last_choice : in.last_choice) {
      while (choice < last_choice) choice = add_rule(lane, choice, last_choice);
      data_.table.close_state();
    }
    if (lane.fault) std::rethrow_exception(lane.fault);
    for (const CostId cost : in.state_costs)
      state_rows_.push_back(row_image(lane, cost, lane.state_cost_image, state_rewards_));
    roundings_.add(lane.expander.roundings());
    for (const auto& [label, state] : in.labelled)
      data_.labelled[label].push_back(first_state + state);
  }

 private:
  void number_targets(Lane& lane) {
    const Expansion& in = lane.expander.expansion();
    const Index count =
        in.last_choice.empty() ? 0 : in.choices[in.last_choice.back() - 1].last_branch;
    if (data_.table.all_branches.size() + count >= no_index) {
      fail({}, "a model must have fewer than 2^32 - 1 branches");
    }
    targets_.resize(count);
    constexpr Index lead = 16;
    for (Index branch = 0; branch < count; ++branch) {
      if (count - branch > lead) {
        states_.prefetch(in.branches.words(branch + lead), lane.hashes[branch + lead]);
      }
      targets_[branch] = states_.intern(in.branches.words(branch), lane.hashes[branch]);
    }
    if (states_.size() > state_limit_) refuse_states({}, state_limit_, "states");
  }

  /// Adds the choices from `first` on that have its rule, equal ones once, and gives their end.
  Index add_rule(Lane& lane, Index first, Index last_of_state) {
    const std::vector<Expansion::Choice>& choices = lane.expander.expansion().choices;
    const Index rule = choices[first].rule;
    Index last = first + 1;
    while (last < last_of_state && choices[last].rule == rule) ++last;
    if (rule == Expansion::deadlock) deadlocks_.push_back(data_.table.state_count());
    if (rule == Expansion::deadlock && !keep_deadlock_loops_) {
      has_lost_rewards_ = has_lost_rewards_ || choices[first].cost != no_cost;
      return last;
    }
    if (rule == Expansion::mixed) has_mixed_actions_ = true;

    TransitionTable& table = data_.table;
    const ActionId action = rule < Expansion::mixed ? action_of_[rule] : tau;
    const CostId cost = row_image(lane, choices[first].cost, lane.cost_image, data_.costs);
    const TransitionId first_added = table.transition_count();
    if (last - first > few) seen_.clear(last - first);
    for (Index choice = first; choice < last; ++choice) {
      const Index start = table.first_branch.back();
      const Index first_branch = choice == 0 ? 0 : choices[choice - 1].last_branch;
      for (Index branch = first_branch; branch < choices[choice].last_branch; ++branch) {
        const ValueId probability = lane.expander.expansion().branches.probability(branch);
        table.all_branches.push_back({targets_[branch], value_image(lane, probability)});
      }
      if (table.all_branches.size() > start + 1) {
        merge_stored_branches(table.all_branches, start, data_.values);
      }
      if (last - first > 1 && is_repeated(first_added, last - first > few)) {
        table.all_branches.resize(start);
      } else {
        table.close_transition(action, cost);
      }
    }
    return last;
  }

  /// Whether a transition from `first` on has the branches of the open one.
  bool is_repeated(TransitionId first, bool by_hash) {
    const TransitionTable& table = data_.table;
    const auto open = std::span(table.all_branches).subspan(table.first_branch.back());
    const auto matches = [&](Index offset) {
      const auto known = table.branches(first + offset);
      return std::equal(known.begin(), known.end(), open.begin(), open.end());
    };
    if (!by_hash) {
      const auto offsets = ids_below(table.transition_count() - first);
      return std::any_of(offsets.begin(), offsets.end(), matches);
    }
    std::uint64_t hash = 0;
    for (const auto [target, probability] : open) {
      hash = hash_combine(hash, std::uint64_t{target} << 32U | probability);
    }
    return !seen_.insert(hash, matches).second;
  }

  ValueId value_image(Lane& lane, ValueId id) {
    if (id >= lane.value_image.size()) lane.value_image.resize(id + 1, no_index);
    ValueId& image = lane.value_image[id];
    if (image == no_index) image = data_.values.intern(lane.expander.value(id));
    return image;
  }

  CostId row_image(Lane& lane, CostId id, std::vector<CostId>& image, SequencePool& rows) {
    if (id < image.size() && image[id] != no_index) return image[id];
    std::vector<ValueId> row;
    for (const ValueId value : lane.expander.costs(id)) row.push_back(value_image(lane, value));
    if (id >= image.size()) image.resize(id + 1, no_index);
    return image[id] = rows.intern(row);
  }

  static constexpr Index few = 8;  // choices, which are compared pair by pair

  std::size_t state_limit_;
  bool keep_deadlock_loops_;
  PackedTable states_;
  AutomatonData<Rational> data_;
  std::vector<ActionId> action_of_;  // by rule
  std::vector<StateId> targets_;     // by branch of the expansion
  IdTable seen_;
  Roundings roundings_;
  std::vector<StateId> deadlocks_;
  SequencePool state_rewards_;
  std::vector<CostId> state_rows_;  // by state
  bool has_lost_rewards_ = false;
  bool has_mixed_actions_ = false;
};

}  // namespace cpa::detail::language
