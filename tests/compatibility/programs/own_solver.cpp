// A solver policy of one's own. Any type with a `solve` member will do.

#include <cstddef>

#include <cpa/bisim/compare.hpp>
#include <cpa/lp/certified.hpp>
#include <cpa/lp/exact_simplex.hpp>

#include "channel.hpp"
#include "checks.hpp"

namespace {

/// Stands for an outside solver that works in doubles. It counts its calls.
struct FloatingSolver {
  std::size_t* calls;

  [[nodiscard]] cpa::lp::Solution<double> solve(const cpa::lp::Problem<double>& problem) const {
    ++*calls;
    // Here one would hand problem.rows() and problem.columns() to the solver, and fill in the
    // status, the values and the final basis from its answer.
    return cpa::ExactSimplex().solve(problem);
  }
};

}  // namespace

int main() {
  Checks check;
  // Certified checks the inner solver's basis in rationals, so the verdicts stay exact.
  std::size_t calls = 0;
  const cpa::Certified<FloatingSolver> solver{.inner = {&calls}, .min_inner_rows = 0};

  const auto short_hops = channel(3, 2, {1, 2});
  const auto long_hops = channel(2, 3, {1, 2});
  const cpa::Options options{.costs = cpa::Costs::minor, .engine = cpa::Engine::reference};
  const auto result = cpa::compare(short_hops, long_hops, options, solver);
  check.holds("short hops are cheaper", result.related);
  check.holds("the solver was used", calls > 0 && calls == result.statistics.lps_solved);
  check.holds("long hops are not", !cpa::compare(long_hops, short_hops, options, solver).related);
  return check.exit_status();
}
