#pragma once

#include <algorithm>
#include <cstdint>
#include <deque>
#include <vector>

#include <cpa/bisim/detail/fingerprint.hpp>
#include <cpa/bisim/detail/signature.hpp>

namespace cpa::detail {

/// Signature refinement for the strong and strong-prob equivalences.
///
/// Only the predecessors of states that changed block are looked at again, so a model that needs a
/// million rounds does not pay for a million passes. Such a state reaches a block that is newer
/// than its own block's last split, so it differs from all that were not looked at.
///
/// The refinement runs twice. Fingerprints do the splitting, which is sound since different
/// fingerprints mean different signatures. Exact signatures then prove each block, and would go on
/// splitting if two fingerprints had collided.
template <Scalar Number>
class StrongRefinement {
 public:
  StrongRefinement(System<Number>& system, Step step, Costs costs, const Context<Number>& context)
      : system_(system),
        monitor_(context.monitor),
        blocks_(Partition(system.labels)),
        signatures_(system, blocks_, step, costs, context.solver),
        predecessors_(system.table.state_count(), [&](auto add) {
          for (const StateId state : system.table.states()) {
            for (const StoredBranch branch : system.table.branches_from(state)) {
              add(branch.target, state);
            }
          }
        }) {}

  Partition run() && {
    if (is_exact<Number> && fingerprints_.learn(system_.values)) {
      refine([&](StateId state) { return fingerprint(state); });
    }
    refine([&](StateId state) { return signatures_.id(state); });
    return blocks_.partition();
  }

 private:
  /// A block with so wide a state waits until the others are stable. Otherwise a fan over a long
  /// chain would be looked at once for each link.
  static constexpr std::size_t wide = 256;

  template <class Key>
  void refine(const Key& key) {
    for (const BlockId block : ids_below(blocks_.count())) {
      if (blocks_.size(block) == 1) continue;
      blocks_.mark_all(block);
      waiting_.push_back(block);
    }
    while (!waiting_.empty() || !postponed_.empty()) {
      monitor_.tick(blocks_.count());
      auto& queue = waiting_.empty() ? postponed_ : waiting_;
      const BlockId block = queue.front();
      queue.pop_front();
      if (!waiting_.empty() && has_wide_state(block)) {
        postponed_.push_back(block);
        continue;
      }
      signatures_.clear();
      mark_predecessors(blocks_.split(block, key));
    }
  }

  [[nodiscard]] bool has_wide_state(BlockId block) const {
    const auto marked = blocks_.marked(block);
    return std::any_of(marked.begin(), marked.end(), [&](StateId state) {
      return system_.table.branches_from(state).size() > wide;
    });
  }

  void mark_predecessors(IdRange<> new_blocks) {
    moved_.clear();
    for (const BlockId block : new_blocks) {
      moved_.insert(moved_.end(), blocks_.members(block).begin(), blocks_.members(block).end());
    }
    for (const StateId state : moved_) {
      for (const StateId predecessor : predecessors_[state]) {
        if (blocks_.mark(predecessor)) waiting_.push_back(blocks_(predecessor));
      }
    }
  }

  std::uint64_t fingerprint(StateId state) {
    prints_.clear();
    if (signatures_.may_drop_choices(state)) {
      const auto signature = signatures_.of(state);
      const Choices<Number>& choices = signatures_.choices();
      fingerprints_.learn(system_.values);  // sums of values with residues have one too
      for (const ChoiceId choice : signature) {
        prints_.push_back(fingerprints_.of_choice(choices.action(choice), choices.cost(choice),
                                                  choices.branches(choice), KeepId{}));
      }
    } else {
      const TransitionTable& table = system_.table;
      for (const TransitionId transition : table.transitions(state)) {
        prints_.push_back(fingerprints_.of_choice(table.action[transition], table.cost[transition],
                                                  table.branches(transition), blocks_));
      }
    }
    return Fingerprints::of_set(prints_);
  }

  System<Number>& system_;
  Monitor& monitor_;
  Blocks blocks_;
  Signatures<Number> signatures_;
  Fingerprints fingerprints_;
  Adjacency predecessors_;
  std::deque<BlockId> waiting_;  // the blocks with marked states
  std::deque<BlockId> postponed_;
  std::vector<StateId> moved_;
  std::vector<std::uint64_t> prints_;
};

}  // namespace cpa::detail
