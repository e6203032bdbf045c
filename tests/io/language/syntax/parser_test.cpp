#include "io/language/programs.hpp"
#include "io/samples.hpp"

namespace cpa::test {

TEST_CASE("a program's items come in any order, with comments and any line ends") {
  const auto model = built(
      "label \"top\" = full; // caf\xe9\r\n"
      "module copy = counter [x=y] endmodule\r"
      "formula full = x=N;// more\n"
      "module counter x:[0..N]; [] !full->p:(x'=x+1)+1-p:true; endmodule\n"
      "const N = M-1; prob p = .5; const int M = 2; rate r = 1e-3; nondeterministic // end");
  CHECK(choices(model) == "tau 1/2 (y=0,x=0) + 1/2 (y=0,x=1); tau 1/2 (y=0,x=0) + 1/2 (y=1,x=0)");
  CHECK(model.labelled(model.label("top")).size() == 2);
}

TEST_CASE("the model type is mdp unless it is dtmc") {
  const std::string body = " module m x:[0..2]; [] x=0 -> (x'=1); [] x=0 -> (x'=2); endmodule";
  for (const std::string type : {"", "mdp", "nondeterministic"}) {
    CHECK(choices(built(type + body)) == "tau (x=1); tau (x=2)");
  }
  for (const std::string type : {"dtmc", "probabilistic", "DTMC"}) {
    CHECK(choices(built(type + body)) == "tau 1/2 (x=1) + 1/2 (x=2)");
  }
}

TEST_CASE("other model types are refused by name") {
  check_refusals(
      {{"ctmc", "m:1:1: this is a continuous-time Markov chain (CTMC)"},
       {"stochastic", "CTMC"},
       {"pta", "PTA"},
       {"pomdp", "POMDP"},
       {"popta", "POPTA"},
       {"smg", "SMG"},
       {"csg", "CSG"},
       {"ma", "Markov automaton"},
       {"mdp module c\n t : clock; endmodule", "m:2:6: this is a probabilistic timed"},
       {"mdp observables x endobservables", "POMDP"},
       {"mdp observable \"o\" = x=0;", "POMDP"},
       {"module i [] true -> [0.4,0.6] : true + [0.4,0.6] : true; endmodule", "interval"}},
      "", " module m x : bool; endmodule");
}

TEST_CASE("operators bind and group as in PRISM") {
  check_values({{"-2^2", "4"},
                {"-two^2", "4"},
                {"2^3^2", "512"},
                {"2.0^-1", "1/2"},
                {"2*3^2", "18"},
                {"1+2*3", "7"},
                {"7-2-1", "4"},
                {"7 - -2", "9"},
                {"12/2/3", "2"},
                {"12/2*3", "18"},
                {"1<2 = 2<3", "true"},
                {"zero<-1", "false"},
                {"!one=2", "true"},
                {"!!yes", "true"},
                {"!no & no", "false"},
                {"yes | yes & no", "true"},
                {"no <=> no | yes", "false"},
                {"no => no <=> no", "true"},
                {"no => no => no", "true"},
                {"yes => yes => no", "false"},
                {"no => no ? 1 : 2", "1"},
                {"no ? 1 : yes ? 2 : 3", "2"},
                {"1 = 1 = true", "true"},
                {"func(max, 1, func(floor, 2.5))", "2"},
                {"1e-3 + .5 + 1E2", "100501/1000"}});
}

TEST_CASE("a probability may start as an update does") {
  const auto model = built(
      "module m x:[0..2]; [] x=0 -> (1-x)/2 : (x'=1) + (true ? 1/2 : 0) : (x'=2);"
      "[] x=1 -> true ? 1 : 0 : true; endmodule");
  CHECK(choices(model) == "tau 1/2 (x=1) + 1/2 (x=2)");
}

TEST_CASE("syntax errors give line, column and cause") {
  check_refusals(
      {{"mdp\nmodule m\n  x : [0..1]\nendmodule", "m:4:1: expected ';', found 'endmodule'"},
       {"mdp\r\n\r\n  $", "m:3:3: the character '$' has no meaning"},
       {"mdp /* no */", "m:1:5: comments start with //"},
       {"mdp", "the program has no module"},
       {"mdp dtmc", "m:1:5: there is a second model type"},
       {"label 1 = true;", "expected the name of the label in double quotes"},
       {"label \"a b\" = true;", "the name 'a b' must be"},
       {"label \"a = true;", "m:1:7: the double quote is not closed"},
       {"const int module = 1;", "expected the name of the constant, found 'module'"},
       {"const N = 1 +;", "m:1:14: expected an expression, found ';'"},
       {"const N = (1", "expected ')', found the end of the text"},
       {"module m x:[0..1]; [] true -> (x=1); endmodule", "expected ':', found ';'"},
       {"module m x:[0..1]; [] true -> 1:(x=1); endmodule", "expected a prime"},
       {"module m x:[0..1]; [] true -> 1/2:true + (x'=1); endmodule", "expected a probability"},
       {"module m [] true -> true; x:bool; endmodule", "expected a command or 'endmodule'"},
       {"param double p;", "write const for param"},
       {"rewards [] true -> true : 1;", "a reward cannot depend on the target"},
       {"const N = true ? 1;", "expected ':', found ';'"},
       {"init true endinit init true endinit", "m:1:19: there is a second init"}});
  try {
    built("mdp\n  oops");
    FAIL("accepted");
  } catch (const ParseError& error) {
    CHECK(error.file() == "m");
    CHECK(error.line() == 2);
    CHECK(error.column() == 3);
  }
}

TEST_CASE("what Storm adds to the language is read") {
  check_values({{"(one+6)%5", "2"},
                {"-7%(two+1)", "2"},
                {"2*5%3", "4"},
                {"1. + 2.e1", "21"},
                {"exactlyOneOf(yes, no, one=2) & atMostOneOf(no) & atLeastOneOf(yes, yes)", "true"},
                {"exactlyOneOf(yes, yes) | atMostOneOf(yes, yes) | atLeastOneOf(no)", "false"}});
  check_errors({{"7%4%2", "add brackets"}, {"2^3%2", "add brackets"}, {"7.0%2", "must be an int"}});
  CHECK(built("label a = true; label \" b \" = true; module m endmodule").labels() ==
        std::vector<std::string>{"a", "b"});
}

TEST_CASE("only a few words are reserved, and a message says so") {
  for (const std::string word : {"invariant", "label", "system", "global", "formula", "func",
                                 "double", "clock", "rate", "player", "min", "P"}) {
    const auto model =
        built(replaced("module $ $:[0..1]; [$] $<1 -> ($'=$+1); endmodule", '$', word));
    CHECK(choices(model) == replaced("$ ($=1)", '$', word));
  }
  check_refusals({{"init : bool;", "found 'init', which is a reserved word"},
                  {"[init] true -> true;", "found 'init', which is a reserved word"},
                  {"x : bool; invariant x endinvariant", "PTA"}},
                 "module m ", " endmodule");
}

TEST_CASE("expressions and definitions may be long and deep") {
  const std::string closers = repeated(1200, ")");
  check_values({{repeated(3000, "one+") + "0", "3000"},
                {repeated(1200, "two=@+2 | ") + "yes", "true"},
                {repeated(1200, "two=@+2 ? # : ") + "7", "7"},
                {repeated(1200, "(two=1000-# ? # : ") + "7" + closers, "998"},
                {repeated(1200, "yes ? ") + "5" + repeated(1200, " : 0"), "5"},
                {repeated(1200, "(") + "one" + repeated(1200, "+1)"), "1201"},
                {repeated(1201, "one-(") + "0)" + closers, "1"},
                {repeated(40001, "!") + "yes", "false"},
                {repeated(1201, "-") + "one", "-1"},
                {repeated(1200, "one^") + "two", "1"},
                {repeated(1200, "no <=> ") + "yes", "true"}});
  check_errors({{repeated(20000, "min("), "expected an expression, found ';'"}});
  for (const std::string chain : {"formula c# = c@+one;", "const c# = c@+1;"}) {
    CHECK(built(repeated(3000, chain) + "const c3000 = 0;" + rewarding("c0")).cost_of(0) == 3000);
  }
  const std::string limit = "nested deeper than the limit of 1000";
  check_refusals({{"system " + repeated(20000, "("), limit},
                  {"system m" + repeated(20000, "/{a}"), limit},
                  {"formula f0 = one;" + repeated(60, "formula f@ = f#+f#;") + rewarding("1"),
                   "more than the limit of 4000000 operations"}});
}

}  // namespace cpa::test
