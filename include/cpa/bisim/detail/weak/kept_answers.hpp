#pragma once

#include <algorithm>
#include <cstddef>
#include <map>
#include <optional>
#include <utility>
#include <vector>

#include <cpa/bisim/detail/core/challenge.hpp>
#include <cpa/bisim/detail/weak/blocks.hpp>

namespace cpa::detail {

/// What hard searches have found. A block is proved again whenever it was put off or a target has
/// split, and mostly the ends of an old answer still have the right mass in each block.
template <Scalar Number>
class KeptAnswers {
 public:
  explicit KeptAnswers(const Blocks& blocks) : blocks_(blocks) {}

  /// Without an answer, the search gave up after so many nodes.
  void keep(StateId defender, TransitionId transition, std::optional<Answer<Number>> answer,
            Index nodes) {
    if (size_ > most_words) {
      searches_.clear();
      size_ = 0;
    }
    Search& search = searches_[{defender, transition}];
    search = answer ? Search{.ends = std::move(answer->coupling)} : Search{.nodes_in_vain = nodes};
    size_ += 8;
    for (const Weight<Number>& end : search.ends) size_ += arithmetic_effort(end.mass);
  }

  [[nodiscard]] Index nodes_in_vain(StateId defender, TransitionId transition) const {
    const auto kept = searches_.find({defender, transition});
    return kept == searches_.end() ? 0 : kept->second.nodes_in_vain;
  }

  /// `challenge` is the transition, lifted to the present blocks.
  [[nodiscard]] bool answers(StateId defender, TransitionId transition,
                             const Challenge<Number>& challenge, Monitor& monitor) const {
    const auto kept = searches_.find({defender, transition});
    if (kept == searches_.end() || kept->second.ends.empty()) return false;
    std::map<BlockId, Number> mass;
    for (const auto& wanted : challenge.targets) mass.emplace(wanted.target, Number(0));
    for (const Weight<Number>& end : kept->second.ends) {
      const auto entry = mass.find(blocks_(end.to));
      if (entry == mass.end()) return false;
      if (mass.size() > 1) entry->second += end.mass;
      monitor.spend(arithmetic_effort(entry->second));
    }
    return mass.size() == 1 ||
           std::all_of(challenge.targets.begin(), challenge.targets.end(), [&](const auto& wanted) {
             return same(mass[wanted.target], wanted.probability);
           });
  }

 private:
  struct Search {
    std::vector<Weight<Number>> ends{};
    Index nodes_in_vain = 0;
  };
  static constexpr std::size_t most_words = 1 << 23;  // roughly; then all are forgotten

  const Blocks& blocks_;
  std::map<std::pair<StateId, TransitionId>, Search> searches_;
  std::size_t size_ = 0;
};

}  // namespace cpa::detail
