#pragma once

#include <algorithm>
#include <functional>
#include <map>
#include <optional>
#include <queue>
#include <utility>
#include <vector>

#include <cpa/bisim/detail/core/account.hpp>
#include <cpa/bisim/detail/weak/block_prover.hpp>
#include <cpa/bisim/detail/weak/first_differences.hpp>
#include <cpa/bisim/detail/weak/rank_splitter.hpp>
#include <cpa/bisim/detail/weak/reach_splitter.hpp>
#include <cpa/bisim/detail/weak/test_splitter.hpp>
#include <cpa/bisim/detail/weak/value_splitter.hpp>

namespace cpa::detail {

/// Says whether a partition on the way already tells the caller enough.
using IsEnough = std::function<bool(const Partition&)>;

/// Partition refinement for the weak equivalences.
///
/// One LP for each state and challenge stops at a few hundred states, so the two halves of the
/// paper's FindSplit are done apart. Sweeps of values split blocks wholesale, each aimed at a block
/// that has just appeared. When they have nothing left to do, or do not pay, a block is proved, and
/// a refusal splits it. Both are local, and mostly cheap. What they spend beyond the worth of their
/// splits is credit for the methods that go over the whole system.
///
/// Invariant: every split is by a property that bisimilar states share. At the end every block is
/// proved against the final partition. So the result is exact however the methods took turns.
template <Scalar Number>
class WeakRefinement {
 public:
  WeakRefinement(System<Number>& system, Costs costs, const Context<Number>& context,
                 SplitObserver<Number>* observer = nullptr)
      : monitor_(context.monitor),
        table_(system.table),
        observer_(observer),
        incoming_(system.table),
        blocks_(Partition(system.labels)),
        by_value_(system, incoming_, blocks_, monitor_, on_split(), observer),
        by_rank_(system, incoming_, blocks_, monitor_, on_split()),
        by_reach_(system, incoming_, blocks_, monitor_, on_split()),
        by_test_(system, incoming_, blocks_, costs, monitor_, on_split(), observer),
        prover_(system, incoming_, blocks_, costs, context),
        size_(system.table.state_count() + system.table.all_branches.size()),
        rank_account_(Shortcut::ranking, 30 * size_, monitor_),
        reach_account_(Shortcut::sure_reachability, 60 * size_, monitor_),
        bounds_account_(Shortcut::value_bounds, 60 * size_, monitor_),
        aimed_account_(Shortcut::aimed_tests, 60 * size_, monitor_),
        exact_account_(Shortcut::exact_values, 800 * size_, monitor_),
        is_unproved_(system.table.state_count()),
        attempts_(system.table.state_count()) {
    for (const BlockId block : ids_below(blocks_.count())) note_new(block);
    if (!observer_) split_by_first_differences(system, costs);
    rank_account_.credit(30 * size_);
  }

  Partition run(const IsEnough& is_enough = {}) && {
    while (!(is_enough && is_enough(partition())) && advance()) {
    }
    if (observer_) observer_->finished(blocks_);
    return partition();
  }

  /// Refines for about as long as it takes to go over the system. False once all is proved.
  bool advance() {
    const Work pause =
        monitor_.work() + (monitor_.shortcuts.forces(Shortcut::early_exit) ? 0 : 100 * size_);
    while (!unproved_.empty()) {
      monitor_.tick(blocks_.count());
      if (is_exact<Number> && !observer_ && rank_account_.is_due()) {
        run_on(rank_account_, [&] { by_rank_.split(); });
      } else if (!observer_ && reach_account_.is_due() && by_reach_.has_questions()) {
        run_on(reach_account_, [&] { by_reach_.split(); });
      } else if (put_off_ && aimed_account_.is_due()) {
        run_on(aimed_account_, [&] { by_test_.split_like(*put_off_); });
      } else if (bounds_account_.is_due()) {
        run_on(bounds_account_, [&] { by_test_.split(false); });
      } else if (is_exact<Number> && exact_account_.is_due()) {
        run_on(exact_account_, [&] { by_test_.split(true); });
      } else {
        work_locally();
      }
      if (may_pause() && monitor_.work() >= pause) break;
    }
    return !unproved_.empty();
  }

  /// A guess at the work of the next `advance`, if that goes back to a proof that was put off.
  [[nodiscard]] Work next_effort() const {
    return attempts_[unproved_.top().second] == 0 ? 0 : 4 * unproved_.top().first;
  }
  [[nodiscard]] Partition partition() const { return blocks_.partition(); }

