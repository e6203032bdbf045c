#pragma once

#include <cpa/lp/detail/simplex.hpp>
#include <cpa/lp/solver.hpp>

namespace cpa {

/// A sparse simplex in the problem's own number type, and so exact on rationals. It needs no
/// outside solver, and is the fastest policy on tiny problems, which most are.
struct ExactSimplex {
  /// `start` is only a hint: it may be infeasible, singular or of the wrong size.
  template <Scalar Number>
  [[nodiscard]] lp::Solution<Number> solve(const lp::Problem<Number>& problem,
                                           const lp::Basis& start = {}) const {
    detail::Monitor unwatched;
    return detail::Simplex<Number>(problem, start, unwatched).run();
  }

  /// @cond
  using Monitored = ExactSimplex;
  template <Scalar Number>
  [[nodiscard]] lp::Solution<Number> solve(const lp::Problem<Number>& problem,
                                           detail::Monitor& monitor) const {
    return detail::Simplex<Number>(problem, {}, monitor).run();
  }
  /// @endcond
};

#ifdef CPA_PRECOMPILED
extern template class detail::Simplex<Rational>;
extern template class detail::Simplex<double>;
#endif

}  // namespace cpa
