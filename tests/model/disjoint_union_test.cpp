#include <vector>

#include <cpa/model/disjoint_union.hpp>
#include <cpa/model/view.hpp>

#include "model/samples.hpp"

namespace cpa::test {

TEST_CASE("a union pairs cost structures") {
  const auto model = two_structures();
  const auto channel = wireless_channel(1, 2, {1, 2});
  const auto swapped = disjoint_union(model, keep_structures(model, {"energy", "time"}));
  CHECK(swapped.first_right == 2);
  CHECK(swapped.from_right == std::vector<StateId>{no_state, 2, 3});
  CHECK(swapped.automaton.cost_of(swapped.automaton.transitions(2)[0], 0) == 1);

  const auto single = disjoint_union(keep_structures(model, {"time"}), channel).automaton;
  CHECK(single.cost_of(single.transitions(3)[0]) == 4);
  CHECK(single.action_of(single.transitions(3)[0]) == tau);

  const auto free = AutomatonBuilder<>().transition("s", "a", "s").build();
  CHECK(disjoint_union(free, model).automaton.structures() == model.structures());
  CHECK_THROWS_WITH(disjoint_union(model, channel), says("do not pair up"));
  CHECK(disjoint_union(model, channel, false).automaton.structures().empty());
}

}  // namespace cpa::test