 private:
  using Refusal = typename BlockProver<Number>::Refusal;
  /// Small blocks go first: they are cheap, and often split the large ones for nothing.
  using Queue = std::priority_queue<std::pair<Work, BlockId>, std::vector<std::pair<Work, BlockId>>,
                                    std::greater<>>;
  static constexpr Work for_a_block = 20;  // progress, beside one unit for each of its states
  static constexpr Work fair_price = 20;   // of a unit; local work within it earns no credit

  static BlockId pop(Queue& queue) {
    const BlockId block = queue.top().second;
    queue.pop();
    return block;
  }

  OnSplit on_split() {
    return [this](BlockId block, IdRange<> pieces) { note_split(block, pieces); };
  }

  void split_by_first_differences(const System<Number>& system, Costs costs) {
    if (!monitor_.shortcuts.allows(Shortcut::first_differences)) return;
    const auto split_by = [&](const auto& keys) {
      split_all(blocks_, [&](StateId state) { return keys[state]; }, on_split());
    };
    split_by(last_actions(table_, incoming_));
    if (is_exact<Number> && costs == Costs::preserve) split_by(ways_to_spend(system, incoming_));
  }

  [[nodiscard]] bool may_pause() const { return monitor_.shortcuts.allows(Shortcut::early_exit); }

  /// The work of a method, and its progress: mostly the number of new blocks.
  struct Yield {
    Work work = 0;
    Work progress = 0;

    [[nodiscard]] Work price() const { return work / (progress + for_a_block); }
    /// What is older than `memory` fades.
    void add(Yield more, Work memory) {
      if (work > memory) *this = {work / 2, progress / 2};
      *this = {work + more.work, progress + more.progress};
    }
  };

  template <class Method>
  Yield measure(const Method& method) {
    const Index before = blocks_.count();
    const Work start = monitor_.work();
    method();
    Yield yield{monitor_.work() - start};
    for (const BlockId piece : IdRange<>(before, blocks_.count())) {
      yield.progress += for_a_block + blocks_.size(piece);
    }
    return yield;
  }

  /// The method saves what the best of the others has lately needed for as much progress.
  template <class Method>
  void run_on(Account& account, const Method& method) {
    last_price_.erase(&account);
    Work price = local_.price() + fair_price;
    for (const auto& other : last_price_) price = std::min(price, 2 * other.second + fair_price);
    account.run([&] {
      const Yield yield = measure(method);
      last_price_[&account] = yield.price();
      return yield.progress * price;
    });
  }

  /// Every split brings new targets, so sweeps that split nothing could keep proofs waiting for
  /// long.
  [[nodiscard]] bool is_turn_of_proofs() const {
    return targets_.empty() || (attempts_[unproved_.top().second] == 0 &&
                                sweep_excess_ > 100 * size_ + proof_excess_ / 8);
  }

  void work_locally() {
    const bool proves = is_turn_of_proofs();
    const Yield yield = measure([&] {
      if (proves) {
        prove(pop(unproved_));
      } else {
        by_value_.split_towards(pop(targets_));
      }
    });
    local_.add(yield, 200 * size_);
    const auto beyond_worth = [&](Work work) {
      return work - std::min(work, fair_price * yield.progress);
    };
    const Work excess = beyond_worth(yield.work);
    if (proves) {
      proof_excess_ += excess;
    } else {
      sweep_excess_ = beyond_worth(sweep_excess_ + yield.work);
    }
    for (Account* account :
         {&rank_account_, &reach_account_, &aimed_account_, &bounds_account_, &exact_account_}) {
      account->credit(excess);
    }
  }

  /// For a transition that may now tell its source from others.
  void suggest(TransitionId transition) {
    if (blocks_.is_alone(incoming_.source[transition])) return;
    by_reach_.suggest(transition);
    by_test_.suggest(transition);
  }

  void note_new(BlockId block) {
    if (monitor_.shortcuts.allows(Shortcut::local_sweeps)) {
      targets_.emplace(blocks_.size(block), block);
    }
    mark_unproved(block);
    for (const StateId state : blocks_.members(block)) {
      incoming_.for_each(state, [&](TransitionId step) {
        mark_unproved(blocks_(incoming_.source[step]));
        suggest(step);
      });
    }
  }

  [[nodiscard]] Work budget_to_prove(BlockId block) const {
    const Work first = 100 * size_ + 10 * ValueSplitter<Number>::usual_budget(blocks_.size(block));
    return std::min(first << std::min(2U * attempts_[block], 24U), unlimited_work);
  }

  void mark_unproved(BlockId block) {
    if (is_unproved_[block] || blocks_.size(block) == 1) return;
    is_unproved_[block] = true;
    unproved_.emplace(budget_to_prove(block), block);
  }

