#include <cmath>
#include <string>
#include <vector>

#include <cpa/bisim/amortised.hpp>
#include <cpa/graph/exact_choices.hpp>
#include <cpa/graph/policy_iteration.hpp>
#include <cpa/model/builder.hpp>
#include <cpa/model/number_cast.hpp>

#include "support/catch.hpp"
#include "support/conformance.hpp"
#include "support/effort.hpp"
#include "support/engines.hpp"
#include "support/sketch.hpp"

// Models in doubles, with probabilities and costs far below the tolerance.

namespace cpa::test {
namespace {

using Doubles = AutomatonBuilder<double>;

std::vector<Options> all_for_doubles() {
  std::vector<Options> all = with_branching(with_divergence(relations()));
  for (const Step step : {Step::strong, Step::strong_prob, Step::weak, Step::weak_div}) {
    all.push_back({.step = step, .costs = Costs::amortised});
  }
  for (Options options : std::vector(all)) {
    options.engine = Engine::reference;
    if (options.step == Step::weak) all.push_back(options);
  }
  return all;
}

/// A cycle that is left for the goal with one chance, and for a failure with another.
Automaton<double> race(double to_goal, double to_failure, double cost = 1) {
  return Doubles()
      .transition("s", "tau", {{to_goal, "goal"}, {1 - to_goal, "t"}}, {cost})
      .transition("t", "tau", {{to_failure, "fail"}, {1 - to_failure, "s"}})
      .label("goal", {"goal"})
      .build();
}

/// The greatest probability of reaching the first label from the first initial state.
template <Scalar Number>
Rational best_chance(const Automaton<Number>& model) {
  if (model.labels().empty()) return 0;
  const auto& data = detail::Access::data(model);
  const detail::ChoiceGraph rounded(data.table, [](StateId, TransitionId) { return true; });
  const detail::ExactChoices<Number> exact{rounded, data.values};
  const detail::Adjacency predecessors = rounded.predecessors();
  const detail::Components order = rounded.components(detail::Flags(rounded.choice_count(), 1));
  detail::Monitor monitor;
  detail::PolicyIteration<Rational> chance(
      exact.graph, predecessors, order, exact.values, [](detail::ChoiceId) { return 0; }, monitor);
  detail::PolicyIteration<Rational>::Rewards goals;
  for (const StateId state : model.labelled(0)) goals.emplace_back(state, 1);
  chance.stop_optimally(goals);
  return chance.value(model.initial()[0][0].target);
}

bool are_near(const Rational& a, const Rational& b) {
  return abs(a - b) * 10'000'000 <= a;
}

}  // namespace

TEST_CASE("in doubles, a quotient keeps the chance of a rare event") {
  const double rare = GENERATE(1e-10, 1e-20, 1e-300);
  const Automaton<double> model = race(rare, 2000 * rare);
  for (const Options& options : all_for_doubles()) {
    if (!is_equivalence(options.costs)) continue;
    CAPTURE(rare, name_of(options), options.engine);
    const auto quotient = minimize(model, options).quotient;
    CHECK(are_near(best_chance(model), best_chance(quotient)));
    CHECK(std::abs(best_chance(quotient).to_double() * 2001 - 1) < 1e-6);
    CHECK(compare(model, quotient, options).related);
  }
}

TEST_CASE("in doubles, every relation sees a rare event or a tiny cost, and forgives rounding") {
  const double rare = GENERATE(1e-10, 1e-200);
  const auto paying = [](double cost) {
    return Doubles().transition("s", "a", "t", {cost}).build();
  };
  for (const Options& options : all_for_doubles()) {
    CAPTURE(rare, name_of(options), options.engine);
    const auto holds = [&](const auto& left, const auto& right) {
      return compare(left, right, options).related;
    };
    CHECK_FALSE(holds(race(0, 0.5), race(rare, 0.5)));
    CHECK_FALSE(holds(race(rare, 0.5), race(0, 0.5)));
    CHECK_FALSE(holds(race(rare, 0.5), race(2 * rare, 0.5)));
    CHECK_FALSE(holds(race(rare, rare), race(rare, 1.001 * rare)));
    CHECK(holds(race(rare * (0.1 + 0.2), rare, 0.1 + 0.2), race(rare * 0.3, rare, 0.3)));
    CHECK(holds(race(rare, rare, 1 + 1e-12), race(rare * (1 + 1e-12), rare)));
    CHECK(holds(paying(rare), paying(0)) == (options.costs == Costs::ignore));
    CHECK(holds(paying(2 * rare), paying(rare)) == (options.costs == Costs::ignore));
  }
}

TEST_CASE("in doubles, a weak answer may wait for a rare event, in numbers that are no fractions") {
  const double rare = std::sqrt(2.0) * GENERATE(0.1, 1e-50);
  const double other = std::sqrt(3.0) * rare;
  const double leaving = rare + (1 - rare) * other;
  const auto with_shortcut = [&](double chance, double cost) {
    return Doubles()
        .transition("s", "tau", {{rare, "goal"}, {1 - rare, "t"}}, {1})
        .transition("t", "tau", {{other, "fail"}, {1 - other, "s"}})
        .transition("s", "tau", {{chance, "goal"}, {1 - chance, "fail"}}, {cost})
        .label("goal", {"goal"})
        .build();
  };
  for (const Options& options : all_for_doubles()) {
    if (options.step != Step::weak) continue;
    CAPTURE(rare, name_of(options), options.engine);
    const auto related_with = [&](double chance, double cost) {
      return compare(race(rare, other), with_shortcut(chance, cost), options).related;
    };
    CHECK(related_with(rare / leaving, 1 / leaving));
    CHECK_FALSE(related_with(1.0001 * rare / leaving, 1 / leaving));
    if (options.costs == Costs::amortised) continue;
    CHECK(related_with(rare / leaving, 0.9999 / leaving) == (options.costs == Costs::ignore));
  }
}

TEST_CASE("in doubles, credits are those of the fractions that the numbers stand for") {
  const auto credit = [](const auto& left, const auto& right) {
    return compare_amortised(left, right).structures.at(0).credit.upper.value();
  };
  const auto once = [](double cost) {
    return Doubles()
        .transition("s", "a", {{1e-30, "t"}, {1, "u"}})
        .transition("t", "b", "u", {cost})
        .build();
  };
  CHECK(std::abs(credit(once(5), once(2)) / 3e-30 - 1) < 1e-9);
  CHECK(credit(once(0.1 + 0.2), once(0.3)) == 0);
  const auto factor = compare_amortised(once(5), once(2), {0.0, std::nullopt}).structures.at(0);
  CHECK(factor.factor.upper == 2.5);

  // The chances agree only within the tolerance, and the left model is the dearer.
  const double p = std::sqrt(0.02);
  const double q = std::sqrt(0.03);
  const auto split = Doubles().transition("s", "a", {{p, "t"}, {q, "u"}, {1 - p - q, "v"}}, {2});
  const auto whole = Doubles().transition("s", "a", {{p + q, "t"}, {1 - p - q, "v"}}, {1});
  const auto left = Doubles(split).label("goal", {"v"}).build();
  const auto right = Doubles(whole).label("goal", {"v"}).build();
  CHECK_THROWS_WITH(compare_amortised(left, right), says("use cpa::Rational"));
  CHECK_THROWS_WITH(compare(left, right, {.costs = Costs::amortised}), says("use cpa::Rational"));
  CHECK(credit(right, left) == 0);
}

TEST_CASE("in doubles, random models with rare events keep their yes, and their chances") {
  static const std::vector<Options> all = with_branching(with_divergence(relations()));
  const int count = rounds(300);
  int no = 0;
  for (int seed = 0; seed < count; ++seed) {
    Random random(static_cast<std::uint64_t>(seed));
    const auto [left, right] = random_pair(random, Sketch::draw_with_rare_events(random, 5, 25));
    Options options = random.pick(all);
    const bool related = compare(left, right, options).related;
    if (seed % 8 == 0) options.engine = Engine::reference;
    CAPTURE(seed, name_of(options), text_of(left), text_of(right));
    const Automaton<double> rounded = number_cast<double>(left);
    if (!compare(rounded, number_cast<double>(right), options).related) {
      CHECK_FALSE(related);
      ++no;
    } else {
      // Doubles do not see a small difference between large numbers, which changes little.
      CHECK(are_near(best_chance(left), best_chance(right)));
    }
    if (!is_equivalence(options.costs)) continue;
    options.drop_redundant = seed % 2 == 0;
    CHECK(are_near(best_chance(left), best_chance(minimize(rounded, options).quotient)));
  }
  CHECK(covered(no > count / 5));
}

}  // namespace cpa::test
