// Checks the pair (W, C) by which the paper shows three short hops cheaper than two long ones.

#include <cstdint>
#include <vector>

#include <cpa/bisim/check_relation.hpp>

#include "channel.hpp"
#include "checks.hpp"

int main() {
  Checks check;
  const auto short_hops = channel(3, 2, {1, 2});
  const auto long_hops = channel(2, 3, {1, 2});
  const auto both = cpa::disjoint_union(short_hops, long_hops);
  const auto left = [&](const char* name) { return both.from_left[short_hops.state(name)]; };
  const auto right = [&](const char* name) { return both.from_right[long_hops.state(name)]; };

  // W has one block for the idle states and one for the rest.
  std::vector<std::uint32_t> blocks(both.automaton.state_count(), 1);
  blocks[left("idle")] = blocks[right("idle")] = 0;
  const cpa::Partition w(blocks);
  check.holds("W is a weak bisimulation",
              cpa::check_bisimulation(both, w, {.costs = cpa::Costs::ignore}).holds());
  check.equal("but it does not preserve costs",
              cpa::check_bisimulation(both, w).violation.value().message,
              "left state 4 cannot answer the 'tau' transition of left state 1");

  cpa::Relation c{{right("idle"), left("idle")}};
  for (const char* name : {"h0", "h1", "h2"}) c.insert(right(name), left("h3"));
  check.holds("(W, C) is a minor cost bisimulation", cpa::check_cost_relation(both, w, c).holds());

  c.insert(right("h2"), left("h0"));
  check.equal(
      "with one pair too many", cpa::check_cost_relation(both, w, c).violation.value().message,
      "left state 1 cannot answer the 'receive' transition of right state 3 at no greater cost");
  return check.exit_status();
}
