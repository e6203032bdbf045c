#pragma once

#include <concepts>
#include <cstddef>

#include <cpa/error.hpp>
#include <cpa/lp/solver.hpp>

namespace cpa::detail {

struct LpCounts {
  std::size_t solved = 0;
  std::size_t repaired = 0;
};

/// Refers to any solver policy, so that an algorithm is compiled once for each number type. It
/// turns a failure into an exception, so no caller can mistake one for "infeasible".
template <Scalar Number>
class SolverRef {
 public:
  template <SolverFor<Number> Policy>
    requires(!std::same_as<Policy, SolverRef>)
  explicit SolverRef(const Policy& policy, LpCounts* counts = nullptr)
      : policy_(&policy),
        solve_([](const void* erased, const lp::Problem<Number>& problem) {
          return static_cast<const Policy*>(erased)->solve(problem);
        }),
        counts_(counts) {}

  [[nodiscard]] lp::Solution<Number> solve(const lp::Problem<Number>& problem) const {
    lp::Solution<Number> solution = solve_(policy_, problem);
    if (solution.status == lp::Status::failed) {
      throw SolverError("the LP solver failed; an exact solver policy does not");
    }
    if (solution.status == lp::Status::optimal &&
        solution.values.size() != problem.columns().size()) {
      throw SolverError("the LP solver returned a point of the wrong size");
    }
    if (counts_ != nullptr) {
      ++counts_->solved;
      if (solution.repaired) ++counts_->repaired;
    }
    return solution;
  }

 private:
  const void* policy_;
  lp::Solution<Number> (*solve_)(const void*, const lp::Problem<Number>&);
  LpCounts* counts_;
};

}  // namespace cpa::detail
