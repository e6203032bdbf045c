#pragma once

#include <algorithm>
#include <span>
#include <vector>

#include <cpa/bisim/detail/core/observed.hpp>
#include <cpa/graph/choice_graph.hpp>

namespace cpa::detail {

/// Numbers transitions by what they look like once their targets are lifted to blocks. Two have the
/// same id exactly when action, cost and every block's probability agree.
template <Scalar Number>
class Choices {
 public:
  /// Sums of probabilities are added to `values`.
  explicit Choices(ValuePool<Number>& values) : values_(values) {}

  /// The branches over blocks, ascending. Valid until the next call.
  template <class BlockOf>
  std::vector<StoredBranch>& lift(std::span<const StoredBranch> branches, const BlockOf& block_of) {
    lifted_.clear();
    bool one_block = true;
    for (const StoredBranch branch : branches) {
      lifted_.push_back({block_of(branch.target), branch.probability});
      one_block = one_block && lifted_.back().target == lifted_.front().target;
    }
    if (one_block) {
      lifted_.resize(1);
      lifted_.front().probability = one_value;
      return lifted_;
    }
    merge_stored_branches(lifted_, 0, values_);
    if constexpr (!is_exact<Number>) {
      for (StoredBranch& branch : lifted_) {
        branch.probability = values_.intern_near(values_[branch.probability]);
      }
    }
    return lifted_;
  }

  ChoiceId intern(ActionId action, CostId cost, std::span<const StoredBranch> lifted) {
    std::uint64_t hash = hash_combine(action, cost);
    for (const StoredBranch branch : lifted) {
      hash = hash_combine(hash, std::uint64_t{branch.target} << 32U | branch.probability);
    }
    const auto [id, added] = ids_.insert(hash, [&](ChoiceId known) {
      const auto stored = table_.branches(known);
      return table_.action[known] == action && table_.cost[known] == cost &&
             std::equal(stored.begin(), stored.end(), lifted.begin(), lifted.end());
    });
    if (added) {
      for (const StoredBranch branch : lifted) table_.all_branches.push_back(branch);
      table_.close_transition(action, cost);
    }
    return id;
  }

  template <class BlockOf>
  ChoiceId intern(const Observed<Number>& model, TransitionId transition, const BlockOf& block_of) {
    return intern(model.action(transition), model.cost(transition),
                  lift(model.table.branches(transition), block_of));
  }

  [[nodiscard]] Index size() const { return ids_.size(); }
  [[nodiscard]] ActionId action(ChoiceId choice) const { return table_.action[choice]; }
  [[nodiscard]] CostId cost(ChoiceId choice) const { return table_.cost[choice]; }
  [[nodiscard]] std::span<const StoredBranch> branches(ChoiceId choice) const {
    return table_.branches(choice);
  }

  void clear() {
    ids_.clear();
    table_.action.clear();
    table_.cost.clear();
    table_.first_branch.resize(1);
    table_.all_branches.clear();
  }

 private:
  ValuePool<Number>& values_;
  IdTable ids_;
  TransitionTable table_;  // by ChoiceId; it has no states
  std::vector<StoredBranch> lifted_;
};

}  // namespace cpa::detail
