#pragma once

#include <cstdint>
#include <deque>
#include <numeric>
#include <span>
#include <utility>
#include <vector>

#include <cpa/support/id_range.hpp>

namespace cpa::detail {

/// 0 or 1, by index.
using Flags = std::vector<std::uint8_t>;

inline std::vector<Index> positions_set(const Flags& flags) {
  std::vector<Index> positions;
  for (const Index at : ids_below(flags.size())) {
    if (flags[at] != 0) positions.push_back(at);
  }
  return positions;
}

/// A list of items for each key, in two flat arrays. With vertices for both, a directed graph.
class Adjacency {
 public:
  Adjacency() = default;

  /// Calls `list(add)` twice, which must call `add(key, item)` for the same entries both times.
  template <class List>
  Adjacency(Index key_count, const List& list) : first_(std::size_t{key_count} + 2, 0) {
    list([&](Index key, Index) { ++first_[key + 2]; });
    std::partial_sum(first_.begin(), first_.end(), first_.begin());
    items_.resize(first_.back());
    list([&](Index key, Index item) { items_[first_[key + 1]++] = item; });
    first_.pop_back();
  }

  [[nodiscard]] Index size() const { return size_of(first_) - 1; }
  [[gnu::always_inline]] std::span<const Index> operator[](Index key) const {
    return {items_.data() + first_[key], items_.data() + first_[key + 1]};
  }
  /// The items of this key and of all later ones.
  [[nodiscard]] std::span<const Index> from(Index key) const {
    return std::span(items_).subspan(first_[key]);
  }

  void prefetch(Index key) const { __builtin_prefetch(&first_[key]); }

 private:
  std::vector<Index> first_{0};
  std::vector<Index> items_;
};

/// The positions of `keys`, grouped by key.
inline Adjacency group_by(const std::vector<Index>& keys, Index key_count) {
  return {key_count, [&](auto add) {
            for (const Index position : ids_below(keys.size())) add(keys[position], position);
          }};
}

/// The vertices that `sources` reach, nearest first. `neighbours(vertex, visit)` calls `visit` for
/// each of the vertex's, which says whether that one is new.
template <class Neighbours>
std::vector<Index> breadth_first(Index vertex_count, std::vector<Index> sources,
                                 const Neighbours& neighbours) {
  Flags seen(vertex_count);
  for (const Index source : sources) seen[source] = 1;
  const auto visit = [&](Index vertex) {
    if (std::exchange(seen[vertex], 1) != 0) return false;
    sources.push_back(vertex);
    return true;
  };
  for (std::size_t next = 0; next < sources.size();) neighbours(Index{sources[next++]}, visit);
  return sources;
}

inline std::vector<bool> reachable_from(const Adjacency& graph, std::vector<Index> sources) {
  std::vector<bool> reached(graph.size());
  breadth_first(graph.size(), std::move(sources), [&](Index vertex, const auto& visit) {
    reached[vertex] = true;
    for (const Index next : graph[vertex]) visit(next);
  });
  return reached;
}

/// A queue that holds each vertex at most once.
class Worklist {
 public:
  explicit Worklist(Index vertex_count) : is_queued_(vertex_count) {}
  [[nodiscard]] bool empty() const { return queue_.empty(); }
  void push(Index vertex) {
    if (std::exchange(is_queued_[vertex], 1) == 0) queue_.push_back(vertex);
  }
  Index pop() {
    const Index vertex = queue_.front();
    queue_.pop_front();
    is_queued_[vertex] = 0;
    return vertex;
  }

 private:
  Flags is_queued_;
  std::deque<Index> queue_;
};

}  // namespace cpa::detail
