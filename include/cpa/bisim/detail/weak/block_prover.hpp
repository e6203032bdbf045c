#pragma once

#include <algorithm>
#include <cstdint>
#include <optional>
#include <utility>
#include <vector>

#include <cpa/bisim/detail/core/test_source.hpp>
#include <cpa/bisim/detail/weak/common_forms.hpp>
#include <cpa/bisim/detail/weak/incoming.hpp>
#include <cpa/bisim/detail/weak/kept_answers.hpp>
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
    Work work;  // of that one search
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
        kept_(blocks),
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
      if (!can && search(state, refusal.challenge, challenge, no_index) == Outcome::refuses)
        continue;
      answers[blocks_.offset(state)] = 1;
      states.push_back(state);
    }
    return states;
  }

  /// A test that tells the defender from the challenger, if the LP's duals give one.
  std::optional<RewardTest<Number>> objection(const Refusal& refusal, bool must_spend) {
    const Challenge<Number> challenge = lifted(refusal.challenge);
    const auto found = ObjectionSearch<Number>(system_, context_)
                           .find(refusal.defender, challenge, in_block(), must_spend);
    if (!found) return std::nullopt;
    return TestSource<Number>(system_).objecting(challenge, *found, blocks_.count());
  }

  /// The blocks whose proof ends in one that has now been split. They are forgotten.
  std::vector<BlockId> take_dependents(BlockId block) {
    return std::exchange(dependents_[block], {});
  }

 private:
  static constexpr Index first_limit = 20;
  static constexpr Index most_misses = 12;
  static constexpr Work hard_search = 20'000;
  static constexpr Work in_vain_for_each_node = 500;

  enum class Outcome : std::uint8_t { answers, refuses, undecided };

  struct Undecided {
    ChoiceId form;
    std::vector<StateId>
        defenders;  // that have yet to answer, the next one last; none before the first attempt
  };

  /// Where many searches give up, the other defenders wait for a greater limit too.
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
    if (common_forms() && common_forms_->answer(block, challenge, limit)) {
      open.defenders.clear();
      return std::nullopt;
    }
    if (open.defenders.empty()) open.defenders = open_.defenders(open.form);

    const Work start = context_.monitor.work();
    Work in_vain = 0;
    std::vector<StateId> tried;
    while (!open.defenders.empty() && in_vain < in_vain_for_each_node * limit) {
      const StateId defender = open.defenders.back();
      open.defenders.pop_back();
      const Work before = context_.monitor.work();
      const Outcome outcome = search(defender, transition, challenge, limit);
      const Work work = context_.monitor.work() - before;
      if (outcome == Outcome::refuses) return Refusal{defender, transition, work};
      if (outcome == Outcome::answers) continue;
      tried.push_back(defender);
      in_vain += work;
    }
    open.defenders.insert(open.defenders.begin(), tried.rbegin(), tried.rend());
    if (open.defenders.empty()) learn(block, challenge, context_.monitor.work() - start);
    return std::nullopt;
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

  [[nodiscard]] Matches in_block() const {
    return [this](BlockId block, StateId state) { return blocks_(state) == block; };
  }

  Outcome search(StateId defender, TransitionId transition, const Challenge<Number>& challenge,
                 Index limit) {
    if (kept_.answers(defender, transition, challenge, context_.monitor)) return Outcome::answers;
    if (limit <= kept_.nodes_in_vain(defender, transition)) return Outcome::undecided;
    if (misses_ < most_misses && common_forms()) {
      misses_ = common_forms_->answer_from(defender, challenge, limit) ? 0 : misses_ + 1;
      if (misses_ == 0) return Outcome::answers;
    }
    const Work start = context_.monitor.work();
    auto answer = search_.find(defender, challenge, in_block(), limit);
    if (!answer && !search_.gave_up()) return Outcome::refuses;
    const Work work = context_.monitor.work() - start;
    search_work_ += work;
    const Outcome outcome = answer ? Outcome::answers : Outcome::undecided;
    const Shortcuts& shortcuts = context_.monitor.shortcuts;
    if (shortcuts.allows(Shortcut::kept_answers) &&
        (work > hard_search || shortcuts.forces(Shortcut::kept_answers))) {
      kept_.keep(defender, transition, std::move(answer), search_.nodes_seen());
    }
    return outcome;
  }

  System<Number>& system_;
  const Incoming& incoming_;
  const Blocks& blocks_;
  Costs costs_;
  Context<Number> context_;
  OpenChallenges<Number> open_;
  AnswerSearch<Number> search_;
  KeptAnswers<Number> kept_;
  Choices<Number> lifter_;
  std::optional<CommonForms<Number>> common_forms_;
  std::optional<TransitionId> last_challenge_;
  Index misses_ = 0;      // the defenders in a row for whom the common forms had no answer
  Work search_work_ = 0;  // on searches that did not refuse, since the common forms were built
  std::vector<Index> heights_;
  std::vector<std::pair<Index, Index>> lowest_;   // by block: a size, and its least height then
  std::vector<std::vector<BlockId>> dependents_;  // by block
};

}  // namespace cpa::detail
