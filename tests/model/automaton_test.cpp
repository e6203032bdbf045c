#include <limits>
#include <string>
#include <vector>

#include <cpa/model/builder.hpp>
#include <cpa/model/detail/label_classes.hpp>
#include <cpa/model/disjoint_union.hpp>
#include <cpa/model/number_cast.hpp>
#include <cpa/model/partition.hpp>
#include <cpa/model/reachable.hpp>
#include <cpa/model/view.hpp>

#include "support/catch.hpp"
#include "support/channels.hpp"

namespace cpa::test {
namespace {

using Names = std::vector<std::string>;

Automaton<> two_structures() {
  return AutomatonBuilder<>({"time", "energy"})
      .state("lost")
      .transition("s", "a", {{{1, 4}, "t"}, {{1, 2}, "s"}, {{1, 4}, "t"}, {0, "lost"}}, {1, 2})
      .transition("t", "b", "s")
      .transition("s", "c", "t", {3, 2})
      .label("goal", {"t", "lost"})
      .label("busy", {"t", "s"})
      .external("never")
      .build();
}

}  // namespace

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
  CHECK_THROWS_WITH(builder.transition("x", "a", "y", {-1}), says("state 'x'"));
  CHECK_THROWS_WITH(builder.transition("x", "a", "y", {1, 2}), says("2 costs"));
  CHECK_THROWS_WITH(builder.external("tau"), says("both internal and external"));
  CHECK_THROWS_WITH(AutomatonBuilder<>({"c", "d", "c"}), says("two cost structures"));
  CHECK_THROWS_WITH(AutomatonBuilder<double>().transition(
                        "x", "a", "y", {std::numeric_limits<double>::infinity()}),
                    says("finite"));
  CHECK(builder.initial("s").initial("s").build().state_count() == 1);
  CHECK(builder.build().initial().size() == 1);
}

TEST_CASE("a view hides actions and selects labels and structures") {
  const auto model = two_structures();
  const auto hidden = hide(model, {"a"});
  CHECK(hidden.is_internal(hidden.action("a")));
  CHECK_FALSE(hidden.is_internal(hidden.action("b")));
  CHECK(hide_all(model).is_internal(model.action("b")));
  CHECK(keep_labels(model, {"busy", "busy"}).labels() == Names{"busy"});
  CHECK(keep_labels(model, {"busy"}).labelled(0) == model.labelled(model.label("busy")));
  CHECK(keep_structures(model, {"energy"}).cost_of(0) == 2);
  CHECK(keep_structures(model, {}).cost_of(0) == 0);
  CHECK_THROWS_WITH(hide(model, {"z"}), says("tau, a, b, c, never"));
  CHECK_THROWS_WITH(model.state("z"), says("unknown state 'z'"));
}

TEST_CASE("the reachable part keeps names and the alphabet") {
  const auto part = reachable_part(two_structures());
  CHECK(part.state_count() == 2);
  CHECK(part.actions() == two_structures().actions());
  CHECK(part.labelled(part.label("goal")) == std::vector{part.state("t")});
}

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

TEST_CASE("a cast between number types checks the sums") {
  const auto rounded = number_cast<double>(wireless_channel(1, 2, {1, 5}));
  CHECK(rounded.cost_of(1) == 4.0);
  CHECK_THROWS_WITH(number_cast<Rational>(rounded), says("sum to"));
}

}  // namespace cpa::test
