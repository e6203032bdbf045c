#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <functional>
#include <optional>
#include <set>
#include <utility>
#include <vector>

#include <cpa/bisim/detail/core/test_source.hpp>
#include <cpa/bisim/detail/preorder/border.hpp>
#include <cpa/model/partition.hpp>

namespace cpa::detail {

/// The outcomes of some reward tests. A defender can be charged no more than its challenger, so one
/// test rules out what a game would find only after trying every pair of a large block.
///
/// Weak `minor` sends the challenger on to the border, so there the challenger's outcomes are those
/// of a copy of the system that does so by itself.
template <Scalar Number>
class PairTests {
 public:
  /// By state: bounds in one stage of one test.
  struct Column {
    std::vector<double> as_defender;    // from below
    std::vector<double> as_challenger;  // from above

    [[nodiscard]] bool excludes(StateId challenger, StateId defender) const {
      return as_defender[defender] > as_challenger[challenger];
    }
  };

  PairTests(const System<Number>& system, const Partition& bound, const Border<Number>* border,
            Monitor& monitor)
      : system_(system), bound_(bound), border_(border), monitor_(monitor), source_(system) {}

  [[nodiscard]] bool excludes(StateId challenger, StateId defender) const {
    return std::any_of(columns_.begin(), columns_.end(),
                       [&](const Column& column) { return column.excludes(challenger, defender); });
  }

  /// By state: a guess at what it has yet to pay before anything is seen. It only guides, and is
  /// empty before the first test.
  [[nodiscard]] const std::vector<double>& cost_to_go() const { return cost_to_go_; }

  /// The columns of the next test. The first ones ask what users would: the cost of doing anything
  /// visible, and of reaching each of a few labels.
  std::vector<Column> run_next(bool exact) {
    if (blocks_.empty()) prepare();
    const Index round = rounds_[exact];
    // Bounds may have been too wide to tell, so every other test asks again, and for longer.
    const Index obvious = size_of(goals_) + 1;
    const bool repeats = !exact && round >= obvious && round % 2 == 0;
    const RewardTest<Number> test = draw(repeats ? round / 2 % obvious : round, exact);
    const Index patience = first_patience << (repeats ? std::min(2 + round / obvious, 12U) : 0);
    const TestRun<Number> run(both_ ? *both_ : system_, blocks_, test, monitor_, surcharge_);
    TestOutcomes<Number> all;
    const auto outcomes = exact ? run.ranks(on_test ? &all.exact : nullptr) : run.bounds(patience);
    ++rounds_[exact];
    if (!outcomes) return {};
    if (on_test) {
      all.bounds = *outcomes;
      on_test(test, all);
    }
    const Index challengers = both_ ? system_.table.state_count() : 0;
    std::vector<Column> columns;
    for (const std::vector<Interval>& stage : *outcomes) {
      Column& column = columns.emplace_back();
      for (const StateId state : system_.table.states()) {
        column.as_defender.push_back(stage[state].low);
        column.as_challenger.push_back(stage[challengers + state].high);
      }
    }
    if (round == 0 && !exact) cost_to_go_ = columns.front().as_defender;
    return columns;
  }

  /// Whether the tests to come are drawn at random.
  [[nodiscard]] bool has_asked_the_obvious(bool exact) const {
    return rounds_[exact] > goals_.size();
  }

  void keep(Column column) {
    if (columns_.size() < most_columns) columns_.push_back(std::move(column));
  }

  /// Told of each test, if it is set.
  using OnTest = std::function<void(const RewardTest<Number>&, const TestOutcomes<Number>&)>;
  OnTest on_test;

 private:
  static constexpr Index first_patience = 24;
  static constexpr std::size_t most_columns = 32;
  static constexpr std::size_t most_goals = 3;

  void prepare() {
    const std::set<Index> labels(system_.labels.begin(), system_.labels.end());
    if (labels.size() > 1) goals_.assign(labels.rbegin(), labels.rend());
    goals_.resize(std::min(goals_.size(), most_goals));
    if (border_ != nullptr) add_challenger_copy();
    for (int copy = both_ ? 2 : 1; copy > 0; --copy) {
      for (const StateId state : system_.table.states()) blocks_.push_back(bound_.block_of(state));
    }
  }

  RewardTest<Number> draw(Index round, bool exact) {
    const auto block_count = static_cast<Index>(bound_.block_count());
    if (round == 0) return source_.leaving(block_count);
    if (round <= goals_.size()) {
      Flags is_goal(block_count);
      for (const StateId state : system_.table.states()) {
        if (system_.labels[state] == goals_[round - 1]) is_goal[bound_.block_of(state)] = 1;
      }
      return source_.reaching(is_goal);
    }
    std::vector<int> reward(block_count);
    for (int& share : reward) share = source_.below(TestSource<Number>::full_reward);
    return source_.rewarding(reward, exact);
  }

  /// Where the defender may choose among the cheapest ways, the copy only pays for one and stops.
  void add_challenger_copy() {
    const Index count = system_.table.state_count();
    System<Number>& both = both_.emplace(system_);
    const auto copy = [&](TransitionId transition) {
      both.table.append(system_.table, transition, [&](StateId state) { return count + state; });
    };
    surcharge_.assign(count, Number(0));
    for (const StateId state : system_.table.states()) {
      surcharge_.push_back(border_->least_cost(state));
      if (border_->contains(state) || !border_->is_surely_reached(state)) {
        for (const TransitionId transition : system_.table.transitions(state)) copy(transition);
      } else if (const auto way = border_->sole_cheapest_step(state)) {
        copy(*way);
      } else if (border_->exit(state) != state) {
        both.table.all_branches.push_back({count + border_->exit(state), one_value});
        const std::array cost{both.values.intern(border_->least_cost(state))};
        both.table.close_transition(tau, both.costs.intern(cost));
      }
      both.table.close_state();
    }
  }

  const System<Number>& system_;
  const Partition& bound_;
  const Border<Number>* border_;
  Monitor& monitor_;
  TestSource<Number> source_;
  std::optional<System<Number>> both_;  // the system, and then the challenger's copy
  std::vector<Number> surcharge_;       // by state of both
  std::vector<BlockId> blocks_;         // by state of both
  std::vector<Index> goals_;            // sets of labels
  std::array<Index, 2> rounds_{};       // with bounds, and exact
  std::vector<Column> columns_;
  std::vector<double> cost_to_go_;
};

}  // namespace cpa::detail
