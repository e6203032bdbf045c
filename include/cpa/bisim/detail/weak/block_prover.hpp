#pragma once

#include <algorithm>
#include <cstdint>
#include <optional>
#include <utility>
#include <vector>

#include <cpa/bisim/detail/weak/common_forms.hpp>
#include <cpa/bisim/detail/weak/incoming.hpp>
#include <cpa/graph/heights.hpp>

namespace cpa::detail {

/// The paper's FindSplit and Refine for one block, with as few searches as will do. Nothing here
/// changes the blocks, so any call may be abandoned.
template <Scalar Number>
class BlockProver {
 public:
  struct Refusal {
    StateId defender;
    TransitionId challenge;
  };

  BlockProver(System<Number>& system, const Incoming& incoming, const Blocks& blocks, Costs costs,
              const Context<Number>& context)
      : system_(system),
        incoming_(incoming),
        blocks_(blocks),
        costs_(costs),
        context_(context),
        open_(system, blocks, costs),
        search_(system, Step::weak, costs, context),
        lifter_(system.values),
        heights_(heights(incoming.graph, incoming.internal)),
        dependents_(system.table.state_count()) {}

  /// Nothing if every state answers every transition of the block. One refusal is enough, and some
  /// show much sooner than others, so all the searches are deepened together.
  std::optional<Refusal> find_refusal(BlockId block) {
    open_.examine(block);
    context_.monitor.spend(Work{10} * blocks_.size(block));
    std::vector<Undecided> undecided;
    for (const ChoiceId form : ids_below(open_.challenges().size())) {
      if (!open_.is_common(form)) undecided.push_back({form, {}});
    }
    for (Index limit = first_limit; !undecided.empty(); limit = std::min(limit, no_index / 8) * 8) {
      for (Undecided& open : undecided) {
        if (const auto refusal = attempt(block, open, limit)) return refusal;
      }
      std::erase_if(undecided, [](const Undecided& open) { return open.defenders.empty(); });
    }
    return std::nullopt;
  }

  /// One transition of each form in the last block examined.
  [[nodiscard]] const std::vector<TransitionId>& challenges() const { return open_.challenges(); }

  /// The one that `find_refusal` was at when it ended, or was abandoned.
  [[nodiscard]] std::optional<TransitionId> last_challenge() const { return last_challenge_; }

  /// The states of the last block examined that answer a challenge. One that has an inert step to
  /// states that all answer needs no search.
  std::vector<StateId> answering(const Refusal& refusal) {
    const BlockId block = blocks_(refusal.defender);
    const Challenge<Number> challenge = lifted(refusal.challenge);
    misses_ = 0;
    Flags answers(blocks_.size(block));
    const auto known_to_answer = [&](StoredBranch branch) {
      return blocks_(branch.target) == block && answers[blocks_.offset(branch.target)] != 0;
    };
    std::vector<StateId> states;
    for (const StateId state : open_.bottom_up()) {
      if (state == refusal.defender) continue;
      bool can = state == incoming_.source[refusal.challenge];
      for (const TransitionId step : system_.table.transitions(state)) {
        const auto branches = system_.table.branches(step);
        can = can || (system_.is_free_internal(step) &&
                      std::all_of(branches.begin(), branches.end(), known_to_answer));
      }
      if (!can && search(state, challenge, no_index) == Outcome::refuses) continue;
      answers[blocks_.offset(state)] = 1;
      states.push_back(state);
    }
    return states;
  }

  /// The blocks whose proof ends in one that has now been split. They are forgotten.
  std::vector<BlockId> take_dependents(BlockId block) {
    return std::exchange(dependents_[block], {});
  }

 private:
  static constexpr Index first_limit = 20;
  static constexpr Index most_misses = 12;

  enum class Outcome : std::uint8_t { answers, refuses, undecided };

  struct Undecided {
    ChoiceId form;
    std::vector<StateId> defenders;  // whose search gave up
  };

