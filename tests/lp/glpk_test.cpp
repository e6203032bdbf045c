#ifdef CPA_WITH_GLPK

#include <string>

#include <cpa/lp/glpk.hpp>
#include <cpa/number/parse.hpp>

#include "lp/problems.hpp"
#include "support/catch.hpp"

namespace cpa::test {
namespace {

/// Infeasible, and so badly scaled that GLPK 5.0 meets an internal error.
lp::Problem<> fatal_problem() {
  const Rational huge = parse_rational("1e99");
  const Rational tiny = 1 / huge;
  return dense({1, 1, 1, 1, 1, 1, 1}, {{{0, 0, -tiny, 0, 0, -huge, 0}, Sense::equal, 1},
                                       {{0, 0, 0, 0, 0, -huge, 0}, Sense::equal, 1},
                                       {{0, 0, 0, 0, 0, 0, -huge}, Sense::equal, 1},
                                       {{0, 0, 0, 0, -tiny, 0, 0}, Sense::equal, 1},
                                       {{tiny, tiny, -1, 0, -tiny, 0, 0}, Sense::equal, 1},
                                       {{0, 0, 0, 0, huge, 0, tiny}, Sense::equal, 1}});
}

/// The second is so large that it gets a thread.
void solve_each_kind() {
  CHECK(Glpk().solve(packing(10)).status == Status::optimal);
  CHECK(Glpk().solve(packing(320)).status == Status::optimal);
  CHECK(Glpk().solve(fatal_problem()).status != Status::optimal);
}

}  // namespace

TEST_CASE("GLPK leaves no environment behind") {
  solve_each_kind();
  CHECK(glp_free_env() == 1);
}

TEST_CASE("GLPK leaves the host's hooks and problems alone") {
  std::string heard;
  glp_term_hook(
      [](void* text, const char* more) {
        *static_cast<std::string*>(text) += more;
        return 1;
      },
      &heard);
  glp_prob* own = glp_create_prob();
  glp_add_rows(own, 7);
  const auto blocks = [] {
    int count = 0;
    glp_mem_usage(&count, nullptr, nullptr, nullptr);
    return count;
  };
  const int before = blocks();

  solve_each_kind();

  REQUIRE(blocks() == before);
  CHECK(glp_get_num_rows(own) == 7);
  glp_printf("the host's line");
  CHECK(heard == "the host's line");
  glp_free_env();
}

}  // namespace cpa::test

#endif
