#pragma once

#include <algorithm>
#include <optional>
#include <utility>
#include <vector>

#include <cpa/bisim/detail/core/account.hpp>
#include <cpa/bisim/detail/preorder/preorder.hpp>

namespace cpa::detail {

/// Decides a directed relation on one system, by three methods that take turns.
///
/// The pair game is right with any defender, but it is linear only with one who guesses well. A
/// mimic does so between models of one shape, and an eager defender between those that go at
/// different paces. Tests give the quick no, and keep both from pairs that cannot hold. Which is
/// needed shows only in trying, so each gets the same work, in slices that grow.
template <Scalar Number>
class Contest {
 public:
  /// The rules' bound must relate the initial sets.
  Contest(const System<Number>& system, const typename PairGame<Number>::Rules& rules,
          const InitialSets<Number>& initial, const Context<Number>& context)
      : system_(system),
        initial_(initial),
        monitor_(context.monitor),
        size_(system.table.state_count() + system.table.all_branches.size()),
        tests_(system, rules.bound, rules.border, monitor_),
        game_(system, rules, context),
        bounds_account_(Shortcut::pair_bounds, 60 * size_, monitor_),
        exact_account_(Shortcut::pair_values, 400 * size_, monitor_) {
    game_.consult(tests_);
  }
  Contest(const Contest&) = delete;
  Contest& operator=(const Contest&) = delete;
  ~Contest() = default;

  /// Gives each method one turn. Says whether the left model is no dearer, if that is now known.
  std::optional<bool> play_round() {
    const Shortcuts& shortcuts = monitor_.shortcuts;
    const bool is_weak = game_.rules.step == Step::weak;
    const bool must_be_eager = is_weak && shortcuts.forces(Shortcut::eager_defender);
    const bool may_be_eager = must_be_eager || (is_weak && !game_.rules.has_few_pairs &&
                                                shortcuts.allows(Shortcut::eager_defender));
    run_tests(false, bounds_account_);
    if (is_exact<Number>) run_tests(true, exact_account_);
    if (may_be_eager && !tests_.cost_to_go().empty()) play(Defence::eager);
    if (!must_be_eager || tests_.cost_to_go().empty()) play(Defence::mimic);
    slice_ += slice_ / 4;
    return verdict_;
  }

  bool left_is_no_dearer() {
    while (!verdict_) play_round();
    return *verdict_;
  }

  /// For a proof: the game lists its removals, and `on_test` is told of each test.
  void record(typename PairTests<Number>::OnTest on_test) {
    game_.record_removals();
    tests_.on_test = std::move(on_test);
  }
  [[nodiscard]] PairGame<Number>& game() { return game_; }

 private:
  using Column = typename PairTests<Number>::Column;
  static constexpr Work worth_of_a_pair = 1000;

  void play(Defence defence) {
    if (verdict_) return;
    game_.defend_as(defence);
    monitor_.within(slice_, [&] { verdict_ = is_no_dearer(game_, system_.table, initial_); });
    if (verdict_ == false && game_.replay_if_given_up()) verdict_.reset();
    bounds_account_.credit(slice_);
    exact_account_.credit(slice_ / 2);
  }

  void run_tests(bool exact, Account& account) {
    while (!verdict_ && account.is_due()) {
      account.run([&] {
        const bool is_obvious = !tests_.has_asked_the_obvious(exact);
        Work worth = 0;
        for (Column& column : tests_.run_next(exact)) {
          if (leaves_a_challenger_alone(column)) verdict_ = false;
          const auto excluded = [&](auto pair) { return column.excludes(pair.first, pair.second); };
          const Index count = game_.reconsider(excluded);
          worth += worth_of_a_pair * count;
          if (count > 0 || (is_obvious && excludes_any(column))) tests_.keep(std::move(column));
        }
        return worth;
      });
    }
  }

  /// Play can lead to every state of the right model, so each needs a partner in the left one.
  bool leaves_a_challenger_alone(const Column& column) {
    if (!left_) {
      left_ = reachable_states(system_.table, initial_.left);
      right_ = reachable_states(system_.table, initial_.right);
    }
    return has_pair(column, *left_, *right_, [](double a, double b) { return a < b; });
  }
  [[nodiscard]] bool excludes_any(const Column& column) const {
    return has_pair(column, *left_, *right_, [](double a, double b) { return a > b; });
  }

  /// Whether the column excludes some right state with the left one of its block that comes
  /// `first`.
  template <class First>
  [[nodiscard]] bool has_pair(const Column& column, const ReachableStates& left,
                              const ReachableStates& right, const First& first) const {
    const Partition& blocks = game_.rules.bound;
    std::vector<StateId> defender(blocks.block_count(), no_state);
    for (const StateId state : system_.table.states()) {
      StateId& known = defender[blocks.block_of(state)];
      if (left(state) == no_state) continue;
      if (known == no_state || first(column.as_defender[state], column.as_defender[known])) {
        known = state;
      }
    }
    const auto states = system_.table.states();
    return std::any_of(states.begin(), states.end(), [&](StateId state) {
      const StateId other = defender[blocks.block_of(state)];
      return right(state) != no_state && other != no_state && column.excludes(state, other);
    });
  }

  const System<Number>& system_;
  const InitialSets<Number>& initial_;
  Monitor& monitor_;
  Work size_;  // of the system
  PairTests<Number> tests_;
  PairGame<Number> game_;
  Account bounds_account_;
  Account exact_account_;
  std::optional<ReachableStates> left_;
  std::optional<ReachableStates> right_;
  Work slice_ = 20'000 + 60 * size_;
  std::optional<bool> verdict_;
};

}  // namespace cpa::detail
