#include <stop_token>
#include <string>
#include <utility>
#include <vector>

#include <cpa/model/builder.hpp>

#include "support/catch.hpp"
#include "support/channels.hpp"
#include "support/conformance.hpp"
#include "support/engines.hpp"
#include "support/sketch.hpp"

// The paths that small random models never take.

namespace cpa::test {
namespace {

/// A random walk on a ring with a few marked states, `copies` times over, and each copy's steps
/// lead into random copies. Internal steps form one large cycle.
Automaton<> tangled_ring(Random& random, int size, int copies) {
  AutomatonBuilder<> builder;
  const auto name = [&](int place, int copy) {
    return std::to_string(place % size * copies + copy);
  };
  const auto any = [&](int place) { return name(place, random.between(0, copies - 1)); };
  for (int place = 0; place < size; ++place) {
    const int jump = random.between(0, size - 1);
    const int cost = random.one_in(3) ? 1 : 0;
    const std::string action = random.one_in(8) ? "a" : "tau";
    const bool marked = random.one_in(10);
    for (int copy = 0; copy < copies; ++copy) {
      const std::string state = name(place, copy);
      builder.initial(state);
      builder.transition(state, "tau", {{{1, 3}, any(place + 1)}, {{2, 3}, any(jump)}}, {cost});
      builder.transition(state, action, {{{1, 2}, any(place + 2)}, {{1, 2}, "end"}});
      if (marked) builder.label("marked", {state});
    }
  }
  return std::move(builder).build();
}

}  // namespace

TEST_CASE("nothing recurses as deep as the model", "[slow]") {
  const auto long_way = wireless_channel(100'000, 2, {1, 2});
  CHECK(minimize(long_way).quotient.state_count() == 100'002);
  CHECK(minimize(long_way, {.costs = Costs::ignore}).quotient.state_count() == 2);
  CHECK(compare(long_way, wireless_channel(50'000, 3, {1, 2}), {.costs = Costs::minor}).related);
}

TEST_CASE("wide fans over a long chain are told apart") {
  AutomatonBuilder<> builder;
  constexpr int length = 2000;
  for (int i = 0; i < length; ++i) {
    const std::string link = std::to_string(i);
    builder.transition(link, "a", std::to_string(i + 1));
    builder.transition("fan", "a", link).transition("twin", "a", link);
    if (i != length / 2) builder.transition("gap", "a", link);
  }
  const auto fans = builder.initial("fan").initial("twin").initial("gap").build();
  for (const Options& options : equivalences()) {
    const auto result = minimize(fans, options);
    CHECK(result.quotient.state_count() == length + 3);
    CHECK(result.state_map[fans.state("fan")] == result.state_map[fans.state("twin")]);
  }
}

TEST_CASE("a refusal that shows nearby needs no LP of the whole cycle") {
  struct SmallOnly {
    [[nodiscard]] lp::Solution<> solve(const lp::Problem<>& problem) const {
      if (problem.rows().size() > 100) throw SolverError("the LP is large");
      return ExactSimplex().solve(problem);
    }
  };
  constexpr int length = 1000;
  AutomatonBuilder<> builder;
  for (int i = 0; i < length; ++i) {
    const std::string here = std::to_string(i);
    builder.transition(here, "tau", {{{1, 2}, std::to_string((i + 1) % length)}, {{1, 2}, here}},
                       {1});
  }
  const auto ring = builder.transition("0", "out", "end").build();
  CHECK(minimize(ring, {}, SmallOnly()).quotient.state_count() == length + 1);
}

TEST_CASE("a probability without a fingerprint is refined exactly") {
  const std::string prime = "2305843009213693951";
  const auto source = model("s a -> 1/" + prime + " x + 2305843009213693950/" + prime +
                            " y\ns a -> y\nx b -> z\ny c -> u\ny c -> z\n");
  const auto quotient = minimize(source, {.step = Step::strong}).quotient;
  CHECK(quotient.state_count() == 4);
  CHECK(quotient.transition_count() == 4);
}

TEST_CASE("probabilities with equal fingerprints are told apart") {
  // 1/2 - d and 1/2 agree modulo the prime, where d is that prime over a power of ten.
  const Rational shift = Rational(detail::fingerprint_prime) / parse_rational("1e20");
  const auto coin = [](const Rational& heads) {
    return AutomatonBuilder<>()
        .transition("start", "go", "s")
        .transition("s", "a", {{heads, "x"}, {1 - heads, "y"}})
        .transition("x", "b", "y")
        .build();
  };
  for (const Options& options : equivalences()) {
    CHECK_FALSE(compare(coin({1, 2}), coin(Rational(1, 2) - shift), options).related);
  }
}

TEST_CASE("threads change no result", "[threads]") {
  Random random(5);
  const auto ring = tangled_ring(random, 60, 200);
  const auto alone = minimize(ring, {.step = Step::strong, .threads = 1});
  const auto together = minimize(ring, {.step = Step::strong, .threads = 3});
  CHECK(alone.quotient.state_count() <= 61);
  CHECK(alone.state_map == together.state_map);
  CHECK(text_of(alone.quotient) == text_of(together.quotient));
}

TEST_CASE("the weak engine agrees with the reference on one large internal cycle", "[slow]") {
  for (int seed = 0; seed < rounds(4); ++seed) {
    Random random(static_cast<std::uint64_t>(seed));
    const auto ring = tangled_ring(random, 14, 1);
    for (const Costs costs : {Costs::ignore, Costs::preserve, Costs::cheapest}) {
      CAPTURE(seed, costs);
      REQUIRE(minimize(ring, {.costs = costs}).state_map ==
              minimize(ring, {.costs = costs, .engine = Engine::reference}).state_map);
    }
  }
}

TEST_CASE("passes over the whole system never part bisimilar states") {
  std::size_t splits = 0;
  for (int seed = 0; seed < rounds(300); ++seed) {
    Random random(static_cast<std::uint64_t>(seed));
    const auto source =
        Sketch::draw(random, 10).edited(random).edited(random).edited(random).build();
    const Options options{.costs = Costs::cheapest};
    const auto reachable = detail::reachable_states(source);
    const auto system = detail::make_system(source, reachable, true);
    detail::Monitor monitor(options, options.threads);
    const detail::Incoming incoming(system.table);
    detail::Blocks blocks{Partition(system.labels)};
    detail::ReachSplitter<Rational> splitter(
        system, incoming, blocks, monitor, [&](BlockId, auto pieces) { splits += pieces.size(); });
    for (int round = 0; round < 5; ++round) {
      splitter.earn(1'000'000);
      for (const TransitionId step : detail::ids_below(system.table.transition_count()))
        splitter.suggest(step);
      if (splitter.is_due()) splitter.split();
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

TEST_CASE("heights follow the longest way that a scheduler can insist on") {
  const auto source = model(
      "s tau -> t\ns tau -> end\nt tau -> 1/2 s + 1/2 end\nend tau -> end\nend a -> p\n"
      "p tau -> q\nq tau -> p\nq tau -> end\n");
  const auto& table = detail::Access::data(source).table;
  const auto heights = detail::heights(table, detail::Incoming(table));
  CHECK(heights[source.state("end")] == 0);
  CHECK(heights[source.state("t")] == 1);
  CHECK(heights[source.state("s")] == 2);
  CHECK(heights[source.state("p")] == detail::no_index);
}

TEST_CASE("goal costs rule out only pairs that stepwise lacks") {
  int ruled_out = 0;
  for (int seed = 0; seed < rounds(200); ++seed) {
    Random random(static_cast<std::uint64_t>(seed));
    const auto [left, right] = random_pair(random, 4);
    const auto both = disjoint_union(left, right, true);
    const auto& ours = both.left_initial.front();
    const auto& theirs = both.right_initial.front();
    if (both.left_initial.size() * both.right_initial.size() * ours.size() * theirs.size() > 1)
      continue;
    const Options options{.costs = Costs::stepwise, .engine = Engine::reference};
    detail::Monitor monitor(options, options.threads);
    if (!detail::GoalCosts(detail::system_of(both), monitor)
             .exceed(ours[0].target, theirs[0].target))
      continue;
    ++ruled_out;
    CAPTURE(seed, text_of(left), text_of(right));
    REQUIRE_FALSE(compare(left, right, options).related);
  }
  CHECK(covered(ruled_out > rounds(200) / 50));
}

TEST_CASE("a pair that a no left unchecked is not proven") {
  using Pair = detail::PairGame::Pair;
  const Options options;
  detail::Monitor monitor(options, options.threads);
  // The first pair relies on the other two, which both fail.
  bool first_check = true;
  detail::PairGame game(
      [&](Pair, std::vector<Pair>& used) {
        used = {{1, 9}, {2, 9}};
        return std::exchange(first_check, false);
      },
      monitor);
  CHECK_FALSE(game.holds({0, 9}));
  CHECK(game.proven_pairs().empty());
}

TEST_CASE("a caller sees progress and can stop the work") {
  const auto channel = wireless_channel(50, 2, {1, 2});
  std::stop_source source;
  std::vector<std::string> phases;
  Options options{.stop = source.get_token()};
  options.progress = [&](const Progress& progress) { phases.emplace_back(progress.phase); };
  const Statistics statistics = minimize(channel, options).statistics;
  CHECK(statistics.phases.at(0).name == phases.at(0));
  options.progress = [&](const Progress&) { source.request_stop(); };
  CHECK_THROWS_AS(minimize(channel, options), Stopped);
  CHECK_THROWS_AS(compare(channel, channel, options), Stopped);
  CHECK_THROWS_WITH(minimize(channel, {.costs = Costs::minor}), says("directed"));
}

}  // namespace cpa::test
