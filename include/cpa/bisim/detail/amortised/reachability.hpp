#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <vector>

#include <cpa/graph/components.hpp>

namespace cpa::detail {

/// Whether one vertex of a graph may reach another, in constant time: a row of bits for each
/// strongly connected component. Beyond 16,384 components a bit stands for several, so that the
/// memory stays small; a no is still right.
class Reachability {
 public:
  Reachability() = default;

  explicit Reachability(const Adjacency& graph) : components_(strongly_connected(graph)) {
    constexpr std::size_t most_words = std::size_t{1} << 22U;
    const std::size_t count = components_.count;
    words_ = std::clamp<std::size_t>(most_words / count, 1, count / 64 + 1);
    per_bit_ = count / (64 * words_) + 1;
    rows_.resize(count * words_);
    const Adjacency members = group_by(components_.of, components_.count);
    for (const Index from : ids_below(count)) {
      rows_[word(from, from)] |= bit(from);
      for (const Index vertex : members[from]) {
        for (const Index next : graph[vertex]) {
          const Index to = components_.of[next];
          for (std::size_t i = 0; to != from && i <= to / per_bit_ / 64; ++i) {
            rows_[from * words_ + i] |= rows_[to * words_ + i];
          }
        }
      }
    }
  }

  [[nodiscard]] bool may_reach(Index from_vertex, Index to_vertex) const {
    const Index from = components_.of[from_vertex];
    const Index to = components_.of[to_vertex];
    return to <= from && (rows_[word(from, to)] & bit(to)) != 0;
  }

 private:
  [[nodiscard]] std::size_t word(Index from, Index to) const {
    return from * words_ + to / per_bit_ / 64;
  }
  [[nodiscard]] std::uint64_t bit(Index to) const {
    return std::uint64_t{1} << (to / per_bit_ % 64);
  }

  Components components_;
  std::size_t words_ = 1;  // in a row
  std::size_t per_bit_ = 1;
  std::vector<std::uint64_t> rows_;
};

}  // namespace cpa::detail
