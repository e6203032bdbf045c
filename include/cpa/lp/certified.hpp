#pragma once

#include <cstddef>

#include <cpa/lp/detail/simplex.hpp>
#include <cpa/lp/detail/solver_ref.hpp>

namespace cpa {

/// Exact answers at nearly the speed of a floating-point solver.
///
/// The inner solver works on a rounded copy, and nothing of its answer is believed but the basis.
/// That basis is solved in the problem's own numbers. Either it gives a feasible point with duals,
/// or a Farkas ray, or the exact simplex goes on from it. If the inner solver fails or throws
/// `SolverError`, the exact simplex starts from nothing.
template <class Inner>
struct Certified {
  Inner inner{};
  /// Problems with fewer rows are solved exactly at once, which is faster than asking.
  std::size_t min_inner_rows = 24;

  template <Scalar Number>
  [[nodiscard]] lp::Solution<Number> solve(const lp::Problem<Number>& problem) const {
    detail::Monitor unwatched;
    return solve(problem, unwatched);
  }

  /// @cond
  using Monitored = Certified;
  template <Scalar Number>
  [[nodiscard]] lp::Solution<Number> solve(const lp::Problem<Number>& problem,
                                           detail::Monitor& monitor) const {
    const bool ask = problem.rows().size() >= min_inner_rows;
    detail::Simplex<Number> simplex(problem, ask ? propose(problem, monitor) : lp::Basis(),
                                    monitor);
    lp::Solution<Number> solution = simplex.run();
    solution.repaired = ask && simplex.pivot_count() > 0;
    return solution;
  }
  /// @endcond

 private:
  template <Scalar Number>
  [[nodiscard]] lp::Basis propose(const lp::Problem<Number>& problem,
                                  detail::Monitor& monitor) const {
    const auto rounded = detail::converted<double>(problem, detail::convert<double, Number>);
    try {
      if constexpr (detail::IsMonitored<Inner> &&
                    requires { Inner::propose_basis(rounded, monitor); }) {
        return Inner::propose_basis(rounded, monitor);
      } else {
        return detail::solve_monitored(inner, rounded, monitor).basis;
      }
    } catch (const SolverError&) {
      return {};
    }
  }
};

}  // namespace cpa
