#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <deque>
#include <map>
#include <optional>
#include <utility>
#include <vector>

#include <cpa/bisim/detail/core/system.hpp>
#include <cpa/bisim/detail/weak/blocks.hpp>
#include <cpa/bisim/detail/weak/incoming.hpp>
#include <cpa/bisim/detail/weak/value_bounds.hpp>
#include <cpa/graph/almost_sure.hpp>
#include <cpa/lp/detail/solver_ref.hpp>

namespace cpa::detail {

/// Splits by how surely a state can get to the blocks where some challenges end.
///
/// Where internal steps form one large cycle, nothing is local, and exact values run to thousands
/// of digits. So this goes over the whole system, for 64 challenges at once, without exact numbers:
/// a bit for each says whether a weak transition ends there almost surely, and floating-point
/// bounds say how likely it is to end near some of them. That is dear, so it is done only on
/// credit: work that the local methods wasted, or splits that it made before.
template <Scalar Number>
class ReachSplitter {
 public:
  ReachSplitter(const System<Number>& system, const Incoming& incoming, Blocks& blocks,
                Monitor& monitor, OnSplit on_split)
      : system_(system),
        incoming_(incoming),
        blocks_(blocks),
        monitor_(monitor),
        on_split_(std::move(on_split)),
        is_waiting_(system.table.transition_count()) {}

  /// Takes note of a transition whose targets have changed block.
  void suggest(TransitionId transition) {
    if (is_waiting_[transition] || blocks_.is_alone(incoming_.source[transition])) return;
    is_waiting_[transition] = true;
    waiting_.push_back(transition);
  }

  /// Puts first a transition that some state is known not to answer.
  void prioritize(TransitionId transition) { waiting_.push_front(transition); }

  void add_credit(std::size_t work) { credit_ += static_cast<std::ptrdiff_t>(work); }

  /// Whether there is credit for a pass, and a question that has not been asked.
  bool is_due() {
    return !ends_in_.empty() ||
           (credit_ >= static_cast<std::ptrdiff_t>(16 * pass_work()) && choose_questions());
  }

  /// Call it when it is due.
  void split() {
    if (order_.empty()) {
      order_.resize(system_.table.state_count());
      for (const StateId state : system_.table.states())
        order_[incoming_.order.finish[state]] = state;
      bounds_.emplace(system_, order_);
    }
    std::vector<Bits> goal(order_.size());
    for (const auto& [block, bits] : ends_in_) {
      for (const StateId state : blocks_.members(block)) goal[state] = bits;
    }
    std::vector<Bits> sure = surely_reaching(goal);
    const Bits internal = std::exchange(with_action_[tau], 0);
    if (with_action_.size() > 1) {
      const std::vector<Bits> acting = surely_reaching(able_to_act(sure));
      for (const StateId state : order_) sure[state] = (sure[state] & internal) | acting[state];
    }

    ends_in_.clear();
    split_blocks([](BlockId) {}, sure);
    if (rounds_to_skip_ > 0) {
      --rounds_to_skip_;
    } else {
      split_by_bounds(goal);
    }
  }

 private:
  using Bits = std::uint64_t;
  static constexpr std::size_t worth_of_a_split = 1000;
  static constexpr Index longest_backoff = 15;
  static constexpr Bits all = ~Bits{0};

  /// In the units of a sweep, where a step takes about eight times as long.
  [[nodiscard]] std::size_t pass_work() const {
    return 1 + (system_.table.state_count() + system_.table.all_branches.size()) / 8;
  }

  /// Splits each block by the keys that `prepare` leaves, and returns what that was worth.
  template <class Prepare>
  std::size_t split_blocks(const Prepare& prepare, const std::vector<Bits>& keys) {
    const Index before = blocks_.count();
    for (const BlockId block : ids_below(before)) {
      if (blocks_.size(block) == 1) continue;
      prepare(block);
      blocks_.mark_all(block);
      on_split_(block, blocks_.split(block, [&](StateId state) { return keys[state]; }));
    }
    const std::size_t worth = (blocks_.count() - before) * worth_of_a_split;
    add_credit(worth);
    return worth;
  }

