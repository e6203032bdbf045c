#include <algorithm>
#include <functional>
#include <map>
#include <string>
#include <utility>
#include <vector>

#include <cpa/evidence/check.hpp>
#include <cpa/model/builder.hpp>

#include "support/catch.hpp"
#include "support/conformance.hpp"
#include "support/engines.hpp"
#include "support/sketch.hpp"

namespace cpa::test {

namespace {

/// The checker's classes, and the work of finding them.
std::pair<Partition, detail::Work> split_by_forms(const Automaton<>& automaton, Costs costs) {
  namespace checker = detail::checker;
  detail::Monitor monitor;
  const auto rules = checker::rules_of(automaton, Step::branching, {costs}, monitor);
  checker::Blocks blocks(automaton, Partition(detail::label_classes(automaton)));
  checker::FormSplits(rules, blocks).refine();
  return {Partition(blocks.by_state()), monitor.work()};
}

/// Mostly free internal steps to nearby states. One branch of each goes forwards, so their cycles
/// all leak.
Automaton<> leaky_cycles(Random& random, int size) {
  AutomatonBuilder<> builder({"time", "fuel"});
  builder.label("end", {std::to_string(size)});
  for (int i = 0; i < size; ++i) {
    const auto near = [&](int low, int high) {
      return std::to_string(std::clamp(i + random.between(low, high), 0, size));
    };
    const std::string state = std::to_string(i);
    if (random.one_in(30)) builder.transition(state, "tau", state);
    for (int count = random.one_in(4) ? 2 : 1; count > 0; --count) {
      const Rational p(1, random.between(1, 3));
      std::vector<Rational> cost(2);
      if (random.one_in(12)) cost = {random.between(0, 2), random.between(0, 1)};
      const std::string ahead = near(1, 2);
      const std::string anywhere = near(-4, 2);
      builder.transition(state, random.one_in(20) ? "a" : "tau", {{p, ahead}, {1 - p, anywhere}},
                         cost);
    }
  }
  return builder.build();
}

}  // namespace

TEST_CASE("the checker's splits end in the classes of branching") {
  int merging = 0;
  for (int seed = 0; seed < rounds(150); ++seed) {
    Random random(static_cast<std::uint64_t>(seed));
    const auto automaton = reachable_part(leaky_cycles(random, seed % 5 == 0 ? 300 : 20));
    const Options options{Step::branching, seed % 2 == 0 ? Costs::ignore : Costs::preserve,
                          seed % 5 == 1 ? Engine::reference : Engine::fast};
    CAPTURE(seed);
    const Partition classes(minimize(automaton, options).state_map);
    REQUIRE(split_by_forms(automaton, options.costs).first == classes);
    merging += classes.block_count() > 5 && classes.block_count() < classes.state_count() ? 1 : 0;
  }
  CHECK(covered(merging > 50));
}

TEST_CASE("they are refused where a free cycle has the form of a loop") {
  CHECK_THROWS_WITH(split_by_forms(model("s tau -> t\nt tau -> s\nu tau -> u"), Costs::ignore),
                    says("not merged"));
}

TEST_CASE("their work is linear on chains and walks") {
  using Name = const std::string&;
  using Link = std::function<void(AutomatonBuilder<>&, Name, Name, Name)>;
  const Link walk = [](auto& builder, Name before, Name state, Name after) {
    builder.transition(state, "tau", {{Rational(1, 2), before}, {Rational(1, 2), after}});
  };
  const std::map<std::string, Link> families{
      {"chain", [](auto& out, Name, Name s, Name after) { out.transition(s, "a", after); }},
      {"exits",
       [](auto& out, Name, Name s, Name after) {
         out.transition(s, "tau", after).transition(s, "exit" + s, "last");
       }},
      {"skips", [](auto& out, Name, Name s,
                   Name after) { out.transition(s, "tau", after).transition(s, "a", after); }},
      {"queue", [](auto& out, Name before, Name s,
                   Name after) { out.transition(s, "tau", after).transition(s, "a", before); }},
      {"two hubs",
       [](auto& out, Name, Name s, Name after) {
         out.transition(s, "a", after).transition("x", "b", s).transition("y", "b", s);
       }},
      {"walk", walk},
      {"walk with an exit at a wall", [&](auto& out, Name before, Name s, Name after) {
         if (after != "last") return walk(out, before, s, after);
         out.transition(s, "tau", before).transition(s, "a", after);
       }}};
  for (const auto& [name, link] : families) {
    std::vector<detail::Work> work;
    for (const int size : {300, 3000}) {
      AutomatonBuilder<> builder;
      builder.label("first", {"0"}).label("last", {"last"});
      for (int i = 1; i <= size; ++i) {
        link(builder, std::to_string(i - 1), std::to_string(i),
             i < size ? std::to_string(i + 1) : "last");
      }
      const auto [classes, spent] = split_by_forms(builder.build(), Costs::ignore);
      CHECK(std::cmp_greater_equal(classes.block_count(), size + 2));
      work.push_back(spent);
    }
    INFO(name);
    CHECK(work[1] < 15 * work[0]);
  }
}

}  // namespace cpa::test
