#pragma once

#include <algorithm>
#include <functional>
#include <optional>
#include <utility>
#include <vector>

#include <cpa/evidence/detail/certify/draft.hpp>
#include <cpa/evidence/detail/certify/mismatch.hpp>
#include <cpa/evidence/detail/checker/branching/form_splits.hpp>
#include <cpa/evidence/detail/checker/view.hpp>

namespace cpa::detail {

/// The partitions by which the checker's splits come to part two models that `branching` does not
/// relate. A *time* is a number of blocks, so block b is split off between the times b and b + 1.
class BranchingHistory {
 public:
  /// The splits are made in the quotient by the `classes`, and end once there is a mismatch.
  BranchingHistory(const checker::View& whole, const checker::Rules& rules,
                   std::vector<Index> classes, const InitialSets<Rational>& initial) {
    const checker::View view = checker::merged(whole, {Step::branching, std::move(classes)}, rules);
    checker::Blocks blocks(view.model, Partition(label_classes(view.model)));
    const checker::Rules on_view{view.model, rules.step, rules.costs, rules.structures,
                                 rules.monitor};
    checker::FormSplits splits(on_view, blocks);
    first_ = blocks.count();
    origin_.resize(first_);
    // Looking takes time for each state, so it is done ever more rarely.
    for (Index batch = 64; !mismatch_; batch *= 4) {
      const Index before = blocks.count();
      while (origin_.size() - before < batch) {
        const std::optional<Index> origin = splits.split_next();
        if (!origin) break;
        origin_.push_back(*origin);
      }
      last_block_ = whole.taken_from(view, blocks.by_state());
      mismatch_ = mismatch_of(Partition(last_block_), initial);
      if (!mismatch_ && blocks.count() == before) {
        throw SolverError("the engines contradict each other");
      }
    }
  }

  /// Only a last split, which takes no search. It parts two classes that the initial states would
  /// have to match. No coarser partition is stable, so their signatures differ once they are
  /// joined.
  BranchingHistory(const Partition& classes, const std::vector<Index>& labels,
                   const InitialSets<Rational>& initial)
      : is_whole_(false),
        first_(static_cast<Index>(classes.block_count())),
        origin_(first_),
        last_block_(block_numbers(classes)),
        mismatch_(found(mismatch_of(classes, initial))) {
    std::optional<Relation::Pair> alike;
    for_excluded(*mismatch_, initial, std::cref(classes), [&](StateId u, StateId v) {
      if (labels[u] == labels[v]) alike = {u, v};
    });
    if (!alike) return;
    origin_.push_back(classes.block_of(alike->first));
    std::ranges::replace(last_block_, classes.block_of(alike->second), first_);
  }

  [[nodiscard]] const proof::Mismatch& mismatch() const { return *mismatch_; }
  /// Whether only labels count at the first time.
  [[nodiscard]] bool is_whole() const { return is_whole_; }
  [[nodiscard]] Index first_time() const { return first_; }

  [[nodiscard]] Index block_at(Index time, StateId state) const {
    Index block = last_block_[state];
    while (block >= time) block = origin_[block];
    return block;
  }

  /// The last time at which two states share a block: 0 if they never do, `no_index` if they still
  /// do.
  [[nodiscard]] Index parting(StateId u, StateId v) const {
    Index time = no_index;
    for (Index a = last_block_[u], b = last_block_[v]; a != b; a = origin_[a]) {
      if (a < b) std::swap(a, b);
      if (a < first_) return 0;
      time = a;
    }
    return time;
  }

 private:
  bool is_whole_ = true;
  Index first_ = 0;
  std::vector<Index> origin_;      // by block: the one that it was split off
  std::vector<Index> last_block_;  // by state
  std::optional<proof::Mismatch> mismatch_;
};

}  // namespace cpa::detail
