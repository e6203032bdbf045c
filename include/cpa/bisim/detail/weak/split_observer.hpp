#pragma once

#include <span>
#include <vector>

#include <cpa/bisim/detail/core/reward_test.hpp>
#include <cpa/bisim/detail/weak/blocks.hpp>

namespace cpa::detail {

/// Hears each reason of a weak refinement, and then the splits that follow from it. Some shortcuts
/// have no proof, and do not run while anybody listens: the first differences, `RankSplitter`,
/// `ReachSplitter`, and negative prices.
template <Scalar Number>
class SplitObserver {
 public:
  virtual ~SplitObserver() = default;

  /// A sweep begins, with a price for each structure.
  virtual void sweeping(const Blocks& blocks, std::span<const BlockId> targets,
                        const Number& reward, const std::vector<Number>& prices) = 0;
  /// Its values: first for the internal action, then for some others.
  virtual void swept(ActionId action, const PolicyIteration<Number>& values) = 0;

  virtual void tested(const Blocks& blocks, const RewardTest<Number>& test,
                      const TestOutcomes<Number>& outcomes) = 0;
  virtual void splitting_by(Index stage) = 0;

  /// A state that answers without a search comes after those that it leaves the answer to.
  virtual void refused(const Blocks& blocks, std::span<const StoredBranch> targets,
                       TransitionId challenge, const std::vector<StateId>& answering) = 0;

  virtual void split(const Blocks& blocks, BlockId block, IdRange<> pieces) = 0;
  virtual void finished(const Blocks& blocks) = 0;
};

}  // namespace cpa::detail
