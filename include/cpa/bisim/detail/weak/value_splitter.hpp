#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <map>
#include <span>
#include <utility>
#include <vector>

#include <cpa/bisim/detail/core/system.hpp>
#include <cpa/bisim/detail/weak/blocks.hpp>
#include <cpa/bisim/detail/weak/incoming.hpp>
#include <cpa/bisim/detail/weak/split_observer.hpp>
#include <cpa/graph/exact_choices.hpp>
#include <cpa/graph/policy_iteration.hpp>

namespace cpa::detail {

/// Splits what is surely different.
///
/// Reward stopping in some blocks, and put a price on cost. The best expected gain of a weak
/// transition, internal or with a given action, is then the same for weakly bisimilar states. One
/// sweep gives it for all states at once, and every block is split by it. A sweep that grows too
/// large is abandoned, which loses nothing but a shortcut. Sweeps are in exact numbers for any
/// type.
template <Scalar Number>
class ValueSplitter {
 public:
  /// Up to this size, a search for each state of a block is cheaper than a sweep.
  static constexpr Index small_block = 4;

  /// What a sweep may spend on so many states.
  static Work usual_budget(std::size_t states) { return 10'000 + 300 * states; }

  ValueSplitter(const System<Number>& system, const Incoming& incoming, Blocks& blocks,
                Monitor& monitor, OnSplit on_split, SplitObserver<Number>* observer = nullptr)
      : system_(system),
        incoming_(incoming),
        blocks_(blocks),
        monitor_(monitor),
        on_split_(std::move(on_split)),
        observer_(observer),
        exact_{incoming.graph, system.values},
        stopping_(
            exact_.graph, incoming.internal, incoming.order, exact_.values,
            [this](ChoiceId choice) { return price(incoming_.graph.transition(choice)); },
            monitor) {
    // Unequal weights, so that costs which only trade places between structures still differ.
    for (const Index i : ids_below(system.structure_count())) {
      prices_.emplace_back(static_cast<int>(2 * i + 1));
    }
    for (const CostId cost : ids_below(system.costs.size())) {
      Exact total(0);
      for (const Index i : ids_below(system.structure_count())) {
        total += prices_[i] * exact_.fraction(system.values[system.costs[cost][i]]);
      }
      if (sign(total) > 0 && (sign(least_cost_) == 0 || total < least_cost_)) least_cost_ = total;
      total_cost_.push_back(std::move(total));
    }
  }

  /// Aims at the transitions into one block, if they leave a block that is not small.
  void split_towards(BlockId target) {
    Focus focus;
    for (const StateId state : blocks_.members(target)) {
      incoming_.for_each(state, [&](TransitionId step) {
        const bool stays = blocks_(incoming_.source[step]) == target;
        if (!stays || system_.table.action[step] != tau) consider(focus, step, state);
      });
    }
    if (focus.largest_block <= small_block) return;
    sweep(std::array{target}, focus, usual_budget(blocks_.size(target) + focus.largest_block));
  }

  /// Aims at one transition, which some state of its source's block cannot answer.
  void split_towards_targets(TransitionId challenge, Work budget) {
    Focus focus;
    std::vector<BlockId> targets;
    for (const StoredBranch branch : system_.table.branches(challenge)) {
      consider(focus, challenge, branch.target);
      const bool stays = blocks_(branch.target) == blocks_(incoming_.source[challenge]);
      if (!stays || system_.table.action[challenge] != tau)
        targets.push_back(blocks_(branch.target));
    }
    std::sort(targets.begin(), targets.end());
    targets.erase(std::unique(targets.begin(), targets.end()), targets.end());
    sweep(targets, focus, budget);
  }

 private:
  using Exact = typename ExactChoices<Number>::Exact;
  using Rewards = typename PolicyIteration<Exact>::Rewards;

  struct Focus {
    Index largest_block = 0;
    Exact reward{0};  // enough that each transition aimed at gains something
  };

  [[nodiscard]] const Exact& price(TransitionId transition) const {
    return total_cost_[system_.table.cost[transition]];
  }

  void consider(Focus& focus, TransitionId transition, StateId target) const {
    const Index size = blocks_.size(blocks_(incoming_.source[transition]));
    if (size == 1) return;
    focus.largest_block = std::max(focus.largest_block, size);
    if (system_.table.cost[transition] == no_cost) return;
    const auto branches = system_.table.branches(transition);
    const auto branch = std::partition_point(branches.begin(), branches.end(),
                                             [&](StoredBranch b) { return b.target < target; });
    focus.reward =
        std::max(focus.reward, price(transition) / exact_.fraction(system_.probability(*branch)));
  }

  void sweep(std::span<const BlockId> targets, const Focus& focus, Work budget) {
    std::size_t size = 0;
    for (const BlockId block : targets) size += blocks_.size(block);
    if (10 * size > budget) return;
    const Exact reward = sign(least_cost_) == 0 ? Exact(1) : focus.reward + least_cost_;
    Rewards rewards;
    for (const BlockId block : targets) {
      for (const StateId state : blocks_.members(block)) rewards.emplace_back(state, reward);
    }
    if (!monitor_.within(budget, [&] { stopping_.stop_optimally(rewards); })) return;
    if constexpr (is_exact<Number>) {
      if (observer_) observer_->sweeping(blocks_, targets, reward, prices_);
    }
    split_by_value(tau, reward);

    std::vector<TransitionId> visible;
    for (const StateId state : stopping_.gaining()) {
      visible.insert(visible.end(), incoming_.visible[state].begin(),
                     incoming_.visible[state].end());
    }
    monitor_.spend(4 * stopping_.gaining().size() + 20 * visible.size());
    std::sort(visible.begin(), visible.end());
    visible.erase(std::unique(visible.begin(), visible.end()), visible.end());
    std::map<ActionId, Rewards> by_action;
    for (const TransitionId step : visible) {
      Exact gain = -price(step);
      for (const auto& [next, p] : system_.table.branches(step)) {
        if (stopping_.value(next) == Exact(0)) continue;
        gain += exact_.fraction(system_.values[p]) * stopping_.value(next);
      }
      by_action[system_.table.action[step]].emplace_back(incoming_.source[step], std::move(gain));
    }
    monitor_.within(budget + usual_budget(visible.size()), [&] {
      for (const auto& [action, gains] : by_action) {
        stopping_.stop_optimally(gains);
        split_by_value(action, reward);
      }
    });
  }

  void split_by_value(ActionId action, const Exact& reward) {
    std::map<Exact, std::uint64_t> band;
    if constexpr (is_exact<Number>) {
      if (observer_) observer_->swept(action, stopping_);
    } else {
      // Differences within the tolerance add up along a sweep, so values must be far apart to
      // count.
      band = bands(reward * convert<Exact>(ScalarTraits<Number>::tolerance * 10'000));
    }
    const auto key = [&](StateId state) {
      if constexpr (is_exact<Number>) {
        return hash_value(stopping_.value(state));  // a collision only splits less
      } else {
        return band.at(stopping_.value(state));
      }
    };
    touched_.clear();
    for (const StateId state : stopping_.gaining()) {
      if ((is_exact<Number> || key(state) > 0) && blocks_.mark(state)) {
        touched_.push_back(blocks_(state));
      }
    }
    for (const BlockId block : touched_) {
      on_split_(block, blocks_.split(block, key));
    }
  }

  /// Numbers the values upwards from 0, with a new number after each gap that is wider than this.
  [[nodiscard]] std::map<Exact, std::uint64_t> bands(const Exact& gap) const {
    std::map<Exact, std::uint64_t> band;
    for (const StateId state : stopping_.gaining()) band.emplace(stopping_.value(state), 0);
    Exact previous(0);
    std::uint64_t count = 0;
    for (auto& [value, number] : band) {
      if (previous + gap < value) ++count;
      number = count;
      previous = value;
    }
    return band;
  }

  const System<Number>& system_;
  const Incoming& incoming_;
  Blocks& blocks_;
  Monitor& monitor_;
  OnSplit on_split_;
  SplitObserver<Number>* observer_;
  ExactChoices<Number> exact_;  // the internal steps
  PolicyIteration<Exact> stopping_;
  std::vector<Exact> prices_;      // by structure
  std::vector<Exact> total_cost_;  // by CostId
  Exact least_cost_{0};            // the least positive one
  std::vector<BlockId> touched_;
};

}  // namespace cpa::detail
