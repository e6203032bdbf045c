#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <utility>
#include <vector>

#include <cpa/bisim/detail/core/test_source.hpp>
#include <cpa/bisim/detail/weak/blocks.hpp>
#include <cpa/bisim/detail/weak/incoming.hpp>
#include <cpa/bisim/detail/weak/split_observer.hpp>
#include <cpa/bisim/options.hpp>

namespace cpa::detail {

/// Splits every block by the outcomes of one reward test.
///
/// A sweep for each new block is quadratic where sweeps go far. A test rewards all blocks at once,
/// each differently, and so it can tell all states apart in one go over the system. Outcomes are
/// either bounded in floating point, which is quick where that converges, or computed exactly,
/// which is quick where the numbers stay short.
template <Scalar Number>
class TestSplitter {
 public:
  TestSplitter(const System<Number>& system, const Incoming& incoming, Blocks& blocks, Costs costs,
               Monitor& monitor, OnSplit on_split, SplitObserver<Number>* observer = nullptr)
      : system_(system),
        incoming_(incoming),
        blocks_(blocks),
        monitor_(monitor),
        on_split_(std::move(on_split)),
        observer_(observer),
        // Prices of both signs may cancel, and rounding must not decide the sign of a cycle.
        may_reward_spending_((is_exact<Number> || system.structure_count() == 1) &&
                             costs == Costs::preserve && system.costs.size() > 1 && !observer),
        source_(system) {}

  /// Takes note of a transition whose targets have changed block.
  void suggest(TransitionId transition) { suggested_.push_back(transition); }

  void split(bool exact) {
    const Index round = rounds_[exact]++;
    RewardTest<Number> test = source_.rewarding(draw_rewards(round), exact);
    if (!exact && may_reward_spending_ && round % 3 == 0) source_.reward_spending(test);
    split_by(test, exact);
  }

  /// Aims at one transition, which some state of its source's block cannot answer.
  void split_like(TransitionId challenge) {
    Flags is_target(blocks_.count());
    for (const StoredBranch branch : system_.table.branches(challenge)) {
      is_target[blocks_(branch.target)] = 1;
    }
    auto test = source_.resembling(system_.table.action[challenge], std::move(is_target));
    if (may_reward_spending_ && source_.below(4) > 0) source_.reward_spending(test);
    split_by(test, false);
  }

  [[nodiscard]] bool may_reward_spending() const { return may_reward_spending_; }

  void split_by(const RewardTest<Number>& test, bool exact) {
    const TestRun<Number> run(system_, blocks_.by_state(), test, monitor_);
    TestOutcomes<Number> outcomes;
    auto bounds = exact ? run.ranks(observer_ ? &outcomes.exact : nullptr) : run.bounds(patience);
    if (!bounds) return;
    outcomes.bounds = std::move(*bounds);
    if (observer_) observer_->tested(blocks_, test, outcomes);
    std::vector<std::uint64_t> keys(system_.table.state_count());
    for (Index stage = size_of(outcomes.bounds); stage-- > 0;) {
      if (observer_) observer_->splitting_by(stage);
      for (const BlockId block : ids_below(blocks_.count())) {
        if (blocks_.size(block) == 1) continue;
        tell_apart(block, outcomes.bounds[stage], keys);
        blocks_.mark_all(block);
        on_split_(block, blocks_.split(block, [&](StateId state) { return keys[state]; }));
      }
    }
  }

 private:
  static constexpr Index patience = 24;
  static constexpr int full_reward = TestSource<Number>::full_reward;

  std::vector<int> draw_rewards(Index round) {
    if (round % 2 == 1 && !suggested_.empty()) return rewards_for_suggested();
    if (round % 6 == 0) return rewards_upstream();
    std::vector<int> reward(blocks_.count());
    for (int& share : reward) share = source_.below(full_reward);
    return reward;
  }

  /// Where much is within reach, only a few rewards leave a state anything to risk.
  std::vector<int> rewards_for_suggested() {
    std::vector<int> reward(blocks_.count());
    for (int count = 4 << source_.below(7); count > 0 && !suggested_.empty();) {
      std::swap(suggested_[static_cast<Index>(source_.below(suggested_.size()))],
                suggested_.back());
      const TransitionId transition = suggested_.back();
      suggested_.pop_back();
      const StateId source = incoming_.source[transition];
      if (blocks_.is_alone(source)) continue;
      --count;
      for (const StoredBranch branch : system_.table.branches(transition)) {
        if (blocks_(branch.target) == blocks_(source)) continue;
        reward[blocks_(branch.target)] = full_reward - source_.below(full_reward / 2);
      }
    }
    return reward;
  }

  /// A reward hides the smaller ones that lie before it. So here a block gets the more, the earlier
  /// along the internal steps all ways into it are.
  std::vector<int> rewards_upstream() {
    const Index state_count = system_.table.state_count();
    std::vector<Index> last_way_in(blocks_.count(), state_count);
    for (const StateId state : system_.table.states()) {
      if (blocks_.is_alone(state)) continue;
      for (const StoredBranch branch : system_.table.branches_from(state)) {
        Index& last = last_way_in[blocks_(branch.target)];
        last = std::min(last, incoming_.order.finish[state]);
      }
    }
    const std::uint64_t step = std::max<std::uint64_t>(1, full_reward / (state_count + 1));
    std::vector<int> reward;
    for (const Index last : last_way_in) {
      const auto share = std::uint64_t{full_reward} * (last % state_count) / (state_count + 1);
      reward.push_back(full_reward / 16 + static_cast<int>(share) + source_.below(step));
    }
    return reward;
  }

  /// Gives a block's states keys that are equal where the outcomes may be.
  void tell_apart(BlockId block, const std::vector<Interval>& outcome,
                  std::vector<std::uint64_t>& keys) {
    sorted_.assign(blocks_.members(block).begin(), blocks_.members(block).end());
    std::sort(sorted_.begin(), sorted_.end(),
              [&](StateId a, StateId b) { return outcome[a].low < outcome[b].low; });
    std::uint64_t gaps = 0;
    double highest = outcome[sorted_.front()].high;
    for (const StateId state : sorted_) {
      if (outcome[state].low > highest) ++gaps;
      highest = std::max(highest, outcome[state].high);
      keys[state] = gaps;
    }
  }

  const System<Number>& system_;
  const Incoming& incoming_;
  Blocks& blocks_;
  Monitor& monitor_;
  OnSplit on_split_;
  SplitObserver<Number>* observer_;
  bool may_reward_spending_;
  TestSource<Number> source_;
  std::array<Index, 2> rounds_{};  // with bounds, and exact
  std::vector<TransitionId> suggested_;
  std::vector<StateId> sorted_;
};

}  // namespace cpa::detail
