#pragma once

#include <algorithm>
#include <map>
#include <optional>
#include <utility>
#include <vector>

#include <cpa/bisim/detail/preorder/pair_tests.hpp>
#include <cpa/evidence/detail/certify/draft.hpp>
#include <cpa/evidence/detail/certify/test_proof.hpp>

namespace cpa::detail {

/// The tests that a directed relation was decided with, and the stages of them that are needed.
template <Scalar Number>
class Orders {
 public:
  Orders(const Draft<Number>& draft, const Partition& behaviour, const Border<Number>* border)
      : draft_(draft), behaviour_(behaviour), border_(border) {}

  void record(const RewardTest<Number>& test, const TestOutcomes<Number>& outcomes) {
    const Index stages = size_of(outcomes.bounds);
    for (const Index stage : ids_below(stages)) columns_.push_back({size_of(runs_), stage});
    runs_.push_back({test, outcomes});
  }

  /// The two must be related with costs ignored.
  [[nodiscard]] bool excludes(StateId u, StateId v) const {
    return excluding(u, v) != columns_.end();
  }

  /// A right state that one stage leaves without a partner, or `no_state`.
  [[nodiscard]] StateId orphan() {
    const std::vector<bool> is_left = draft_.view.reached_from(draft_.initial.left);
    const std::vector<bool> is_right = draft_.view.reached_from(draft_.initial.right);
    for (auto column = columns_.begin(); column != columns_.end(); ++column) {
      std::vector<StateId> best(behaviour_.block_count(), no_state);
      for (const StateId state : ids_below(is_left.size())) {
        StateId& known = best[behaviour_.block_of(state)];
        if (!is_left[state]) continue;
        if (known == no_state || bounds(*column, state).low < bounds(*column, known).low)
          known = state;
      }
      for (const StateId state : ids_below(is_right.size())) {
        const StateId defender = best[behaviour_.block_of(state)];
        if (!is_right[state] || defender == no_state || !excludes(*column, state, defender))
          continue;
        std::rotate(columns_.begin(), column, column + 1);
        return state;
      }
    }
    return no_state;
  }

  /// Keeps a stage that excludes the pair. It is tried first from now on.
  void need(StateId u, StateId v) {
    const auto column = columns_.begin() + (excluding(u, v) - columns_.cbegin());
    Run& run = runs_[column->run];
    run.stages_needed = std::max(run.stages_needed, stage_in_proof(*column) + 1);
    std::rotate(columns_.begin(), column, column + 1);
  }

  [[nodiscard]] TestStage test_that_parts(StateId u, StateId v) const {
    const auto column = excluding(u, v);
    if (column == columns_.end()) return {};
    return {&written(column->run), stage_in_proof(*column)};
  }

  /// Says whether the tests see more of the classes than their labels.
  bool write(std::vector<proof::Test>& orders) const {
    bool sees_classes = false;
    for (const Index run : ids_below(runs_.size())) {
      if (runs_[run].stages_needed == 0) continue;
      proof::Test& test = orders.emplace_back(written(run));
      test.stages.resize(runs_[run].stages_needed);
      sees_classes = sees_classes || test.stages.back().leaves || !goes_by_labels(runs_[run].test);
    }
    return sees_classes;
  }

 private:
  struct Run {
    RewardTest<Number> test;
    TestOutcomes<Number> outcomes;
    Index stages_needed = 0;
  };
  struct Column {
    Index run;
    Index stage;  // as the engine counts
  };

  [[nodiscard]] Interval bounds(Column column, Index state) const {
    return runs_[column.run].outcomes.bounds[column.stage][state];
  }
  [[nodiscard]] Index stage_in_proof(Column column) const {
    return size_of(runs_[column.run].outcomes.bounds) - 1 - column.stage;
  }
  [[nodiscard]] bool excludes(Column column, StateId u, StateId v) const {
    const Index challengers = border_ != nullptr ? draft_.system.table.state_count() : 0;
    return bounds(column, v).low > bounds(column, challengers + u).high;
  }
  [[nodiscard]] auto excluding(StateId u, StateId v) const {
    return std::find_if(columns_.begin(), columns_.end(),
                        [&](Column column) { return excludes(column, u, v); });
  }

  [[nodiscard]] bool goes_by_labels(const RewardTest<Number>& test) const {
    std::map<Index, const Number*> by_labels;
    const auto states = draft_.system.table.states();
    return std::all_of(states.begin(), states.end(), [&](StateId state) {
      const Number& charge = test.stop_charge[behaviour_.block_of(state)];
      return *by_labels.try_emplace(draft_.system.labels[state], &charge).first->second == charge;
    });
  }

  const proof::Test& written(Index id) const {
    const auto [entry, is_new] = written_.try_emplace(id);
    if (!is_new) return entry->second;
    const Run& run = runs_[id];
    std::vector<Number> floors;
    for (const StateId state : ids_below(border_ != nullptr ? behaviour_.state_count() : 0)) {
      floors.push_back(-run.test.price[0] * border_->least_cost(state));
    }
    return entry->second = test_proof(run.test, run.outcomes, block_numbers(behaviour_), floors);
  }

  const Draft<Number>& draft_;
  const Partition& behaviour_;
  const Border<Number>* border_;
  std::vector<Run> runs_;
  std::vector<Column> columns_;
  mutable std::map<Index, proof::Test> written_;  // by run
};

}  // namespace cpa::detail
