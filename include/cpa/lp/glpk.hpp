#pragma once

#include <algorithm>
#include <chrono>
#include <climits>
#include <cmath>
#include <csetjmp>
#include <cstddef>
#include <future>
#include <mutex>
#include <stop_token>
#include <system_error>
#include <thread>
#include <vector>

#include <glpk.h>

#include <cpa/lp/solver.hpp>
#include <cpa/support/monitor.hpp>

// The only header that includes GLPK, which is under the GNU GPL.
//
// GLPK keeps its hooks and all its memory in one environment for each thread. Hooks cannot be read
// back, and the one way to survive an error is to free the environment. So each problem is solved
// in an environment made for it: on the caller's thread if that has none, else on a new thread.

namespace cpa {
namespace detail {

/// One problem in GLPK's terms, where arrays count from 1, and its solution.
class GlpkRun {
 public:
  struct Tuning {
    std::size_t least_iterations;  // the simplex can circle, so it has a limit
    std::size_t iterations_per_variable;
    int scaling;
  };
  static constexpr Tuning for_an_answer{1000, 20, GLP_SF_AUTO};
  /// A caller who can go on from any basis loses little if GLPK gives up early. Geometric means
  /// would let one tiny probability distort its whole row and column.
  static constexpr Tuning for_a_basis{200, 3, GLP_SF_EQ | GLP_SF_2N};

  template <Scalar Number>
  GlpkRun(const lp::Problem<Number>& problem, Tuning tuning, Monitor& monitor) : tuning_(tuning) {
    for (const auto& row : problem.rows()) rows.push_back({row.sense, checked(row.bound)});
    for (const auto& column : problem.columns()) {
      columns.push_back({checked(column.cost)});
      for (const auto& entry : column.entries) {
        entry_row_.push_back(static_cast<int>(entry.row) + 1);
        entry_column_.push_back(static_cast<int>(columns.size()));
        entry_value_.push_back(checked(entry.coefficient));
      }
    }
    const std::size_t size = rows.size() + columns.size() + entry_value_.size();
    if (!representable_ || size >= INT_MAX / 64) return;
    if (size > largest_unwatched || !solve_in_new_environment()) solve_on_new_thread(monitor);
  }

  struct Row {
    lp::Sense sense;
    double bound;
    double dual = 0;
    bool basic = false;
  };
  struct Column {
    double cost;
    double value = 0;
    bool basic = false;
  };
  std::vector<Row> rows;
  std::vector<Column> columns;
  lp::Status status = lp::Status::failed;

  [[nodiscard]] lp::Basis basis() const {
    lp::Basis basis;
    for (lp::RowId row = 0; row < rows.size(); ++row) {
      if (rows[row].basic) basis.rows.push_back(row);
    }
    for (lp::ColumnId column = 0; column < columns.size(); ++column) {
      if (columns[column].basic) basis.columns.push_back(column);
    }
    return basis;
  }

 private:
  /// A larger problem may take long, and always takes far longer than starting a thread.
  static constexpr std::size_t largest_unwatched = 4000;
  static constexpr int poll_milliseconds = 20;

  /// GLPK's scaling multiplies coefficients, and treats an overflow as a fatal error.
  template <Scalar Number>
  double checked(const Number& number) {
    const auto value = convert<double>(number);
    const double size = std::abs(value);
    if (!(size < 1e100) || (size < 1e-100 && number != Number(0))) representable_ = false;
    return value;
  }

  /// The caller's thread stays free to report progress. If the monitor throws, the worker is asked
  /// to stop, and joined.
  void solve_on_new_thread(Monitor& monitor) {
    std::promise<void> finished;
    const std::future<void> done = finished.get_future();
    std::jthread worker;
    try {
      worker = std::jthread([&](const std::stop_token& stop) {
        stop_ = stop;
        solve_in_new_environment();
        finished.set_value();
      });
    } catch (const std::system_error&) {
      return;
    }
    const std::chrono::milliseconds pause(poll_milliseconds);
    while (done.wait_for(pause) != std::future_status::ready) monitor.poll();
  }

  /// Does nothing, and gives false, if the thread has an environment already.
  bool solve_in_new_environment() {
    static std::mutex only_environment;  // of a GLPK that was built without thread-local storage
    std::unique_lock lock(only_environment, std::defer_lock);
    if (glp_config("TLS") == nullptr) lock.lock();
    if (glp_init_env() != 0) return false;
    guarded_solve();
    glp_free_env();
    return true;
  }

  // On an error GLPK prints and aborts, unless a hook jumps out. Nothing between the jump and its
  // target has a destructor.
  void guarded_solve() {
    std::jmp_buf escape;
    if (setjmp(escape) != 0) {
      status = lp::Status::failed;
      return;
    }
    glp_error_hook([](void* to) { std::longjmp(*static_cast<std::jmp_buf*>(to), 1); }, &escape);
    glp_term_hook(swallow_output, &stop_);
    solve();
  }

