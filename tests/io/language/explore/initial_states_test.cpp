#include <array>

#include <cpa/io/detail/language/reader.hpp>

#include "io/language/programs.hpp"

namespace cpa::test {

TEST_CASE("init ... endinit makes every valuation that satisfies it initial") {
  for (const auto& [condition, states] :
       TextPairs{{"x=y", "(x=0,y=0)(x=1,y=1)"},
                 {"x=-1", "(x=-1,y=0)(x=-1,y=1)(x=-1,y=2)"},
                 {"x/y>1 | pow(y,0.5)>1+x/2 & x>=0", "(x=0,y=2)(x=1,y=0)"},
                 {repeated(20, "y=#+1 & x>=1 | ") + "y=2", "(x=-1,y=2)(x=0,y=2)(x=1,y=1)(x=1,y=2)"},
                 {repeated(20, "y=#+9 | ") + "x<1 & y=0 | y<1 & mod(1,x)=1", "(x=-1,y=0)(x=0,y=0)"},
                 {"y!=0 & x/y=1/2 | mod(x,3)=2 & y=0", "(x=-1,y=0)(x=1,y=2)"}}) {
    CHECK(initial_names(built("module m x:[-1..1]; y:[0..2]; endmodule init " + condition +
                              " endinit")) == states);
  }
  check_refusals({{"x>1", "m:1:35: no state satisfies"}, {"mod(1,x)=0", "the divisor 0"}},
                 "module m x:[0..1]; endmodule init ", " endinit");
}

TEST_CASE("the search for initial states does not walk through huge ranges") {
  const auto count = [](const std::string& variables, const std::string& condition) {
    return built("module m " + variables + " endmodule init " + condition + " endinit")
        .initial()
        .size();
  };
  CHECK(count(repeated(36, "x#:[0..1];"), repeated(36, "x#+") + "0=1") == 36);
  CHECK(count(repeated(4, "x#:[0..1000000];"), repeated(3, "x#=x@+1 & ") + "x3/2=3") == 1);
  CHECK(count("x:int; y:int; b:bool;", "x=y & (b ? y=5 : y>-3 & y<0)") == 3);
  CHECK_THAT(refusal("module m x:int; y:int; endmodule init x>0 endinit"),
             says("more initial states than the limit of 100000000"));
}

TEST_CASE("the search for initial states takes work in proportion to the condition") {
  const auto work = [](int count, const std::string& variable, const std::string& part,
                       const std::string& last) {
    detail::language::Settings settings({}, {});
    const std::string variables =
        variable.empty() ? "x:int; y:int;" : repeated(count + 1, variable);
    const auto program = detail::language::compile(
        "m",
        "module m " + variables + " endmodule init " + repeated(count, part) + last + " endinit",
        settings, {});
    detail::Monitor monitor;
    detail::language::initial_states(*program, 1000, monitor);
    return monitor.work();
  };
  for (const auto& [variable, part, last] :
       std::vector<std::array<std::string, 3>>{{"x#:int;", "x@=# & ", "x0=0"},
                                               {"x#:int;", "x@=x#+1 & ", "x0=0"},
                                               {"x#:[0..9];", "3*x@=6 & ", "x0=0"},
                                               {"x#:[0..9];", "x@+", "x0=0"},
                                               {"b#:bool;", "!b@ & ", "b0"},
                                               {"", "x=# & y=2*# | ", "false"}}) {
    INFO(part);
    CHECK(work(200, variable, part, last) <= 11 * work(20, variable, part, last));
  }
}

}  // namespace cpa::test
