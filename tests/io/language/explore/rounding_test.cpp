#include <cpa/io/prism_program.hpp>

#include "io/language/programs.hpp"

namespace cpa::test {

namespace {

/// A command with these probabilities, whose updates set x to 1, 2, ...
std::string with_row(const std::string& row) {
  std::string text = "const double third = 0.333333; module m x:[0..9];\n[] x=0 -> ";
  int target = 0;
  for (const std::string_view share : detail::split(row, ' ')) {
    text.append(target == 0 ? "" : " + ").append(share);
    text += ":(x'=" + std::to_string(++target) + ')';
  }
  return text + "; [] x>0 -> true; endmodule";
}

std::string row_of(const Automaton<>& model) {
  std::string text;
  for (const auto& branch : model.branches_of(0)) {
    text += (text.empty() ? "" : " ") + to_string(branch.probability);
  }
  return text;
}

}  // namespace

TEST_CASE("a row that misses 1 by rounding is mended, with a notice") {
  for (const auto& [row, meant] :
       TextPairs{{"0.333333 0.333333 0.333333", "1/3 1/3 1/3"},
                 {"third (third) (x=0?third:1)", "1/3 1/3 1/3"},
                 {"0.30000000000000004 0.7", "3/10 7/10"},
                 {"0.166667 0.166667 0.666667", "1/6 1/6 2/3"},
                 {"0.33333334 0.33333334 0.33333334", "1/3 1/3 1/3"},
                 {"0.33333 0.33333 0.33333", "1/3 1/3 1/3"},
                 {"1/3 1/3 0.33333", "1/3 1/3 1/3"},
                 {"third*1.5 third*1.5", "1/2 1/2"},
                 {"1 1e-6", "999999/1000000 1/1000000"},
                 {"1/2 1/2 2e-6", "499999/1000000 499999/1000000 1/500000"},
                 {"0.30000000000000004 0.7 1-0.30000000000000004-0.7", "3/10 7/10"}}) {
    INFO(row);
    Heard heard;
    CHECK(row_of(built(with_row(row), {.notice = heard.listener()})) == meant);
    CHECK_THAT(heard.text, says("rounded probabilities") && says("in line 2"));
  }
}

TEST_CASE("a row that sums to 1 stays as written, and any other miss is an error") {
  Heard heard;
  CHECK(row_of(built(with_row("third 1-third"), {.notice = heard.listener()})) ==
        "333333/1000000 666667/1000000");
  CHECK(heard.text.empty());
  for (const std::string row :
       {"0.5 0.4", "0.333 0.333 0.333", "0.5 0.49998", "1/2 499999/1000000", "pow(0.5,0.5) 0.29"}) {
    CHECK_THAT(refusal(with_row(row)), says("m:2:1: the probabilities sum to") && says("1/3"));
  }
  CHECK_THAT(refusal(with_row("1.000001 -0.000001")), says("is negative"));
  CHECK_THAT(refusal(with_row("1/x 1-1/x")), says("a probability must be finite"));
}

TEST_CASE("irrational probabilities sum to 1, and all rounding shares one notice") {
  Heard heard;
  const auto model =
      built(with_row("pow(0.9,0.5) 1-pow(0.9,0.5)-1e-30 1e-30"), {.notice = heard.listener()});
  Rational sum;
  for (const auto& branch : model.branches_of(0)) sum += branch.probability;
  CHECK(sum == 1);
  CHECK(row_of(model).ends_with(" 1/1" + std::string(30, '0')));
  CHECK_THAT(heard.text, says("nearest double, such as 'pow(0.9,0.5)'") && !says("sum to 1"));

  const std::string both = with_row("third third third") + " rewards true : log(3+x,2); endrewards";
  const std::string told = notices(both);
  CHECK_THAT(told, says("'0.333333' as 1/3") && says("'log(3+x,2)'"));
  CHECK(std::count(told.begin(), told.end(), '\n') == 1);

  Heard on_demand;
  const PrismProgram program(both, {.notice = on_demand.listener()}, "m");
  CHECK(program.transitions({0}).size() + program.transitions({2}).size() == 2);
  CHECK(on_demand.text == told);
}

}  // namespace cpa::test