  std::optional<Refusal> attempt(BlockId block, Undecided& open, Index limit) {
    const TransitionId transition = open_.challenges()[open.form];
    last_challenge_ = transition;
    misses_ = 0;
    const Challenge<Number> challenge = lifted(transition);
    // An answer may end anywhere in these blocks, so it lasts only until one is split.
    for (const auto& wanted : challenge.targets) {
      auto& dependents = dependents_[wanted.target];
      if (dependents.empty() || dependents.back() != block) dependents.push_back(block);
    }
    const std::vector<StateId> earlier = std::exchange(open.defenders, {});
    if (common_forms() && common_forms_->answer(block, challenge, limit)) return std::nullopt;

    const Work start = context_.monitor.work();
    std::optional<Refusal> refusal;
    const auto answers = [&](StateId defender) {
      const Outcome outcome = search(defender, challenge, limit);
      if (outcome == Outcome::refuses) refusal = {defender, transition};
      if (outcome == Outcome::undecided) open.defenders.push_back(defender);
      return !refusal;
    };
    const bool all = earlier.empty() ? open_.for_defenders(open.form, answers)
                                     : std::all_of(earlier.begin(), earlier.end(), answers);
    if (all && open.defenders.empty()) learn(block, challenge, context_.monitor.work() - start);
    return refusal;
  }

  /// Keeps a proof that took longer than keeping it does.
  void learn(BlockId block, const Challenge<Number>& challenge, Work spent) {
    const bool is_forced = context_.monitor.shortcuts.forces(Shortcut::common_forms);
    if (common_forms() && (is_forced || spent > 20 * common_forms_->size())) {
      common_forms_->learn(block, challenge);
    }
  }

  /// Builds them if the searches since the last split have cost as much.
  bool common_forms() {
    const Shortcuts& shortcuts = context_.monitor.shortcuts;
    if (common_forms_ && common_forms_->block_count() == blocks_.count()) return true;
    const Work price = 300 * (blocks_.by_state().size() + system_.table.all_branches.size());
    if (!shortcuts.allows(Shortcut::common_forms) ||
        (search_work_ < price && !shortcuts.forces(Shortcut::common_forms))) {
      return false;
    }
    common_forms_.emplace(system_, blocks_, costs_, context_);
    search_work_ = 0;
    return true;
  }

  Challenge<Number> lifted(TransitionId transition) {
    Challenge<Number> challenge = challenge_of(
        system_, transition, lifter_.lift(system_.table.branches(transition), blocks_));
    Index least = no_index;
    for (const auto& wanted : challenge.targets) {
      least = std::min(least, least_height(wanted.target));
    }
    if (least > 0) challenge.is_dead_end = [this, least](StateId s) { return heights_[s] < least; };
    return challenge;
  }

  /// Blocks only shrink, so an old value is still a bound.
  Index least_height(BlockId block) {
    lowest_.resize(blocks_.count(), {no_index, 0});
    auto& [size, height] = lowest_[block];
    if (blocks_.size(block) < size - size / 8) {
      size = blocks_.size(block);
      height = no_index;
      for (const StateId state : blocks_.members(block)) height = std::min(height, heights_[state]);
    }
    return height;
  }

  Outcome search(StateId defender, const Challenge<Number>& challenge, Index limit) {
    if (misses_ < most_misses && common_forms()) {
      misses_ = common_forms_->answer_from(defender, challenge, limit) ? 0 : misses_ + 1;
      if (misses_ == 0) return Outcome::answers;
    }
    const Work start = context_.monitor.work();
    const auto in_block = [&](BlockId block, StateId state) { return blocks_(state) == block; };
    const bool answers = search_.find(defender, challenge, in_block, limit).has_value();
    if (!answers && !search_.gave_up()) return Outcome::refuses;
    search_work_ += context_.monitor.work() - start;
    return answers ? Outcome::answers : Outcome::undecided;
  }

  System<Number>& system_;
  const Incoming& incoming_;
  const Blocks& blocks_;
  Costs costs_;
  Context<Number> context_;
  OpenChallenges<Number> open_;
  AnswerSearch<Number> search_;
  Choices<Number> lifter_;
  std::optional<CommonForms<Number>> common_forms_;
  std::optional<TransitionId> last_challenge_;
  Index misses_ = 0;      // the defenders in a row for whom they did not answer this challenge
  Work search_work_ = 0;  // on searches that did not refuse, since the common ones were found
  std::vector<Index> heights_;
  std::vector<std::pair<Index, Index>> lowest_;   // by block: a size, and its least height then
  std::vector<std::vector<BlockId>> dependents_;  // by block
};

}  // namespace cpa::detail
