#include "io/language/programs.hpp"

namespace cpa::test {

TEST_CASE("init ... endinit makes every valuation that satisfies it initial") {
  for (const auto& [condition, states] :
       TextPairs{{"x=y", "(x=0,y=0)(x=1,y=1)"},
                 {"x=-1", "(x=-1,y=0)(x=-1,y=1)(x=-1,y=2)"},
                 {"y!=0 & x/y=1/2 | mod(x,3)=2 & y=0", "(x=-1,y=0)(x=1,y=2)"}}) {
    CHECK(initial_names(built("module m x:[-1..1]; y:[0..2]; endmodule init " + condition +
                              " endinit")) == states);
  }
  check_refusals({{"x>1", "m:1:35: no state satisfies"}, {"1/x>0", "division by zero"}},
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

}  // namespace cpa::test
