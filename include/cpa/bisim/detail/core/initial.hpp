#pragma once

#include <algorithm>
#include <map>
#include <set>
#include <vector>

#include <cpa/model/partition.hpp>
#include <cpa/transition/lifting.hpp>

namespace cpa::detail {

/// The initial sets of two models, as states of one system.
template <Scalar Number>
struct InitialSets {
  std::vector<Distribution<Number>> left;
  std::vector<Distribution<Number>> right;

  /// For the quotient of that system.
  void lift_to(const Partition& blocks) {
    for (auto* side : {&left, &right}) {
      for (auto& start : *side) {
        start = start.mapped([&](StateId state) { return blocks.block_of(state); });
      }
    }
  }
};

/// Whether each distribution of `challengers` has a partner in `defenders`.
template <Scalar Number, class Matches>
bool each_has_partner(const std::vector<Distribution<Number>>& challengers,
                      const std::vector<Distribution<Number>>& defenders, const Partition& blocks,
                      const Matches& matches) {
  // A partner reaches the same blocks, so that large sets need not be tried pair by pair.
  const auto support = [&](const Distribution<Number>& start) {
    std::set<BlockId> reached;
    for (const auto& branch : start) reached.insert(blocks.block_of(branch.target));
    return reached;
  };
  std::multimap<std::set<BlockId>, const Distribution<Number>*> candidates;
  for (const auto& defender : defenders) candidates.emplace(support(defender), &defender);
  return std::all_of(challengers.begin(), challengers.end(), [&](const auto& challenger) {
    const auto [first, last] = candidates.equal_range(support(challenger));
    return std::any_of(first, last,
                       [&](const auto& entry) { return matches(challenger, *entry.second); });
  });
}

/// Whether an equivalence relates two initial sets.
template <Scalar Number>
bool sets_related(const std::vector<Distribution<Number>>& left,
                  const std::vector<Distribution<Number>>& right, const Partition& blocks) {
  const auto equal = [&](const auto& a, const auto& b) { return lifts(a, b, blocks); };
  return each_has_partner(left, right, blocks, equal) &&
         each_has_partner(right, left, blocks, equal);
}

}  // namespace cpa::detail
