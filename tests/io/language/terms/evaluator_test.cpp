#include "io/language/programs.hpp"

namespace cpa::test {

TEST_CASE("arithmetic is exact, folded or not") {
  check_values({{"7/2", "7/2"},
                {"7/two", "7/2"},
                {"0.1+0.2 = 0.3", "true"},
                {"one/10 + two/10 = 0.3", "true"},
                {"one/3 < 0.3333333333333333333334", "true"},
                {"one >= 1.0 & one <= 1.0 & !(one > 1.0) & one != 1.5", "true"},
                {"floor(-one/2)", "-1"},
                {"ceil(-one/2)", "0"},
                {"ceil(one/2)", "1"},
                {"floor(two)", "2"},
                {"round(-1.5)", "-1"},
                {"round(5/two)", "3"},
                {"round(-8/5*one)", "-2"},
                {"mod(-1, 3)", "2"},
                {"mod(-one, two+1)", "2"},
                {"min(two)", "2"},
                {"min(3, two, 5)", "2"},
                {"max(one, 3/2)", "3/2"},
                {"mod(max(one, 7), pow(two, 2))", "3"},
                {"yes ? 1 : 0.5", "1"},
                {"pow(zero, zero)", "1"},
                {"pow(-two, 31)", "-2147483648"},
                {"-1 - (one - 2 - 2147483647)", "2147483647"},
                {"2147483647.0 + one", "2147483648"}});
}

TEST_CASE("powers and logarithms are given where they are rational") {
  check_values({{"pow(2.0, -1)", "1/2"},
                {"pow(1/4, 1/2)", "1/2"},
                {"pow(27/8*one, -two/3)", "4/9"},
                {"pow(-1/2, 3)", "-1/8"},
                {"pow(1e60, 1/60)", "10"},
                {"log(8, 2)", "3"},
                {"log(one, 7)", "0"},
                {"log(8, two*2)", "3/2"},
                {"log(4/9, 27/8)", "-2/3"},
                {"log(1/32, 1/8)", "5/3"},
                {"floor(log(1000, 10))", "3"},
                {"floor(log(999*one, 10))", "2"},
                {"ceil(log(1000*one, 10))", "3"},
                {"ceil(log(1001, 10))", "4"},
                {"floor(log(1/3, two))", "-2"},
                {"ceil(log(1/3, two))", "-1"},
                {"floor(log(5, 1/2))", "-3"},
                {"ceil(log(1/5, 1/2))", "3"}});
  CHECK(built("const double l = log(9,2); formula f = l;" + rewarding("ceil(f)")).cost_of(0) == 4);
}

TEST_CASE("what has no finite value is an error that quotes its cause") {
  check_errors({{"log(zero, 2)", "a reward must be finite, but 'log(zero, 2)' makes it infinite"},
                {"floor(log(2, one))", "rounded to an int must be finite"},
                {"1 + pow(-8, 1/3)", "'pow(-8, 1/3)' makes it NaN"},
                {"1 + 1/zero", "a division by zero in '1/zero' makes it infinite"},
                {"0 * (1/0)", "a division by zero in '1/0' makes it NaN"},
                {"round(yes ? 1/zero : 1)", "division by zero"},
                {"pow(0.0, -1)", "infinite"},
                {"pow(2, -1)", "negative exponent"},
                {"mod(3, zero)", "the divisor 0 is not positive"},
                {"mod(3, -2)", "the divisor -2 is not positive"},
                {"2147483647 + 1", "overflow"},
                {"2147483647 + one - 1", "overflow"},
                {"2147483647 + one + 0.5", "overflow"},
                {"-(-2147483647 - 1)", "overflow"},
                {"65536 * 65536 * one", "overflow"},
                {"pow(two, 31)", "overflow"},
                {"floor(1e10)", "overflow"},
                {"2147483648", "overflow"},
                {"pow(1.5, 2000000000)", "more than the limit of 2^20 bits"},
                {"1e999999", "has an exponent beyond"}});
}

TEST_CASE("a value that is not needed raises no error") {
  check_values({{"no & floor(1/0) > 0", "false"},
                {"true | mod(1, 0) = 0", "true"},
                {"zero != 0 => mod(1, zero) > 0", "true"},
                {"zero = 0 ? 5 : 1/zero", "5"},
                {"false ? pow(2, 0.5) : 1", "1"}});
  CHECK(built("formula f = pow(2, 0.5); const double c = 1/0;" + rewarding("3")).cost_of(0) == 3);
  check_errors({{"mod(1, zero) > 0 & false ? 1 : 0", "the divisor 0"}});
}

TEST_CASE("a term of any depth is evaluated, and still raises only the errors that it needs") {
  const auto nested = [](const std::string& opening, const std::string& core) {
    return repeated(2500, opening) + core + repeated(2500, ")");
  };
  check_values({{nested("max(#, ", "one"), "2499"},
                {nested("one/2 + (", "0"), "1250"},
                {nested("yes & !(", "no"), "false"},
                {nested("min(9, one=0 ? 1 : 1 + ", "0"), "9"},
                {"min(1, yes ? 1 : " + nested("min(1, ", "mod(1, zero)") + ')', "1"},
                {nested("min(9, #=1200 & yes ? 3 : ", "mod(1, zero)"), "3"}});
  check_errors({{nested("min(1, ", "mod(1, zero)"), "the divisor 0"},
                {nested("one + (", "1/zero"), "must be finite"}});
}

}  // namespace cpa::test
