#include <chrono>
#include <string>

#include <cpa/evidence/explain.hpp>
#include <cpa/lp/default_solver.hpp>

#include "support/catch.hpp"
#include "support/channels.hpp"
#include "support/conformance.hpp"
#include "support/engines.hpp"
#include "support/sketch.hpp"

namespace cpa::test {

namespace {

using Fault = Explanation::Fault;
constexpr std::chrono::hours ample(1);

Explanation reason(const std::string& left, const std::string& right, const std::string& relation) {
  return explain(model(left), model(right), relation_named(relation), ample).value();
}

/// So many steps `a`, and then `last`.
Automaton<> countdown(int steps, const std::string& last) {
  AutomatonBuilder<> builder;
  for (int i = 0; i <= steps; ++i) {
    builder.transition(std::to_string(i), i < steps ? "a" : last, std::to_string(i + 1));
  }
  return builder.build();
}

}  // namespace

TEST_CASE("every conformance no has a reason, and no yes has one") {
  for (const ConformanceCase& known : conformance_cases()) {
    for (const Options& options : relations()) {
      CAPTURE(known.name, name_of(options));
      const auto found = explain(known.left, known.right, options, ample);
      REQUIRE(found.has_value() != known.related.at(name_of(options)));
      if (!found) continue;
      REQUIRE(found->fault != Fault::deeper);
      REQUIRE((found->fault == Fault::cost) ==
              known.related.at(name_of({options.step, Costs::ignore})));
      for (const Explanation::Round& round : found->rounds) {
        const bool left = round.challenger == Explanation::Side::left;
        REQUIRE((left ? known.left : known.right).source_of(round.transition) ==
                (left ? round.left : round.right));
      }
    }
  }
}

TEST_CASE("a fault of cost comes with both numbers") {
  const auto found =
      explain(wireless_channel(2, 3, Rational(1, 2)), wireless_channel(3, 2, Rational(1, 2)),
              {.costs = Costs::minor}, ample);
  CHECK(to_string(found.value()) ==
        "  1. right takes idle send -> h0 cost 1, and goes on to h3 for 25 in all\n"
        "     left, in idle, needs at least 37 to do the same, against 25.");
  CHECK(found->gap.value().challenger == 25);
  CHECK(found->gap->defender == 37);
  CHECK_THAT(to_string(reason("s a -> s cost 1", "t a -> t cost 2", "strong/preserve")),
             says("spends at most 1 to do the same, against 2"));
  CHECK_THAT(to_string(reason("costs x y\ns a -> s cost 0 3\ns a -> s cost 3 0",
                              "costs x y\nt a -> t cost 1 1", "strong-prob/minor")),
             says("not at all of these costs at once"));
}

TEST_CASE("the shorter of two ways to a difference is told") {
  const std::string ways = "s a -> p\np a -> q\nq a -> r\ns b -> t\n";
  const Explanation found = reason(ways + "r x -> e\nt x -> e", ways, "strong/ignore");
  CHECK(found.fault == Fault::action);
  CHECK(to_string(found) ==
        "The greatest probability to take x is 1 on the left and 0 on the right.\n"
        "  1. right takes s b -> t\n"
        "     left, in s, can at best match t with t.\n"
        "  2. left takes t x -> e\n"
        "     right, in t, cannot take x.");
}

TEST_CASE("the play leads to the difference, not along an answer that is plainly wrong") {
  const std::string ways = "s a -> 1/2 p + 1/2 q\np a -> p1\np1 a -> p2\nq b -> e\n";
  CHECK_THAT(to_string(reason(ways + "p2 x -> e", ways, "strong/ignore")), says("cannot take x"));
}

TEST_CASE("labels, probabilities and initial distributions are named") {
  CHECK(reason("s a -> s\nlabel up s", "t a -> t", "weak/ignore").opening ==
        "The right state t has no label, and the left state s has the label up.");
  const Explanation coin = reason("s a -> 1/2 w + 1/2 l\nlabel won w",
                                  "s a -> 2/3 w + 1/3 l\nlabel won w", "weak/ignore");
  CHECK(coin.fault == Fault::distribution);
  CHECK_THAT(to_string(coin), says("states with the label won get at most 1/2, against 2/3"));
  CHECK_THAT(
      reason("initial 1/2 p + 1/2 q\np a -> q", "initial 1/3 p + 2/3 q\np a -> q", "strong/ignore")
          .opening,
      says("may start in 1/3 p + 2/3 q"));
}

TEST_CASE("a value that tells the models apart comes first") {
  const std::string ends = "costs time\nlabel goal g\n";
  const std::string retry = ends + "s tau -> 1/2 s + 1/2 g cost 41/4";
  const std::string sure = ends + "s tau -> g cost 20";
  const Explanation dearer = reason(retry, sure, "weak/stepwise");
  CHECK(dearer.opening ==
        "The least expected time to reach goal is 41/2 on the left and 20 on the right.");
  CHECK(dearer.value.value().left == Rational(41, 2));
  CHECK(reason(sure + "\ns tau -> s", sure, "weak-div/ignore").opening ==
        "The left state s can take internal steps for ever, and the right state s cannot.");
  CHECK_THAT(reason(ends + "r a -> s\ns tau -> g\ns tau -> s", ends + "r a -> s\ns tau -> g",
                    "weak-div/ignore")
                 .opening,
             says("least probability to reach goal is 0 on the left and 1 on the right"));
  CHECK_THAT(reason(sure + "\ns tau -> g cost 21", sure, "strong/preserve").opening,
             says("greatest expected time to reach goal is 21 on the left and 20 on the right"));
  CHECK_THAT(reason(ends + "s tau -> g cost 1/3", ends + "s tau -> g cost 0.33333333333333333333",
                    "weak/cheapest")
                 .opening,
             says("is 1/3 on the left and about 0.333333 on the right"));
  CHECK_FALSE(reason(retry, sure, "weak/minor").value);
  CHECK_THAT(reason(retry, sure, "weak/amortised").opening, says("needs in time is 1/2"));
}

TEST_CASE("the trace gives a reason where the game would take too long") {
  const std::vector<Options> all = with_divergence(relations());
  int explained = 0;
  for (int seed = 0; seed < rounds(600); ++seed) {
    Random random(static_cast<std::uint64_t>(seed));
    const auto [left, right] = random_pair(random, 5);
    const Options& options = random.pick(all);
    CAPTURE(seed, name_of(options));
    // The clock is not watched, and the work allowed goes from none to enough for a few rounds.
    const detail::Monitor::Seconds patience(seed % 4 * 2e-4);
    detail::Monitor monitor;
    const DefaultSolver solver;
    const auto found =
        detail::find_reason<Rational>(left, right, options, patience, {solver, monitor})
            .explanation;
    REQUIRE(found.has_value() != compare(left, right, options).related);
    if (!found) continue;
    REQUIRE_FALSE(to_string(*found).empty());
    for (const Explanation::Round& round : found->rounds) {
      const bool from_left = round.challenger == Explanation::Side::left;
      REQUIRE((from_left ? left : right).source_of(round.transition) ==
              (from_left ? round.left : round.right));
    }
    ++explained;
  }
  CHECK(covered(explained > 100));
}

TEST_CASE("a state without a partner is named") {
  int seen = 0;
  for (const ConformanceCase& known : conformance_cases()) {
    const auto found = explain(known.left, known.right, {.costs = Costs::minor}, ample);
    if (!found || !found->without_partner) continue;
    CHECK_THAT(found->opening,
               says(known.right.state_name(*found->without_partner) + " has no partner"));
    ++seen;
  }
  CHECK(covered(seen > 0));
}

TEST_CASE("a long play is cut to a screen, and a search gives up without an error", "[slow]") {
  const auto left = countdown(60'000, "x");
  const auto right = countdown(60'000, "y");
  const Explanation found = explain(left, right, {}, ample).value();
  CHECK(found.rounds.size() == 60'001);
  CHECK_THAT(to_string(found), says("... 59993 more rounds\n"));
  CHECK_FALSE(explain(left, right, {}, std::chrono::seconds(0)));
}

TEST_CASE("a diagnosis tells related models from a search that gave up") {
  using enum Diagnosis::Outcome;
  const auto left = countdown(500, "x");
  const auto right = countdown(500, "y");
  CHECK(diagnose(left, left, {}, ample).outcome == related);
  CHECK(diagnose(left, right, {}, std::chrono::seconds(0)).outcome == gave_up);
  const Diagnosis found = diagnose(left, right, {}, ample, ExactSimplex());
  CHECK(found.outcome == explained);
  CHECK(found.explanation.value().rounds.size() == 501);
}

}  // namespace cpa::test