  /// Bounds take far longer than bits, so they pause for longer each time that they do not pay.
  void split_by_bounds(const std::vector<Bits>& goal) {
    const std::size_t work =
        2 * pass_work() * bounds_->solve([&](StateId state) { return rewards(goal[state]); });
    credit_ -= static_cast<std::ptrdiff_t>(work);
    std::vector<Bits> keys(order_.size());
    const auto tell_apart = [&](BlockId block) {
      bounds_->tell_apart({blocks_.members(block).begin(), blocks_.members(block).end()}, keys);
    };
    backoff_ =
        split_blocks(tell_apart, keys) >= work ? 0 : std::min(2 * backoff_ + 1, longest_backoff);
    rounds_to_skip_ = backoff_;
  }

  /// Each lane rewards the ends of some of the questions, and each kind of end differently.
  static ValueBounds::Lanes rewards(Bits ends) {
    ValueBounds::Lanes reward{};
    for (std::size_t lane = 0; lane < reward.size(); ++lane) {
      const Bits own = ends & Bits{0x1111111111111111} << lane;
      if (own != 0) reward[lane] = 1 - static_cast<double>(scramble(own) % 1024) / 2048;
    }
    return reward;
  }

  bool choose_questions() {
    if (waiting_.empty()) return false;
    with_action_ = {{tau, 0}};
    free_ = 0;
    Bits bit = 1;
    std::vector<Index> question;
    for (; bit != 0 && !waiting_.empty(); waiting_.pop_front()) {
      const TransitionId transition = waiting_.front();
      is_waiting_[transition] = false;
      const BlockId home = blocks_(incoming_.source[transition]);
      const ActionId action = system_.table.action[transition];
      const bool free = system_.table.cost[transition] == no_cost;
      question.clear();
      for (const StoredBranch branch : system_.table.branches(transition)) {
        if (action != tau || blocks_(branch.target) != home)
          question.push_back(blocks_(branch.target));
      }
      if (question.empty() || blocks_.size(home) == 1) continue;
      std::sort(question.begin(), question.end());
      question.erase(std::unique(question.begin(), question.end()), question.end());
      const std::size_t targets = question.size();
      // Blocks only shrink, so their sizes tell whether the question is still the same.
      for (const Index i : ids_below(targets)) question.push_back(blocks_.size(question[i]));
      question.insert(question.end(), {action, free ? 1U : 0U});
      if (const Index known = asked_.size(); asked_.intern(question) != known) continue;
      for (const Index i : ids_below(targets)) ends_in_[question[i]] |= bit;
      with_action_[action] |= bit;
      if (free) free_ |= bit;
      bit <<= 1U;
    }
    return bit != 1;
  }

  [[nodiscard]] Bits affordable(TransitionId transition) const {
    return system_.table.cost[transition] == no_cost ? all : ~free_;
  }

  [[nodiscard]] std::vector<Bits> able_to_act(const std::vector<Bits>& sure) const {
    std::vector<Bits> able(order_.size());
    for (const TransitionId transition : ids_below(system_.table.transition_count())) {
      const auto asked = with_action_.find(system_.table.action[transition]);
      if (asked == with_action_.end()) continue;
      Bits bits = asked->second & affordable(transition);
      for (const StoredBranch branch : system_.table.branches(transition))
        bits &= sure[branch.target];
      able[incoming_.source[transition]] |= bits;
    }
    return able;
  }

  std::vector<Bits> surely_reaching(const std::vector<Bits>& goal) {
    monitor_.poll();
    const ChoiceGraph& graph = incoming_.graph;
    std::vector<Bits> usable;
    for (const ChoiceId choice : graph.choices())
      usable.push_back(affordable(graph.transition(choice)));
    auto region = almost_surely_reaching(graph, incoming_.internal, goal, std::move(usable));
    credit_ -= static_cast<std::ptrdiff_t>(2 * pass_work() + region.work / 4);
    return std::move(region.nodes);
  }

  const System<Number>& system_;
  const Incoming& incoming_;
  Blocks& blocks_;
  Monitor& monitor_;
  OnSplit on_split_;
  std::ptrdiff_t credit_ = 0;
  std::deque<TransitionId> waiting_;
  std::vector<bool> is_waiting_;
  SequencePool asked_;
  std::optional<ValueBounds> bounds_;
  Index backoff_ = 0;
  Index rounds_to_skip_ = 0;
  std::vector<StateId> order_;  // successors first

  // The current questions.
  std::map<BlockId, Bits> ends_in_;
  std::map<ActionId, Bits> with_action_;
  Bits free_ = 0;  // those that allow no cost
};

}  // namespace cpa::detail
