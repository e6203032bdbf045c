#include <cmath>

#include "io/language/programs.hpp"

namespace cpa::test {

TEST_CASE("a division by zero gives infinity or NaN") {
  check_values({{"1/0 > 1", "true"},
                {"-one/zero < -1e300", "true"},
                {"one/zero = 2/zero & one/zero >= 2/zero & !(one/zero > 2/zero)", "true"},
                {"-one/zero < one/zero", "true"},
                {"zero/zero < 1 | zero/zero <= 1 | zero/zero > 1 | zero/zero >= 1", "false"},
                {"0/0 = 0/0", "false"},
                {"zero/zero != zero/zero", "true"},
                {"1/zero - 1/zero = 0 | zero * (1/zero) = 0 | max(0/zero, 1) >= 1", "false"},
                {"min(1/0, 1.0)", "1"},
                {"max(-1/zero, two)", "2"},
                {"3 + 1/(1/zero)", "3"},
                {"pow(0.5, 1/zero) + pow(0/zero, 0)", "1"},
                {"pow(0.0, -one) > 9 & pow(-1/zero, 3) < 0 & pow(-1/zero, 2) > 0", "true"},
                {"log(zero, 2) < -1e9 & log(2, one) > 1e9 & !(log(-one, 2) < 0)", "true"}});
}

TEST_CASE("bounds decide the floors and comparisons of irrational numbers") {
  check_values({{"floor(pow(2, 0.5) * 10)", "14"},
                {"ceil(pow(two, 0.5) * 1e9)", "1414213563"},
                {"round(-log(10, two) * 1000)", "-3322"},
                {"floor(log(pow(3, 0.5), 1.01))", "55"},
                {"floor(pow(pow(2, 0.5), pow(3, 0.5)) * 1e6)", "1822634"},
                {"floor(1e6 * pow(0.999999, 1000000))", "367879"},
                {"floor(pow(1 - pow(3, 0.5), 3) * 1000)", "-393"},
                {"pow(two, 0.5) < 1.4142135623730950488016887242096980785696718753770", "true"},
                {"pow(two, 0.5) > 1.4142135623730950488016887242096980785696718753769", "true"},
                {"log(1 + 1e-300, two) > 0 & pow(two, -1e-300) < 1", "true"},
                {"floor(pow(1e40 - one, 0.5) - 1e20)", "-1"},
                {"min(pow(two, 0.5), 1.4)", "7/5"}});
}

TEST_CASE("identities decide where irrational parts cancel") {
  check_values({{"pow(two, 0.5) * pow(2, 0.5) = 2", "true"},
                {"pow(8, 0.5) <= two * pow(2, 0.5)", "true"},
                {"pow(6, 0.5) < pow(two, 0.5) * pow(3, 0.5)", "false"},
                {"floor(pow(pow(7*one, 0.5), 2))", "7"},
                {"floor(log(36, 10) / log(6*one, 10))", "2"},
                {"ceil(log(two, 10) + log(5, 10))", "1"},
                {"pow(two, log(6, 2))", "6"},
                {"log(two * pow(2, 0.5), 4)", "3/4"},
                {"pow(pow(1 + pow(two, 0.5), 0.5), 2) - pow(2, 0.5)", "1"},
                {"1 / (1 + pow(two, 0.5)) - pow(2, 0.5)", "-1"},
                {"pow(one/3, 0.5) * pow(1/3, 0.5)", "1/3"},
                {"1 / (pow(8, 0.5) - two * pow(2, 0.5)) > 1e300", "true"}});
  check_errors({{"floor(pow(3 + pow(8, 0.5), 0.5) - pow(two, 0.5))", "not known to be equal"}});
}

TEST_CASE("an irrational amount is the nearest double, and never 0") {
  const auto amount = [](const std::string& text) { return built(rewarding(text)).cost_of(0); };
  for (const int x : {2, 3, 5, 1000, 123456789}) {  // IEEE 754 has sqrt correctly rounded
    CHECK(amount("pow(" + std::to_string(x) + ", 0.5)") == Rational::from_double(std::sqrt(x)));
  }
  CHECK(amount("-log(10, two)") == Rational::from_double(-3.321928094887362347870319429));
  const Rational tiny = amount("pow(10, -400.5)") * detail::power_of_ten(401);
  CHECK(abs(tiny - Rational::from_double(std::sqrt(10))) < detail::power_of_ten(-15));
}

}  // namespace cpa::test
