#pragma once

#include <concepts>

#include <cpa/error.hpp>
#include <cpa/lp/solver.hpp>
#include <cpa/support/monitor.hpp>

namespace cpa::detail {

/// Refers to any solver policy, so that an algorithm is compiled once for each number type. It
/// turns a failure into an exception, so no caller can mistake one for "infeasible".
template <Scalar Number>
class SolverRef {
 public:
  template <SolverFor<Number> Policy>
    requires(!std::same_as<Policy, SolverRef>)
  explicit SolverRef(const Policy& policy, Monitor* monitor = nullptr)
      : policy_(&policy),
        solve_([](const void* erased, const lp::Problem<Number>& problem) {
          return static_cast<const Policy*>(erased)->solve(problem);
        }),
        monitor_(monitor) {}

  [[nodiscard]] lp::Solution<Number> solve(const lp::Problem<Number>& problem) const {
    lp::Solution<Number> solution = solve_(policy_, problem);
    if (solution.status == lp::Status::failed) {
      throw SolverError("the LP solver failed; an exact solver policy does not");
    }
    if (solution.status == lp::Status::optimal &&
        solution.values.size() != problem.columns().size()) {
      throw SolverError("the LP solver returned a point of the wrong size");
    }
    if (monitor_ != nullptr) monitor_->count_lp(solution.repaired);
    return solution;
  }

 private:
  const void* policy_;
  lp::Solution<Number> (*solve_)(const void*, const lp::Problem<Number>&);
  Monitor* monitor_;
};

}  // namespace cpa::detail
