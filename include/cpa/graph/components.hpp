#pragma once

#include <algorithm>
#include <vector>

#include <cpa/graph/adjacency.hpp>

namespace cpa::detail {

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
