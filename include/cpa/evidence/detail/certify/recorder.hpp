#pragma once

#include <algorithm>
#include <iterator>
#include <span>
#include <utility>
#include <vector>

#include <cpa/bisim/detail/weak/split_observer.hpp>
#include <cpa/evidence/detail/certify/test_proof.hpp>

namespace cpa::detail {

/// Writes down the splits of a weak refinement as it goes, and trims them to those that are needed.
///
/// An *event* splits one block. It rests on the events that made this block, and on those that made
/// the blocks which its reason names. So in a trimmed trace all these blocks are as they were.
template <Scalar Number>
class Recorder final : public SplitObserver<Number> {
 public:
  explicit Recorder(Index state_count)
      : block_(state_count, no_index), latest_(state_count, no_index), origin_(state_count) {}

  void sweeping(const Blocks& blocks, std::span<const BlockId> targets, const Number& reward,
                const std::vector<Number>& prices) override {
    Reason& reason = begin();
    proof::Test& test = reason.split.test.emplace();
    test.prices = prices;
    for (const BlockId block : targets) {
      reason.inputs.push_back(latest_[block]);
      test.rewarded.push_back(blocks.members(block).front());
      test.rewards.push_back(reward);
    }
  }

  void swept(ActionId action, const PolicyIteration<Number>& values) override {
    std::vector<proof::Stage>& stages = reasons_.back().split.test.value().stages;
    const bool last_was_of_use = has_events() && events_.back().stage == stage_;
    if (stages.size() > 1 && !last_was_of_use) stages.pop_back();
    stage_ = size_of(stages);
    proof::Stage& stage = stages.emplace_back();
    if (action != tau) stage = {.actions = {action}, .tolls = {0}};
    stage.states = values.gaining();
    for (const StateId state : stage.states) stage.least.push_back(values.value(state));
  }

  void tested(const Blocks& blocks, const RewardTest<Number>& test,
              const TestOutcomes<Number>& outcomes) override {
    Reason& reason = begin();
    reason.needs_all = true;
    reason.split.test = test_proof(test, outcomes, blocks.by_state());
  }

  void splitting_by(Index stage) override {
    stage_ = size_of(reasons_.back().split.test.value().stages) - 1 - stage;
  }

  void refused(const Blocks& blocks, std::span<const StoredBranch> targets, TransitionId challenge,
               const std::vector<StateId>& answering) override {
    Reason& reason = begin();
    for (const StoredBranch to : targets) reason.inputs.push_back(latest_[blocks(to.target)]);
    reason.split.refusal = {challenge, answering};
  }

  void split(const Blocks& blocks, BlockId block, IdRange<> pieces) override {
    Event event{size_of(reasons_) - 1, stage_, latest_[block]};
    latest_[block] = size_of(events_);
    for (const BlockId piece : pieces) {
      latest_[piece] = size_of(events_);
      origin_[piece] = {block, size_of(events_)};
      event.parts.emplace_back(blocks.members(piece).begin(), blocks.members(piece).end());
    }
    events_.push_back(std::move(event));
  }

  void finished(const Blocks& blocks) override {
    block_.assign(blocks.by_state().begin(), blocks.by_state().end());
  }

  /// The trace must part these two states, which the refinement did.
  void need(StateId u, StateId v) {
    if (const Index event = parting(u, v); event != no_index) events_[event].is_needed = true;
  }
  void need_all() {
    for (Event& event : events_) event.is_needed = true;
  }

  /// The event that parted two states, or `no_index`. A piece is at most half of its parent, so
  /// this takes logarithmic time.
  [[nodiscard]] Index parting(StateId u, StateId v) const {
    Index event = no_index;
    for (BlockId a = block_[u], b = block_[v]; a != b;) {
      BlockId& younger = a > b ? a : b;
      event = origin_[younger].event;
      if (event == no_index) break;
      younger = origin_[younger].parent;
    }
    return event;
  }

  [[nodiscard]] TestStage test_of(Index event) const {
    const auto& test = reasons_[events_[event].reason].split.test;
    return {test ? &*test : nullptr, events_[event].stage};
  }

  /// The splits that are needed. A refusal has only its challenge and the states that answer.
  std::vector<proof::Split> trace() && {
    std::vector<bool> is_kept(reasons_.size());
    Index all_before = 0;  // this reason
    for (Index id = size_of(events_); id-- > 0;) {
      Event& event = events_[id];
      if (!event.is_needed && event.reason >= all_before) continue;
      Reason& reason = reasons_[event.reason];
      is_kept[event.reason] = true;
      if (reason.needs_all) all_before = std::max(all_before, event.reason);
      reason.inputs.push_back(event.previous);
      for (const Index input : std::exchange(reason.inputs, {})) {
        if (input != no_index) events_[input].is_needed = true;
      }
      if (!reason.split.test) continue;
      auto& parts = reason.split.test->stages[event.stage].parts;
      std::move(event.parts.begin(), event.parts.end(), std::back_inserter(parts));
    }
    std::vector<proof::Split> kept;
    for (const Index id : ids_below(reasons_.size())) {
      if (!is_kept[id]) continue;
      proof::Split& split = kept.emplace_back(std::move(reasons_[id].split));
      if (split.test) drop_idle_stages(split.test->stages);
    }
    return kept;
  }

 private:
  struct Reason {
    proof::Split split;
    std::vector<Index> inputs;  // events
    bool needs_all = false;     // of the earlier reasons' events
  };
  struct Event {
    Index reason;
    Index stage;
    Index previous;  // the event that made the block
    std::vector<std::vector<StateId>> parts{};
    bool is_needed = false;
  };
  struct Origin {
    BlockId parent = no_index;
    Index event = no_index;
  };

  [[nodiscard]] bool has_events() const {
    return !events_.empty() && events_.back().reason + 1 == reasons_.size();
  }

  Reason& begin() {
    if (!reasons_.empty() && !has_events()) reasons_.pop_back();
    return reasons_.emplace_back();
  }

  static void drop_idle_stages(std::vector<proof::Stage>& stages) {
    while (stages.back().parts.empty()) stages.pop_back();
    if (stages.back().leaves) return;
    const auto is_idle = [](const proof::Stage& stage) { return stage.parts.empty(); };
    stages.erase(std::remove_if(stages.begin() + 1, stages.end(), is_idle), stages.end());
  }

  std::vector<Reason> reasons_;
  std::vector<Event> events_;
  Index stage_ = 0;
  std::vector<BlockId> block_;  // by state, in the end
  std::vector<Index> latest_;   // by block: the event that made it as it is
  std::vector<Origin> origin_;  // by block
};

}  // namespace cpa::detail