  void note_split(BlockId block, IdRange<> pieces) {
    if (pieces.empty()) return;
    if (observer_) observer_->split(blocks_, block, pieces);
    attempts_[block] /= 2;
    mark_unproved(block);
    for (const BlockId dependent : prover_.take_dependents(block)) mark_unproved(dependent);
    for (const BlockId piece : pieces) note_new(piece);
  }

  /// A proof that takes too long is put off, and the other methods aim at what held it up.
  void prove(BlockId block) {
    is_unproved_[block] = false;
    if (blocks_.size(block) == 1) return;
    const Work budget = budget_to_prove(block);
    const Work start = monitor_.work();
    std::optional<Refusal> refusal;
    if (monitor_.within(budget, [&] { refusal = prover_.find_refusal(block); })) {
      if (!refusal) return;
      mark_unproved(block);
      for (const TransitionId challenge : prover_.challenges()) suggest(challenge);
      const Work spent = monitor_.work() - start;
      if (splits_by_sweep(block, *refusal,
                          std::min(budget / 16, spent / 4 * blocks_.size(block))) ||
          splits_exactly(block, *refusal, budget)) {
        return;
      }
      put_off_ = refusal->challenge;
    }
    ++attempts_[block];
    if (!put_off_) {
      put_off_ = prover_.last_challenge();
      if (put_off_) by_reach_.prioritize(*put_off_);
    }
    mark_unproved(block);
  }

  /// The sweep stands in for Refine, which would repeat the search for each state.
  bool splits_by_sweep(BlockId block, const Refusal& refusal, Work budget) {
    if (blocks_.size(block) <= ValueSplitter<Number>::small_block ||
        !monitor_.shortcuts.allows(Shortcut::local_sweeps)) {
      return false;
    }
    by_reach_.prioritize(refusal.challenge);
    const Index before = blocks_.count();
    by_value_.split_towards_targets(refusal.challenge, budget);
    return blocks_.count() > before;
  }

  /// By Refine, unless that costs more than a test of the whole system would.
  bool splits_exactly(BlockId block, const Refusal& refusal, Work budget) {
    const auto refines_within = [&](Work most) {
      return monitor_.within(most, [&] { refine(block, refusal); });
    };
    const Shortcuts& shortcuts = monitor_.shortcuts;
    const bool is_forced = shortcuts.forces(Shortcut::objections);
    const Work price = 200 * size_ + 4 * refusal.work;
    if (!shortcuts.allows(Shortcut::objections)) return refines_within(budget);
    if (!is_forced && refusal.work * (blocks_.size(block) - 2) < price && refines_within(price))
      return true;
    const Index before = blocks_.count();
    monitor_.within(is_forced ? unlimited_work : 4 * budget, [&] {
      const auto test = prover_.objection(refusal, by_test_.may_reward_spending());
      if (test) by_test_.split_by(*test, false);
      if (test && is_exact<Number> && blocks_.count() == before) by_test_.split_by(*test, true);
    });
    return blocks_.count() > before || refines_within(budget);
  }

  void refine(BlockId block, const Refusal& refusal) {
    const TransitionId challenge = refusal.challenge;
    const std::vector<StateId> answering = prover_.answering(refusal);
    if (observer_) observer_->refused(blocks_, table_.branches(challenge), challenge, answering);
    for (const StateId state : answering) blocks_.mark(state);
    put_off_.reset();
    note_split(block, blocks_.split(block, [](StateId) { return 0U; }));
  }

  Monitor& monitor_;
  const TransitionTable& table_;
  SplitObserver<Number>* observer_;
  Incoming incoming_;
  Blocks blocks_;
  ValueSplitter<Number> by_value_;
  RankSplitter<Number> by_rank_;
  ReachSplitter<Number> by_reach_;
  TestSplitter<Number> by_test_;
  BlockProver<Number> prover_;
  Work size_;  // of the system
  Account rank_account_;
  Account reach_account_;
  Account bounds_account_;
  Account aimed_account_;
  Account exact_account_;
  std::optional<TransitionId> put_off_;  // the challenge of a proof or a Refine that took too long
  Yield local_;
  std::map<const Account*, Work> last_price_;
  Work sweep_excess_ = 0;  // their work beyond the worth of their splits
  Work proof_excess_ = 0;
  Queue targets_;  // blocks that no sweep has been aimed at
  Queue unproved_;
  std::vector<bool> is_unproved_;
  std::vector<std::uint8_t> attempts_;  // by block: the proofs that were put off
};

}  // namespace cpa::detail
