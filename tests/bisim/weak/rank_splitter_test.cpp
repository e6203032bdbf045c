#include <algorithm>
#include <string>
#include <utility>
#include <vector>

#include <cpa/bisim/detail/weak/first_differences.hpp>
#include <cpa/bisim/detail/weak/rank_splitter.hpp>

#include "bisim/families.hpp"
#include "support/catch.hpp"
#include "support/conformance.hpp"
#include "support/effort.hpp"
#include "support/engines.hpp"
#include "support/sketch.hpp"

namespace cpa::test {
namespace {

/// Internal steps that lead both to the first three states, which have none, and to the others.
Sketch leaking(Random& random) {
  Sketch sketch;
  sketch.state_count = 4 + random.below(9);
  sketch.structure_count = 2;
  const bool has_cycles = random.one_in(2);
  for (StateId state = 3; state < sketch.state_count; ++state) {
    for (int left = random.between(1, 2); left > 0; --left) {
      Sketch::Transition step{
          state, "tau", {}, {random.one_in(6) ? 1 : 0, random.one_in(6) ? 1 : 0}};
      const int parts = random.between(1, 4);
      for (int part = 0; part < parts; ++part) {
        step.target.push_back({random.below(has_cycles ? sketch.state_count : state), {1, parts}});
      }
      sketch.transitions.push_back(std::move(step));
    }
  }
  return sketch;
}

/// Adds a copy of each state, with the same steps and some that follow from them.
Sketch with_twins(Sketch sketch, Random& random) {
  const StateId count = std::exchange(sketch.state_count, 2 * sketch.state_count);
  const std::vector<Sketch::Transition> steps = sketch.transitions;
  const auto add_to_twin = [&](Sketch::Transition step) {
    step.source += count;
    for (auto& branch : step.target) branch.target += random.one_in(2) ? count : 0;
    sketch.transitions.push_back(std::move(step));
  };
  for (Sketch::Transition step : steps) {
    add_to_twin(step);
    for (int tries = random.between(0, 12); tries > 0; --tries) {
      const Sketch::Transition& next = random.pick(steps);
      auto& branch = step.target[random.below(step.target.size())];
      if (branch.target != next.source) continue;
      const Rational mass = branch.probability / random.between(1, 2);
      branch.probability -= mass;
      for (const auto& [target, p] : next.target) step.target.push_back({target, p * mass});
      std::erase_if(step.target, [](const auto& left) { return left.probability == 0; });
      for (const std::size_t i : {0U, 1U}) step.costs[i] += mass * next.costs[i];
      add_to_twin(step);
    }
  }
  sketch.initial = {{{0, 1}}};
  return sketch;
}

}  // namespace

TEST_CASE("neither levels nor ways to spend part a state from one with its sequences of steps") {
  std::size_t blocks_found = 0;
  const int count = rounds(300);
  for (int seed = 0; seed < count; ++seed) {
    Random random(static_cast<std::uint64_t>(seed));
    const Sketch half = leaking(random);
    const auto both = with_twins(half, random).build();
    const auto system = detail::system_of(both);
    std::vector<BlockId> labels(both.state_count());
    for (StateId state = 0; state < half.state_count; ++state) {
      labels[state] = state < 3 || random.one_in(8) ? random.below(4) : 0;
      labels[state + half.state_count] = labels[state];
    }
    const detail::Incoming incoming(system.table);
    detail::Blocks blocks{Partition(labels)};
    detail::Monitor monitor;
    detail::RankSplitter<Rational> splitter(system, incoming, blocks, monitor, [](auto, auto) {});
    for (int pass = 0; pass < 8; ++pass) splitter.split();
    const auto ways = ways_to_spend(system, incoming);
    CAPTURE(seed, text_of(both));
    for (StateId state = 0; state < half.state_count; ++state) {
      REQUIRE(blocks(state) == blocks(state + half.state_count));
      REQUIRE(ways[state] == ways[state + half.state_count]);
    }
    blocks_found += blocks.count() - Partition(labels).block_count();
  }
  CHECK(covered(blocks_found > 2 * static_cast<std::size_t>(count)));
}

TEST_CASE("a form that a mixture within the level makes higher parts no states") {
  const std::string plain =
      "label P p\nlabel Q q\n"
      "t tau -> 1/4 x + 1/4 y + 1/4 p + 1/4 q\nx tau -> 1/4 p + 3/4 q\ny tau -> 3/4 p + 1/4 q\n";
  const std::string sequences =
      "t tau -> 1/4 y + 5/16 p + 7/16 q\nt tau -> 1/4 x + 7/16 p + 5/16 q\n";
  CHECK(compare(model(plain), model(plain + sequences)).related);
}

TEST_CASE("what splits without an LP parts no states that the reference joins") {
  std::size_t beyond_branching = 0;
  for (int seed = 0; seed < rounds(60); ++seed) {
    Random random(static_cast<std::uint64_t>(seed));
    const auto source = mostly_inert(random, random.between(3, 9), 1 + seed % 3);
    for (const Costs costs : {Costs::ignore, Costs::preserve, Costs::cheapest}) {
      CAPTURE(seed, costs, text_of(source));
      const auto fast = minimize(source, {.costs = costs});
      REQUIRE(fast.state_map ==
              minimize(source, {.costs = costs, .engine = Engine::reference}).state_map);
      if (costs != Costs::preserve) continue;
      beyond_branching += minimize(source, {.step = Step::branching}).quotient.state_count() -
                          fast.quotient.state_count();
    }
  }
  CHECK(covered(beyond_branching > 5));
}

TEST_CASE("ranking parts the places of a gambler, whose chances no float tells apart") {
  constexpr int stake = 150;
  AutomatonBuilder<> builder;
  for (int purse = 1; purse < stake; ++purse) {
    for (int bet = 1; bet <= std::min({2, purse, stake - purse}); ++bet) {
      builder.transition(
          std::to_string(purse), "tau",
          {{{1, 1000}, std::to_string(purse + bet)}, {{999, 1000}, std::to_string(purse - bet)}});
    }
  }
  const auto gambler = builder.label("won", {std::to_string(stake)}).build();
  const Effort with = effort_to_minimize(gambler, {});
  CHECK(with.classes == stake + 1);
  CHECK(with.lps == 0);
  CHECK(5 * with.work < effort_to_minimize(gambler, {}, {detail::Shortcut::ranking}).work);
}

}  // namespace cpa::test
