#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <span>
#include <vector>

#include <cpa/bisim/detail/core/system.hpp>

namespace cpa::detail {

/// Proven bounds, in floating point, on the best expected reward of stopping after internal steps.
///
/// One bound rises from the reward of stopping at once and the other falls from the greatest
/// reward. Every step rounds outwards by more than its error, so they hold after any number of
/// passes, and slow convergence only leaves them wide. Several reward functions are done at once,
/// in lanes.
class ValueBounds {
 public:
  static constexpr std::size_t lanes = 4;
  using Lanes = std::array<double, lanes>;

  /// `order` lists the states, successors first where it can.
  template <Scalar Number>
  ValueBounds(const System<Number>& system, const std::vector<StateId>& order)
      : margin_(is_exact<Number> ? 0 : inexact_margin), bounds_(order.size()) {
    for (const StateId state : order) {
      for (const TransitionId transition : system.table.transitions(state)) {
        if (system.table.action[transition] != tau) continue;
        // A step is repeated until it leaves.
        Number leaving(0);
        for (const StoredBranch branch : system.table.branches(transition)) {
          if (branch.target != state) leaving += system.probability(branch);
        }
        if (leaving == Number(0)) continue;
        for (const StoredBranch branch : system.table.branches(transition)) {
          if (branch.target == state) continue;
          branches_.push_back(
              {branch.target, convert<double>(system.probability(branch) / leaving)});
        }
        steps_.push_back({state, size_of(branches_)});
      }
    }
  }

  /// `reward(state)` gives a value in [0, 1] for each lane. Returns the number of passes.
  template <class Reward>
  std::size_t solve(const Reward& reward) {
    rewards_.clear();
    for (StateId state = 0; state < bounds_.size(); ++state) {
      rewards_.push_back(reward(state));
      bounds_[state] = {rewards_.back(), rewards_.back()};
    }
    for (const Step step : steps_) bounds_[step.source].high.fill(1);
    std::size_t passes = 1;
    while (pass() && passes < max_passes) ++passes;
    return passes;
  }

  /// Mixes into `keys[state]`, for these states, a number that is equal where the values may be.
  void tell_apart(std::vector<StateId> states, std::vector<std::uint64_t>& keys) const {
    for (std::size_t lane = 0; lane < lanes; ++lane) {
      std::sort(states.begin(), states.end(),
                [&](StateId a, StateId b) { return bounds_[a].low[lane] < bounds_[b].low[lane]; });
      std::uint64_t gaps = 0;
      double highest = bounds_[states.front()].high[lane];
      for (const StateId state : states) {
        if (bounds_[state].low[lane] > highest + margin_) ++gaps;
        highest = std::max(highest, bounds_[state].high[lane]);
        keys[state] = hash_combine(keys[state], gaps);
      }
    }
  }

 private:
  static constexpr std::size_t max_passes = 40;
  static constexpr double inexact_margin = 1e-5;
  static constexpr double underflow = 1e-200;  // also keeps slow subnormals away

  struct Interval {
    Lanes low{};
    Lanes high{};
  };
  struct Step {
    StateId source;
    Index last_branch;
  };
  struct RoundedBranch {
    StateId target;
    double probability;
  };

  /// Says whether a bound moved by more than rounding explains.
  bool pass() {
    double moved = 0;
    Index first = 0;
    for (std::size_t at = 0; at < steps_.size();) {
      const StateId state = steps_[at].source;
      Interval best{rewards_[state], rewards_[state]};
      for (; at < steps_.size() && steps_[at].source == state; ++at) {
        improve(best, std::span(branches_).subspan(first, steps_[at].last_branch - first));
        first = steps_[at].last_branch;
      }
      Interval& known = bounds_[state];
      for (std::size_t lane = 0; lane < lanes; ++lane) {
        moved =
            std::max({moved, best.low[lane] - known.low[lane], known.high[lane] - best.high[lane]});
        known.low[lane] = std::max(known.low[lane], best.low[lane]);
        known.high[lane] = std::min(known.high[lane], best.high[lane]);
      }
    }
    return moved > 1e-14;
  }

  /// All terms are non-negative, so n of them err by a relative n + 4 units in the last place at
  /// most.
  void improve(Interval& best, std::span<const RoundedBranch> branches) const {
    Interval sum;
    for (const auto& [target, probability] : branches) {
      for (std::size_t lane = 0; lane < lanes; ++lane) {
        sum.low[lane] += probability * bounds_[target].low[lane];
        sum.high[lane] += probability * bounds_[target].high[lane];
      }
    }
    const double error =
        static_cast<double>(branches.size() + 8) * std::numeric_limits<double>::epsilon();
    for (std::size_t lane = 0; lane < lanes; ++lane) {
      best.low[lane] = std::max(best.low[lane], sum.low[lane] * (1 - error) - underflow);
      best.high[lane] = std::max(best.high[lane], sum.high[lane] * (1 + error) + underflow);
    }
  }

  double margin_;
  std::vector<Step> steps_;  // grouped by source
  std::vector<RoundedBranch> branches_;
  std::vector<Lanes> rewards_;
  std::vector<Interval> bounds_;
};

}  // namespace cpa::detail
