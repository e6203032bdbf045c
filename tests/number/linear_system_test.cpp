#include <vector>

#include <cpa/number/detail/linear_system.hpp>

#include "support/catch.hpp"
#include "support/effort.hpp"
#include "support/random.hpp"

namespace cpa::test {

TEST_CASE("only long fractions lose their denominators, and all by one factor") {
  std::vector<Rational> values{{1, 2}, {-2, 3}, 0};
  CHECK(detail::clear_long_denominators(values) == 1);
  values.push_back(parse_rational("1e-30"));
  CHECK(detail::clear_long_denominators(values) == parse_rational("3e30"));
  CHECK(values == std::vector<Rational>{parse_rational("1.5e30"), parse_rational("-2e30"), 0, 3});
}

TEST_CASE("p-adic lifting solves what elimination does, and finds the same matrices singular") {
  using detail::Index;
  int regular = 0;
  for (int seed = 0; seed < rounds(60); ++seed) {
    CAPTURE(seed);
    Random random(static_cast<std::uint64_t>(seed));
    const auto size = static_cast<Index>(random.between(1, 14));
    // The prime itself, as a numerator or a denominator, is the unlucky case.
    const std::vector<Rational> numbers{
        1, -3, {2, 7}, {-5, 3}, parse_rational("1e-30"), 2147483647, {1, 2147483647}};
    std::vector<detail::SparseVector<Rational>> rows(size);
    std::vector<Rational> right;
    for (auto& row : rows) {
      for (const Index column : detail::ids_below(size)) {
        if (random.one_in(2)) row.push_back({column, random.pick(numbers)});
      }
      right.push_back(random.one_in(3) ? 0 : random.pick(numbers));
    }
    detail::Monitor plain;
    plain.shortcuts.set(detail::Shortcut::padic_lifting, detail::Shortcuts::Mode::off);
    detail::Monitor forced;
    forced.shortcuts.set(detail::Shortcut::padic_lifting, detail::Shortcuts::Mode::forced);
    const detail::LinearSystem<Rational> eliminated(rows, size, plain);
    const detail::LinearSystem<Rational> lifted(rows, size, forced);
    REQUIRE(lifted.is_regular(size) == eliminated.is_regular(size));
    if (!lifted.is_regular(size)) continue;
    ++regular;
    REQUIRE(lifted.solve(right) == eliminated.solve(right));
    REQUIRE(lifted.solve_transposed(right) == eliminated.solve_transposed(right));
  }
  CHECK(covered(regular > rounds(60) / 2));
}

}  // namespace cpa::test
