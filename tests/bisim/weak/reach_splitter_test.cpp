#include <cpa/bisim/detail/weak/reach_splitter.hpp>
#include <cpa/model/partition.hpp>

#include "support/catch.hpp"
#include "support/effort.hpp"
#include "support/engines.hpp"
#include "support/random.hpp"
#include "support/sketch.hpp"

namespace cpa::test {

TEST_CASE("passes over the whole system never part bisimilar states") {
  std::size_t splits = 0;
  for (int seed = 0; seed < rounds(300); ++seed) {
    Random random(static_cast<std::uint64_t>(seed));
    const auto source =
        Sketch::draw(random, 10).edited(random).edited(random).edited(random).build();
    const Options options{.costs = Costs::cheapest};
    const auto reachable = detail::reachable_states(source);
    const auto system = detail::system_of(reachable_part(source));
    detail::Monitor monitor(options, options.threads);
    const detail::Incoming incoming(system.table);
    detail::Blocks blocks{Partition(system.labels)};
    detail::ReachSplitter<Rational> splitter(
        system, incoming, blocks, monitor, [&](BlockId, auto pieces) { splits += pieces.size(); });
    for (int round = 0; round < 5; ++round) {
      for (const TransitionId step : detail::ids_below(system.table.transition_count()))
        splitter.suggest(step);
      if (splitter.has_questions()) splitter.split();
    }
    const auto classes = minimize(source, options).state_map;
    for (const StateId s : source.states()) {
      for (const StateId t : detail::ids_below(s)) {
        if (classes[s] != no_state && classes[s] == classes[t])
          REQUIRE(blocks(reachable(s)) == blocks(reachable(t)));
      }
    }
  }
  CHECK(covered(splits > static_cast<std::size_t>(rounds(300)) / 3));
}

}  // namespace cpa::test
