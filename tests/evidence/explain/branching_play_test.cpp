#include <chrono>
#include <set>
#include <string>

#include <cpa/evidence/dot.hpp>
#include <cpa/evidence/explain.hpp>
#include <cpa/evidence/result_json.hpp>

#include "support/catch.hpp"
#include "support/conformance.hpp"
#include "support/engines.hpp"
#include "support/inflation.hpp"

namespace cpa::test {

namespace {

Explanation form_lacking(const std::string& left, const std::string& right,
                         Costs costs = Costs::preserve) {
  return explain(model(left), model(right), {Step::branching, costs}, std::chrono::hours(1))
      .value();
}

/// A play must end, blame cost only if behaviour is the same, and pass only unrelated states.
bool require_true_reason(const Automaton<>& left, const Automaton<>& right,
                         const Options& options) {
  const Diagnosis diagnosis = diagnose(left, right, options, std::chrono::hours(1));
  const bool related = compare(left, right, options).related;
  REQUIRE(diagnosis.outcome ==
          (related ? Diagnosis::Outcome::related : Diagnosis::Outcome::explained));
  if (related) return false;
  const Explanation& found = diagnosis.explanation.value();
  REQUIRE(found.fault != Explanation::Fault::deeper);
  REQUIRE((found.fault == Explanation::Fault::cost) ==
          compare(left, right, {Step::branching, Costs::ignore}).related);
  const DisjointUnion<> both = disjoint_union(left, right);
  const std::vector<StateId> classes = minimize(both.automaton, options).state_map;
  for (const Explanation::Round& round : found.rounds) {
    const bool from_left = round.challenger == Explanation::Side::left;
    REQUIRE((from_left ? left : right).source_of(round.transition) ==
            (from_left ? round.left : round.right));
    REQUIRE(classes[both.from_left[round.left]] != classes[both.from_right[round.right]]);
  }
  return true;
}

}  // namespace

TEST_CASE("every no of branching has a reason, and no yes has one") {
  for (const ConformanceCase& known : branching_cases()) {
    for (const Options& options : with_branching()) {
      CAPTURE(known.name, name_of(options));
      REQUIRE(require_true_reason(known.left, known.right, options) !=
              known.related.at(name_of(options)));
    }
  }
  int explained = 0;
  for (int seed = 0; seed < rounds(400); ++seed) {
    Random random(static_cast<std::uint64_t>(seed));
    Sketch sketch = Sketch::draw(random, 8, false);
    if (seed % 4 == 0) sketch = inflated(sketch, random, 40);
    const auto [left, right] = random_pair(random, sketch);
    CAPTURE(seed);
    explained += require_true_reason(left, right, random.pick(with_branching())) ? 1 : 0;
  }
  CHECK(covered(explained > 100));
}

TEST_CASE("the reason names the form that one side lacks") {
  using Fault = Explanation::Fault;
  const Explanation action = form_lacking("s tau -> t\nt a -> e", "u b -> e\nu tau -> v\nv a -> e");
  CHECK(action.fault == Fault::action);
  CHECK_THAT(to_string(action), says("left, in s, cannot take b, even after internal steps."));

  const std::string late = "s tau -> t\ns b -> e\nt a -> e\n";
  CHECK(
      to_string(form_lacking(late + "s a -> e", late)) ==
      "  1. left takes s a -> e\n"
      "     right, in s, cannot do the same within its class: the way takes s tau -> t, which has "
      "to match s with t.\n"
      "  2. left takes s b -> e\n"
      "     right, in t, cannot take b, even after internal steps.");

  const Explanation odds = form_lacking("s tau -> 1/2 s + 1/4 w + 1/4 l\nlabel won w\nlabel lost l",
                                        "s tau -> 1/3 w + 2/3 l\nlabel won w\nlabel lost l");
  CHECK(odds.fault == Fault::distribution);
  CHECK_THAT(to_string(odds), says("the label lost get 1/2 of what changes labels, against 2/3"));
  CHECK_THAT(odds.opening, says("probability to reach won is 1/2 on the left and 1/3"));

  CHECK(form_lacking("s a -> s\nlabel up s", "t a -> t").fault == Fault::labels);
  CHECK_THAT(
      form_lacking("initial 1/2 p + 1/2 q\np a -> q", "initial 1/3 p + 2/3 q\np a -> q").opening,
      says("may start in 1/3 p + 2/3 q"));
}

TEST_CASE("a cost is told as that of retrying, or as a direction") {
  const Explanation retry =
      form_lacking("s tau -> 1/2 s + 1/2 t cost 1\nt a -> e", "s tau -> t cost 3\nt a -> e");
  CHECK_THAT(to_string(retry), says("costs 2 with retries, against 3"));
  CHECK(retry.gap.value().challenger == 3);
  CHECK(retry.gap->defender == 2);
  CHECK_THAT(
      to_string(form_lacking("costs x y\ns tau -> s cost 1 1", "costs x y\ns tau -> s cost 1 2")),
      says("the share of x in the cost is 1/2, against 1/3"));
  CHECK_THAT(to_string(form_lacking("s tau -> t cost 1\ns a -> e\nt a -> e", "t a -> e")),
             says("no internal step that costs something"));
}

TEST_CASE("divergence is a fault of its own, in text, JSON and picture") {
  const auto left = model("s a -> t\nt tau -> u\nu tau -> t");
  const auto right = model("s a -> t\nt tau -> 1/2 t + 1/2 u");
  const Explanation found =
      explain(left, right, {.step = Step::branching}, std::chrono::hours(1)).value();
  CHECK_THAT(to_string(found), says("right, in t, cannot go on for ever with internal steps."));
  CHECK_THAT(to_json(found, left, right), says(R"("fault": "divergence")"));
  CHECK_THAT(to_dot(found, left, right), says(R"(left1 -> left2 [label="2. tau", color=red3)"));
}

TEST_CASE("a play of branching that runs out of work still names a form") {
  const auto within = [](const Automaton<>& left, const Automaton<>& right, const Options& options,
                         double patience) {
    detail::Monitor monitor;  // which does not watch the clock
    const DefaultSolver solver;
    const detail::Monitor::Seconds seconds(patience);
    return detail::find_reason<Rational>(left, right, options, seconds, {solver, monitor})
        .explanation;
  };
  for (const ConformanceCase& known : branching_cases()) {
    for (const Options& options : with_branching()) {
      CAPTURE(known.name, name_of(options));
      const auto found = within(known.left, known.right, options, 0);
      REQUIRE(found.has_value() != known.related.at(name_of(options)));
      if (!found) continue;
      REQUIRE(found->rounds.size() == (found->fault == Explanation::Fault::labels ? 0U : 1U));
      REQUIRE_THAT(to_string(*found), !says("differ in their labels"));
    }
  }
  std::string steps;
  for (int i = 0; i < 100; ++i) {
    steps += std::to_string(i) + " a -> " + std::to_string(i + 1) + '\n';
  }
  std::set<std::size_t> lengths;
  for (const double patience : {0.0, 1e-3, 10.0}) {
    const auto found = within(model(steps + "100 x -> e"), model(steps + "100 y -> e"),
                              {.step = Step::branching}, patience);
    lengths.insert(found.value().rounds.size());
    CHECK((found->fault == Explanation::Fault::deeper) == (found->rounds.size() < 101));
  }
  CHECK(lengths.size() == 3);
}

}  // namespace cpa::test
