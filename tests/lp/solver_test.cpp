#include <cmath>
#include <vector>

#include <cpa/lp/default_solver.hpp>
#include <cpa/lp/solver.hpp>
#include <cpa/number/parse.hpp>

#include "lp/problems.hpp"
#include "support/catch.hpp"
#include "support/random.hpp"
#include "support/unreliable.hpp"

namespace cpa::test {

namespace {

lp::Problem<> random_problem(Random& random) {
  const auto small = [&] { return Rational(random.one_in(2) ? 0 : random.between(-3, 4)); };
  std::vector<Rational> costs(1 + random.below(14));
  for (auto& cost : costs) cost = small();
  std::vector<DenseRow> rows(random.below(10));
  for (auto& row : rows) {
    row = {costs, static_cast<Sense>(random.below(3)), small()};
    for (auto& coefficient : row.coefficients) coefficient = small();
  }
  return dense(costs, rows);
}

/// Checks the answer by duality alone: a feasible point with matching prices, or a Farkas ray.
void require_proof(const lp::Problem<>& problem, const lp::Solution<>& solution,
                   const Rational& slack) {
  const bool optimal = solution.status == Status::optimal;
  if (!optimal && (solution.status == Status::unbounded || slack != 0)) return;
  std::vector<Rational> activity(problem.rows().size());
  Rational cost;
  for (std::size_t j = 0; j < problem.columns().size(); ++j) {
    const auto& column = problem.columns()[j];
    const Rational value = optimal ? solution.values[j] : 0;
    Rational price;
    for (const auto& [row, coefficient] : column.entries) {
      activity[row] += coefficient * value;
      price += coefficient * solution.duals[row];
    }
    cost += column.cost * value;
    REQUIRE(value >= 0);
    REQUIRE(price <= (optimal ? column.cost : 0) + slack);
  }
  Rational dual_value;
  for (std::size_t i = 0; i < activity.size(); ++i) {
    const auto& [sense, bound] = problem.rows()[i];
    dual_value += bound * solution.duals[i];
    if (sense == Sense::at_most) REQUIRE(solution.duals[i] <= slack);
    if (sense == Sense::at_least) REQUIRE(solution.duals[i] >= -slack);
    if (optimal && sense != Sense::at_least) REQUIRE(activity[i] <= bound + slack);
    if (optimal && sense != Sense::at_most) REQUIRE(activity[i] >= bound - slack);
  }
  if (!optimal) REQUIRE(dual_value > 0);
  if (optimal) REQUIRE(abs(dual_value - cost) + abs(solution.objective - cost) <= slack);
}

#ifdef CPA_WITH_GLPK
using Policies = std::tuple<ExactSimplex, AlwaysAsking<Unreliable>, AlwaysAsking<Glpk>, Glpk>;
template <class Policy>
constexpr bool is_rounding = std::is_same_v<Policy, Glpk>;
#else
using Policies = std::tuple<ExactSimplex, AlwaysAsking<Unreliable>>;
template <class Policy>
constexpr bool is_rounding = false;
#endif

template <class Policy>
lp::Solution<> proven(const Policy& policy, const lp::Problem<>& problem) {
  lp::Solution<> solution = policy.solve(problem);
  require_proof(problem, solution, is_rounding<Policy> ? Rational(1, 1000000) : 0);
  return solution;
}

}  // namespace

TEMPLATE_LIST_TEST_CASE("a solver handles the textbook cases", "", Policies) {
  const TestType solver;
  const auto status = [&](const lp::Problem<>& problem) { return proven(solver, problem).status; };
  CHECK(status({}) == Status::optimal);
  CHECK(status(dense({}, {{{}, Sense::equal, 1}})) == Status::infeasible);
  CHECK(status(dense({-1}, {})) == Status::unbounded);
  CHECK(status(dense({-1, 0}, {{{1, -1}, Sense::equal, 1}})) == Status::unbounded);
  CHECK(status(dense({0}, {{{1}, Sense::at_least, 2}, {{1}, Sense::at_most, 1}})) ==
        Status::infeasible);
  CHECK(status(dense({1, 2}, {{{1, 1}, Sense::equal, 1}, {{2, 2}, Sense::equal, 2}})) ==
        Status::optimal);
}

TEMPLATE_LIST_TEST_CASE("a solver ends on Beale's cycling problem", "", Policies) {
  const auto solution = proven(
      TestType(), dense({{-3, 4}, 20, {-1, 2}, 6}, {{{{1, 4}, -8, -1, 9}, Sense::at_most, 0},
                                                    {{{1, 2}, -12, {-1, 2}, 3}, Sense::at_most, 0},
                                                    {{0, 0, 1, 0}, Sense::at_most, 1}}));
  REQUIRE(solution.status == Status::optimal);
  CHECK(std::abs(solution.objective.to_double() + 1.25) < 1e-9);
}

TEMPLATE_LIST_TEST_CASE("a solver copes with bad scaling", "", Policies) {
  const TestType solver;
  for (const char* text : {"1e-12", "1e-30", "1e-400"}) {
    const Rational tiny = parse_rational(text);
    const auto rare = dense({tiny}, {{{tiny}, Sense::equal, 1}});
    const auto near = dense({0}, {{{1}, Sense::at_least, 1}, {{1}, Sense::at_most, 1 - tiny}});
    if constexpr (is_rounding<TestType>) {
      CHECK(solver.solve(rare).status != Status::infeasible);
    } else {
      CHECK(proven(solver, rare).objective == 1);
      CHECK(proven(solver, near).status == Status::infeasible);
    }
  }
}

TEMPLATE_LIST_TEST_CASE("a solver proves its answers on random degenerate problems", "", Policies) {
  const TestType solver;
  Random random(3);
  std::vector<int> seen(4);
  for (int round = 0; round < 1500; ++round) {
    CAPTURE(round);
    const auto problem = random_problem(random);
    const Status status = proven(solver, problem).status;
    REQUIRE(status == ExactSimplex().solve(problem).status);
    ++seen[static_cast<std::size_t>(status)];
  }
  CHECK((seen[0] > 100 && seen[1] > 100 && seen[2] > 100 && seen[3] == 0));
}

}  // namespace cpa::test
