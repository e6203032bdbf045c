#pragma once

#include <algorithm>
#include <numeric>
#include <span>
#include <utility>
#include <vector>

#include <cpa/support/id_range.hpp>

namespace cpa::detail {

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

/// Strongly connected components, numbered so that no edge leads to a higher one.
struct Components {
  std::vector<Index> of;      // by vertex
  std::vector<Index> finish;  // by vertex: when the depth-first search left it
  Index count = 0;
};

/// Tarjan's algorithm, with its own stack.
inline Components strongly_connected(const Adjacency& graph) {
  Components components{std::vector<Index>(graph.size(), no_index),
                        std::vector<Index>(graph.size())};
  struct Frame {
    Index vertex;
    Index next_edge;
    Index low;
  };
  std::vector<Frame> path;
  std::vector<Index> unassigned;
  std::vector<Index> depth(graph.size(), no_index);  // the position in `unassigned`
  Index finished = 0;
  const auto enter = [&](Index vertex) {
    depth[vertex] = size_of(unassigned);
    unassigned.push_back(vertex);
    path.push_back({vertex, 0, depth[vertex]});
  };
  for (const Index root : ids_below(graph.size())) {
    if (depth[root] == no_index) enter(root);
    while (!path.empty()) {
      Frame& top = path.back();
      if (top.next_edge < graph[top.vertex].size()) {
        const Index next = graph[top.vertex][top.next_edge++];
        if (depth[next] == no_index) {
          enter(next);
        } else if (components.of[next] == no_index) {
          top.low = std::min(top.low, depth[next]);
        }
        continue;
      }
      const Frame done = top;
      path.pop_back();
      components.finish[done.vertex] = finished++;
      if (done.low < depth[done.vertex]) {
        path.back().low = std::min(path.back().low, done.low);
        continue;
      }
      for (; unassigned.size() > done.low; unassigned.pop_back()) {
        components.of[unassigned.back()] = components.count;
      }
      ++components.count;
    }
  }
  return components;
}

}  // namespace cpa::detail
