#include <limits>
#include <vector>

#include <cpa/model/builder.hpp>
#include <cpa/model/detail/label_classes.hpp>
#include <cpa/model/partition.hpp>

#include "model/samples.hpp"

namespace cpa::test {

TEST_CASE("the builder groups transitions by source and merges branches") {
  const auto model = two_structures();
  const StateId s = model.state("s");
  const StateId t = model.state("t");
  CHECK(model.initial() == std::vector{Distribution<>::dirac(s)});
  REQUIRE(model.transitions(s).size() == 2);
  const TransitionId first = model.transitions(s)[0];
  CHECK(model.source_of(first) == s);
  CHECK(model.target_of(first) == Distribution<>{{s, {1, 2}}, {t, {1, 2}}});
  CHECK(model.cost_of(first, model.structure("energy")) == 2);
  CHECK(model.action_of(model.transitions(s)[1]) == model.action("c"));
  CHECK(model.cost_of(model.transitions(t)[0]) == 0);
  CHECK(model.branch_count() == 4);
  CHECK(Partition(detail::label_classes(model)).block_count() == 3);
}

TEST_CASE("the builder names what is wrong and stays usable") {
  AutomatonBuilder<> builder;
  CHECK_THROWS_WITH(builder.build(), says("no initial state"));
  CHECK_THROWS_WITH(builder.transition("x", "a", {{{9, 10}, "y"}}), says("sum to 9/10"));
  CHECK_THROWS_WITH(builder.transition("x", "a", {{2, "y"}, {-1, "z"}}), says("-1 is negative"));
  CHECK(AutomatonBuilder<>().transition("x", "a", "y", {-1}).build().cost_of(0) == -1);
  CHECK_THROWS_WITH(builder.transition("x", "a", "y", {1, 2}), says("state 'x': 2 costs"));
  CHECK_THROWS_WITH(builder.external("tau"), says("both internal and external"));
  CHECK_THROWS_WITH(AutomatonBuilder<>({"c", "d", "c"}), says("two cost structures"));
  CHECK_THROWS_WITH(AutomatonBuilder<double>().transition(
                        "x", "a", "y", {std::numeric_limits<double>::infinity()}),
                    says("finite"));
  CHECK(builder.initial("s").initial("s").build().state_count() == 1);
  CHECK(builder.build().initial().size() == 1);
}

}  // namespace cpa::test