  /// The simplex calls out only to print its progress, so that is where it is stopped. Slices of
  /// time would restart its pricing, and make the basis depend on the clock.
  static int swallow_output(void* stop, const char* /*text*/) {
    if (static_cast<std::stop_token*>(stop)->stop_requested() && glp_at_error() == 0) {
      glp_error("stopped\n");
    }
    return 1;
  }

  [[gnu::noinline]] void solve() {
    glp_prob* problem = glp_create_prob();
    load(problem);
    glp_smcp settings;
    glp_init_smcp(&settings);
    settings.msg_lev = stop_.stop_possible() ? GLP_MSG_ON : GLP_MSG_OFF;
    settings.out_frq = poll_milliseconds;
    const std::size_t iterations =
        tuning_.least_iterations + tuning_.iterations_per_variable * (rows.size() + columns.size());
    settings.it_lim = static_cast<int>(std::min<std::size_t>(INT_MAX, iterations));
    if (entry_value_.size() > 1) {
      glp_scale_prob(problem, tuning_.scaling);
      glp_adv_basis(problem, 0);
    }
    if (glp_simplex(problem, &settings) == 0) {
      const int found = glp_get_status(problem);
      if (found == GLP_OPT) status = lp::Status::optimal;
      if (found == GLP_NOFEAS) status = lp::Status::infeasible;
      if (found == GLP_UNBND) status = lp::Status::unbounded;
    }
    int at = 0;
    for (Row& row : rows) {
      row.dual = glp_get_row_dual(problem, ++at);
      row.basic = glp_get_row_stat(problem, at) == GLP_BS;
    }
    at = 0;
    for (Column& column : columns) {
      column.value = glp_get_col_prim(problem, ++at);
      column.basic = glp_get_col_stat(problem, at) == GLP_BS;
    }
    glp_delete_prob(problem);
  }

  void load(glp_prob* problem) const {
    for (const Row& row : rows) {
      const int inequality = row.sense == lp::Sense::at_most ? GLP_UP : GLP_LO;
      glp_set_row_bnds(problem, glp_add_rows(problem, 1),
                       row.sense == lp::Sense::equal ? GLP_FX : inequality, row.bound, row.bound);
    }
    for (const Column& column : columns) {
      const int at = glp_add_cols(problem, 1);
      glp_set_col_bnds(problem, at, GLP_LO, 0, 0);
      glp_set_obj_coef(problem, at, column.cost);
    }
    glp_load_matrix(problem, static_cast<int>(entry_value_.size()) - 1, entry_row_.data(),
                    entry_column_.data(), entry_value_.data());
  }

  Tuning tuning_;
  std::vector<int> entry_row_{0};
  std::vector<int> entry_column_{0};
  std::vector<double> entry_value_{0};
  bool representable_ = true;
  std::stop_token stop_;
};

}  // namespace detail

/// GLPK's simplex in plain floating point. Its tolerances decide what is feasible, so verdicts that
/// rest on it alone are not exact; `Certified<Glpk>` is. It gives no Farkas rays.
///
/// A call leaves no memory behind, and the host's own GLPK problems and hooks as they were. The
/// status is `failed` if GLPK meets an internal error, or if the host uses a GLPK that was built
/// without thread-local storage.
struct Glpk {
  template <Scalar Number>
  [[nodiscard]] lp::Solution<Number> solve(const lp::Problem<Number>& problem) const {
    detail::Monitor unwatched;
    return solve(problem, unwatched);
  }

  /// @cond
  using Monitored = Glpk;
  template <Scalar Number>
  [[nodiscard]] lp::Solution<Number> solve(const lp::Problem<Number>& problem,
                                           detail::Monitor& monitor) const {
    const detail::GlpkRun run(problem, detail::GlpkRun::for_an_answer, monitor);
    lp::Solution<Number> solution{.status = run.status, .basis = run.basis()};
    if (run.status != lp::Status::optimal) return solution;
    for (const auto& row : run.rows) solution.duals.push_back(detail::convert<Number>(row.dual));
    for (lp::ColumnId column = 0; column < run.columns.size(); ++column) {
      // Callers read the support of a flow, so rounding noise must not be part of it.
      const double value = run.columns[column].value;
      solution.values.push_back(
          detail::convert<Number>(detail::rough_sign(value) > 0 ? value : 0.0));
      solution.objective += solution.values.back() * problem.columns()[column].cost;
    }
    return solution;
  }
  [[nodiscard]] static lp::Basis propose_basis(const lp::Problem<double>& problem,
                                               detail::Monitor& monitor) {
    return detail::GlpkRun(problem, detail::GlpkRun::for_a_basis, monitor).basis();
  }
  /// @endcond
};

}  // namespace cpa
