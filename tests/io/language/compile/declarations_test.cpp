#include "io/language/programs.hpp"

namespace cpa::test {

TEST_CASE("variables start at their least value, false or 0") {
  CHECK(initial_names(built("module m a:[-3..3]; b:bool; c:int; d:[0..5] init 2+2; e:[7..7];"
                            "f:int init -9; endmodule global g:bool init true;")) ==
        "(g=true,a=-3,b=false,c=0,d=4,e=7,f=-9)");
}

TEST_CASE("constants without a value take the caller's") {
  const std::string program =
      "const N; const double p; const bool b; const K = 2*N;\n"
      "module m x:[-9..K] init N; [] b -> p:(x'=K) + 1-p:true; endmodule";
  CHECK(choices(built(program, {.constants = {{"N", "3"}, {"p", "1/3"}, {"b", "true"}}}), 0) ==
        "tau 1/3 (x=6) + 2/3 (x=3)");
  CHECK_THAT(refusal(program), says("m:1:7: no values for the constants N, p, b;"));
  const auto with = [&](const std::string& name, const std::string& value) {
    return refusal(program, {.constants = {{"p", "1"}, {"b", "false"}, {name, value}}});
  };
  CHECK(with("N", "0") == "accepted");
  CHECK_THAT(with("N", "0.5"), says("m: in the value of 'N', column 1: type error"));
  CHECK_THAT(with("N", "1 2"), says("column 3: expected an operator"));
  CHECK_THAT(with("N", "1;K=2"), says("separate constants with commas"));
  CHECK_THAT(with("p", "0"), says("the constant 'p' is given twice"));
  CHECK_THAT(refusal("const K=1;" + rewarding("K"), {.constants = {{"K", "2"}}}),
             says("'K' serves no input: m gives it a value itself"));
  CHECK_THAT(refusal(rewarding("1"), {.constants = {{"K", "2"}}}), says("m has no such constant"));
  CHECK_THROWS_WITH(parsed("a x -> b", {.constants = {{"K", "2"}}}),
                    says("none is a PRISM program"));
}

TEST_CASE("renaming is simultaneous, and reaches into formulas") {
  const auto model = built(
      "const A=1; const B=2; const TOP=A+2; formula ahead = x > y;\n"
      "module m x:[0..TOP] init A; [a] !ahead & x<TOP -> (x'=min(x+1, TOP)); endmodule\n"
      "module n = m [x=y, y=x, a=b, A=B, min=max] endmodule");
  CHECK(initial_names(model) == "(x=1,y=2)");
  CHECK(choices(model) == "a (x=2,y=2)");
  CHECK(choices(model, model.state("(x=2,y=2)")) == "a (x=3,y=2); b (x=2,y=3)");
}

TEST_CASE("a renamed module can be renamed") {
  const auto model = built(
      "const A=1; const B=2; const C=3; const D=0;\n"
      "module m x:[0..9] init D; [a] x=D -> (x'=A); endmodule\n"
      "module n = m [x=y, a=b, A=B] endmodule module o = n [y=z, b=c, B=C, D=A, x=unused] "
      "endmodule");
  CHECK(choices(model) == "a (x=1,y=0,z=1); b (x=0,y=2,z=1); c (x=0,y=0,z=3)");
}

TEST_CASE("an action may get the name of a formula") {
  CHECK(choices(built("formula busy = x; module m x:bool; [go] !busy -> (x'=true); endmodule "
                      "module n = m [x=y, go=busy] endmodule")) ==
        "busy (x=false,y=true); go (x=true,y=false)");
}

TEST_CASE("a formula stands as if in brackets") {
  CHECK(built("formula f = 1+2; const c = f*2;" + rewarding("c*f")).cost_of(0) == 18);
}

TEST_CASE("faults in declarations are refused") {
  check_refusals(
      {{"const a = b; const b = a;", "the constant 'a' is defined in terms of itself"},
       {"formula f = g; formula g = f;", "the formula 'f' is defined in terms of itself"},
       {"const a = f; formula f = a;", "cycle"},
       {"const delay = 1; formula f = dealy;", "named 'dealy'; did you mean 'delay'?"},
       {"const x = 1;", "'x' is already the name of a constant"},
       {"formula f = 1; const f = 1;", "'f' is already the name of a formula"},
       {"formula f = x; const bool c = false & f;", "the variable 'x' cannot be used here"},
       {"global g : bool init x;", "the variable 'x' cannot be used here"},
       {"global g : [1..0];", "the range [1..0] of 'g' is empty"},
       {"global g : [0..1] init 2;", "the initial value 2 of 'g' is out of its range [0..1]"},
       {"global g : [0..floor(1/0)];", "division by zero"},
       {"global g : bool init true; init x endinit", "'g' cannot have an initial value"},
       {"module m endmodule", "there is a second module named 'm'"},
       {"module n = o [x=y] endmodule", "there is no module named 'o'"},
       {"module n = n [x=y] endmodule", "must come before"},
       {"module n = m [a=b] endmodule", "the module 'n' must rename the variable 'x'"},
       {"module n = m [x=x] endmodule", "'x' is already the name of a variable"},
       {"module n = m [x=y, x=z] endmodule", "'x' is renamed twice"},
       {"formula f = 1; module n = m [x=f] endmodule", "'f' is already the name of a formula"},
       {"formula f = 1; const c = 1; module n [] c=1 -> true; endmodule module o = n [c=f] "
        "endmodule",
        "'c' cannot be renamed to the formula 'f'"},
       {"formula f = 1; module n = m [x=y, f=g] endmodule", "the formula 'f' cannot be"}},
      "", " module m x : bool; endmodule");
}

}  // namespace cpa::test
