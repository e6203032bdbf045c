#include <cstddef>
#include <optional>
#include <string>
#include <utility>

#include <cpa/model/builder.hpp>

#include "support/catch.hpp"
#include "support/effort.hpp"
#include "support/engines.hpp"
#include "support/inflation.hpp"

// The shortcuts hardly run on small models. These tests are large, and turn each off and force it.

namespace cpa::test {
namespace {

using detail::Shortcuts;

/// Each shortcut is left alone, turned off or forced, at random.
Shortcuts draw_shortcuts(Random& random) {
  Shortcuts shortcuts;
  for (std::size_t i = 0; i < Shortcuts::count; ++i) {
    shortcuts.set(static_cast<detail::Shortcut>(i), static_cast<Shortcuts::Mode>(random.below(3)));
  }
  return shortcuts;
}

/// Nothing if it takes more than a fraction of a second, which without shortcuts it may.
template <class Task>
auto result_with(const Shortcuts& shortcuts, const Task& task, detail::Work most = 10'000'000) {
  detail::Monitor monitor;
  monitor.shortcuts = shortcuts;
  const DefaultSolver solver;
  const detail::Context<Rational> context(solver, monitor);
  std::optional<decltype(task(context))> result;
  monitor.within(most, [&] { result = task(context); });
  return result;
}

struct Tally {
  int runs = 0;
  int finished = 0;
  int related = 0;
};

void check_quotients(int seed, int most, Tally& tally) {
  Random random(static_cast<std::uint64_t>(seed));
  const Sketch small = draw_to_inflate(random);
  Sketch large = inflated(small, random, draw_size(random, most));
  const int change = random.between(0, 3);
  if (change == 1) large = with_dearer_alternatives(large, random);
  if (change == 2) large = discounted(large, random);
  if (change == 3) large = disturbed(large, random);
  const Automaton<> model = large.build();
  for (const Costs costs : {Costs::ignore, Costs::preserve, Costs::cheapest}) {
    CAPTURE(seed, change, to_string(costs));
    const bool keeps = change == 0 || (change < 3 && costs == Costs::ignore) ||
                       (change == 1 && costs == Costs::cheapest);
    const Options options{.costs = costs};
    const Options by_the_paper{.costs = costs, .engine = Engine::reference};
    std::optional<std::vector<StateId>> known;
    for (int mode = 0; mode < 3; ++mode) {
      const auto result = result_with(mode == 0 ? Shortcuts() : draw_shortcuts(random),
                                      [&](auto& with) { return reduce(model, options, with); });
      ++tally.runs;
      if (!result) continue;
      ++tally.finished;
      if (!known) known = result->state_map;
      REQUIRE(result->state_map == *known);
      if (!keeps) continue;
      REQUIRE(result->quotient.state_count() ==
              minimize(small.build(), by_the_paper).quotient.state_count());
    }
  }
}

/// What the way of making a pair says of its verdict.
std::optional<bool> verdict_by_construction(const InflatedPair& pair, Costs costs) {
  using Change = InflatedPair::Change;
  const auto on_small = [&](Costs asked) {
    const Options by_the_paper{.costs = asked, .engine = Engine::reference};
    return compare(pair.small_left.build(), pair.small_right.build(), by_the_paper).related;
  };
  if (pair.change == Change::any) return std::nullopt;
  if (!on_small(Costs::ignore)) return false;
  if (costs == Costs::ignore) return true;
  if (pair.change == Change::none && on_small(Costs::preserve)) return true;
  if (costs == Costs::minor) return std::nullopt;  // it tells apart what `preserve` relates
  if (pair.change == Change::none) return on_small(costs);
  if (pair.change == Change::left_has_dearer && costs != Costs::preserve) return on_small(costs);
  if (pair.change == Change::left_discounted && costs == Costs::stepwise && on_small(costs)) {
    return true;
  }
  return std::nullopt;
}

void check_verdicts(int seed, int most, Tally& tally) {
  Random random(static_cast<std::uint64_t>(seed));
  const InflatedPair pair = InflatedPair::draw(random, most);
  const Automaton<> ours = pair.left.build();
  const Automaton<> theirs = pair.right.build();
  for (const Costs costs :
       {Costs::ignore, Costs::preserve, Costs::cheapest, Costs::stepwise, Costs::minor}) {
    CAPTURE(seed, to_string(costs));
    std::optional<bool> known = verdict_by_construction(pair, costs);
    for (int mode = 0; mode < 3; ++mode) {
      const auto related =
          result_with(mode == 0 ? Shortcuts() : draw_shortcuts(random),
                      [&](auto& with) { return decide(ours, theirs, {.costs = costs}, with); });
      ++tally.runs;
      if (!related) continue;
      ++tally.finished;
      tally.related += *related ? 1 : 0;
      if (!known) known = related;
      REQUIRE(*related == *known);
    }
  }
}

}  // namespace

TEST_CASE("on small pairs, no choice of shortcuts departs from the reference engine") {
  for (int seed = 0; seed < rounds(80); ++seed) {
    Random random(static_cast<std::uint64_t>(seed));
    const auto pair = random_pair(random, 5);
    for (Options options : relations()) {
      CAPTURE(seed, name_of(options));
      const auto related = result_with(
          draw_shortcuts(random),
          [&](auto& with) { return decide(pair.first, pair.second, options, with); },
          detail::unlimited_work);
      options.engine = Engine::reference;
      REQUIRE(related == compare(pair.first, pair.second, options).related);
    }
  }
}

TEST_CASE("weak minor keeps a challenge that mixes a sure way to the border with none") {
  AutomatonBuilder<> left;
  left.transition("s", "a", "b", {5}).transition("s", "a", "end");
  AutomatonBuilder<> right;
  right.transition("s", "a", "x").transition("s", "a", "end").transition("x", "tau", "b", {5});
  right.transition("s", "a", {{{1, 2}, "x"}, {{1, 2}, "end"}}, {1});  // the left pays 5/2
  for (AutomatonBuilder<>* side : {&left, &right}) {
    side->transition("b", "c", "end");
    for (const char* other : {"e1", "e2", "e3", "e4"}) side->transition("s", other, "end");
  }
  const Automaton<> ours = std::move(left).build();
  const Automaton<> theirs = std::move(right).build();
  Shortcuts shortcuts;
  shortcuts.set(detail::Shortcut::quotient_game, Shortcuts::Mode::forced);
  CHECK(result_with(shortcuts, [&](auto& with) {
          return decide(ours, theirs, {.costs = Costs::minor}, with);
        }) == false);
}

TEST_CASE("defenders cannot pass a challenge round a free cycle") {
  AutomatonBuilder<> left;
  left.transition("p", "tau", "q").transition("q", "tau", "p").transition("q", "a", "end", {2});
  AutomatonBuilder<> right;
  right.transition("s", "a", "end", {1});
  const Automaton<> ours = std::move(left).build();
  const Automaton<> theirs = std::move(right).build();
  Shortcuts shortcuts;
  for (const auto off : {detail::Shortcut::pair_bounds, detail::Shortcut::pair_values,
                         detail::Shortcut::quotient_game}) {
    shortcuts.set(off, Shortcuts::Mode::off);
  }
  for (const Costs costs : {Costs::stepwise, Costs::minor}) {
    CHECK(result_with(shortcuts, [&](auto& with) {
            return decide(ours, theirs, {.costs = costs}, with);
          }) == false);
  }
}

TEST_CASE("weak minor asks for a partner at each of many exits") {
  const auto fan = [](int last_cost) {
    constexpr int exits = 40;
    AutomatonBuilder<> builder;
    builder.transition("s", "a", "x", {1});
    for (int i = 1; i <= exits; ++i) {
      const std::string exit = "e" + std::to_string(i);
      builder.transition("x", "tau", exit, {1});
      builder.transition(exit, "b", "end", {i == exits ? last_cost : 10 + i});
    }
    return std::move(builder).build();
  };
  AutomatonBuilder<> builder;
  builder.transition("s", "a", "e", {2}).transition("e", "b", "end", {5});
  const Automaton<> direct = std::move(builder).build();
  for (const int last_cost : {4, 5}) {
    const Options by_the_paper{.costs = Costs::minor, .engine = Engine::reference};
    CHECK(compare(direct, fan(last_cost), {.costs = Costs::minor}).related ==
          compare(direct, fan(last_cost), by_the_paper).related);
  }
  CHECK(compare(direct, fan(5), {.costs = Costs::minor}).related);
}

TEST_CASE("no choice of shortcuts changes the classes of a large model", "[slow]") {
  Tally tally;
  for (int seed = 0; seed < rounds(16); ++seed)
    check_quotients(seed, seed % 8 == 7 ? 3000 : 200, tally);
  CAPTURE(tally.runs, tally.finished);
  CHECK(covered(tally.finished > tally.runs * 2 / 3));
}

TEST_CASE("no choice of shortcuts changes the verdict on a large pair", "[slow]") {
  Tally tally;
  for (int seed = 0; seed < rounds(16); ++seed)
    check_verdicts(seed, seed % 8 == 7 ? 3000 : 100, tally);
  CAPTURE(tally.runs, tally.finished);
  CHECK(covered(tally.finished > tally.runs * 2 / 3));
  CHECK(covered(tally.related >= 10 && tally.finished - tally.related >= 10));
}

}  // namespace cpa::test
