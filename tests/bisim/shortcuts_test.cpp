#include <cmath>
#include <cstddef>
#include <map>
#include <optional>
#include <string>
#include <utility>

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
auto result_with(const Shortcuts& shortcuts, const Task& task) {
  detail::Monitor monitor;
  monitor.shortcuts = shortcuts;
  const DefaultSolver solver;
  const detail::Context<Rational> context(solver, monitor);
  std::optional<decltype(task(context))> result;
  monitor.within(10'000'000, [&] { result = task(context); });
  return result;
}

Sketch draw_seed(Random& random) {
  while (true) {
    Sketch sketch = Sketch::draw(random, 6);
    if (sketch.transitions.size() > 2) return sketch;
  }
}

struct Tally {
  int runs = 0;
  int finished = 0;
  int related = 0;
};

/// `most` is the greatest size, and each decade up to it is as likely.
int draw_size(Random& random, int most) {
  return static_cast<int>(30 * std::pow(most / 30.0, random.below(1000) / 1000.0));
}

void check_quotients(int seed, int most, Tally& tally) {
  Random random(static_cast<std::uint64_t>(seed));
  const Sketch small = draw_seed(random);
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
std::optional<bool> verdict_by_construction(int change, Costs costs, const Sketch& left,
                                            const Sketch& right) {
  // Weak `minor` tells models apart that `preserve` does not.
  const bool same_as_small = change == 0   ? costs != Costs::minor
                             : change == 1 ? costs != Costs::minor && costs != Costs::preserve
                                           : change < 4 && costs == Costs::ignore;
  const auto on_small = [&](Costs asked) {
    return compare(left.build(), right.build(), {.costs = asked, .engine = Engine::reference})
        .related;
  };
  if (same_as_small) return on_small(costs);
  if (change == 0 && on_small(Costs::preserve)) return true;
  if (change == 2 && costs == Costs::stepwise && on_small(costs)) return true;
  if (change < 4 && !on_small(Costs::ignore)) return false;
  return std::nullopt;
}

void check_verdicts(int seed, int most, Tally& tally) {
  Random random(static_cast<std::uint64_t>(seed));
  const Sketch small_left = draw_seed(random);
  const Sketch small_right = random.one_in(2) ? small_left : small_left.edited(random);
  Sketch left = inflated(small_left, random, draw_size(random, most));
  Sketch right = inflated(small_right, random, draw_size(random, most));
  const int change = random.between(0, 4);
  if (change == 1) left = with_dearer_alternatives(left, random);
  if (change == 2) left = discounted(left, random);
  if (change == 3) right = discounted(right, random);
  if (change == 4) right = disturbed(right, random);
  const Automaton<> ours = left.build();
  const Automaton<> theirs = right.shuffled(random).build();
  for (const Costs costs :
       {Costs::ignore, Costs::preserve, Costs::cheapest, Costs::stepwise, Costs::minor}) {
    CAPTURE(seed, change, to_string(costs));
    std::optional<bool> known = verdict_by_construction(change, costs, small_left, small_right);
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
      const auto related = result_with(draw_shortcuts(random), [&](auto& with) {
        return decide(pair.first, pair.second, options, with);
      });
      options.engine = Engine::reference;
      REQUIRE(related == compare(pair.first, pair.second, options).related);
    }
  }
}

TEST_CASE("no choice of shortcuts changes the classes of a large model") {
  Tally tally;
  for (int seed = 0; seed < rounds(16); ++seed)
    check_quotients(seed, seed % 8 == 7 ? 3000 : 200, tally);
  CHECK(tally.finished > tally.runs * 3 / 4);
}

TEST_CASE("no choice of shortcuts changes the verdict on a large pair") {
  Tally tally;
  for (int seed = 0; seed < rounds(16); ++seed)
    check_verdicts(seed, seed % 8 == 7 ? 3000 : 100, tally);
  CHECK(tally.finished > tally.runs * 3 / 4);
  CHECK(covered(tally.related >= 10 && tally.finished - tally.related >= 10));
}

}  // namespace cpa::test
