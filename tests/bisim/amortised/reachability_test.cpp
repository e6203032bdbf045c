#include <cpa/bisim/detail/amortised/reachability.hpp>

#include "support/catch.hpp"
#include "support/random.hpp"

namespace cpa::test {

TEST_CASE("reachability is exact on small graphs, and never wrongly denied on large ones") {
  const detail::Index size = GENERATE(200U, 20'000U);
  const detail::Adjacency graph(size, [&](auto add) {
    Random edges(size);
    for (const detail::Index from : detail::ids_below(size)) {
      add(from, edges.below(from + 1));
      if (edges.one_in(8)) add(from, edges.below(size));
    }
  });
  const detail::Reachability reachability(graph);
  for (detail::Index from = 0; from < size; from += size / 10) {
    const std::vector<bool> reached = detail::reachable_from(graph, {from});
    detail::Index denied = 0;
    detail::Index invented = 0;
    for (const detail::Index to : detail::ids_below(size)) {
      if (reachability.may_reach(from, to) != reached[to]) ++(reached[to] ? denied : invented);
    }
    CHECK(denied == 0);
    CHECK(invented <= (size == 200 ? 0 : size / 10));
  }
}

}  // namespace cpa::test
