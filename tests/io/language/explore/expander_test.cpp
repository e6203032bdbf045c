#include "io/language/programs.hpp"

namespace cpa::test {

TEST_CASE("updates read the old state, and equal targets merge") {
  CHECK(choices(built("module m x:[0..2] init 1; y:[0..2] init 2;"
                      "[] true -> 1/4:(x'=y)&(y'=x) + 1/4:(x'=2)&(y'=1) + 1/2:true; endmodule")) ==
        "tau 1/2 (x=1,y=2) + 1/2 (x=2,y=1)");
  CHECK(
      built(repeated(40, "module m# [a] true -> 1/2:true + 1/2:true; endmodule ")).branch_count() ==
      1);
}

TEST_CASE("probabilities may depend on the state, and an update of probability 0 is dropped") {
  const auto model = built(
      "module m x:[0..2]; [] true -> 1-x/2:(x'=x+1) + x/2:(x'=x-1) + 0:(x'=mod(1,0)); endmodule");
  CHECK(choices(model) == "tau (x=1)");
  CHECK(choices(model, 1) == "tau 1/2 (x=0) + 1/2 (x=2)");
  CHECK(choices(model, 2) == "tau (x=1)");
}

TEST_CASE("a fault in a command that fires is refused with its state") {
  check_refusals(
      {{"[] true -> (x'=x+1);",
        "m:2:13: the update sets 'x' to 3, which is out of its range [0..2], in module 'm', in "
        "state (x=2,i=0)"},
       {"[] x=0 -> (x'=-1);", "sets 'x' to -1"},
       {"[] true -> (i'=2*i+1);", "overflow"},
       {"[] x=0 -> 0.33:(x'=1) + 0.66:true;", "m:2:1: the probabilities sum to 99/100, not to 1"},
       {"[] x=0 -> 0:true;", "sum to 0,"},
       {"[] x<2 -> 1/2:(x'=x+1) + 1/(2+x):true;", "the others), in module 'm', in state (x=1"},
       {"[] x=0 -> 3/2:(x'=1) + -1/2:true;", "the probability '-1/2' is negative"},
       {"[] mod(1,x)=0 & x>0 -> true;", "the divisor 0 is not positive"}},
      "module m x:[0..2]; i:int;\n", " endmodule");
}

TEST_CASE("a fault in a command that never fires is none") {
  CHECK(built("module m x:[0..2]; [] x=1 -> (x'=7); [a] true -> 1/2:(x'=9); [] x>0 & mod(1,x)=0 -> "
              "true;"
              "endmodule module n [a] x=2 -> true; endmodule")
            .state_count() == 1);
}

TEST_CASE("an mdp has equal choices once, and a dtmc counts each") {
  const std::string body =
      " module m x:[0..2]; [a] x=0 -> (x'=1); [a] x=0 -> 1/2:(x'=1) + 1/2:(x'=x+1); [b] x=0 -> "
      "(x'=1);"
      "[] x=0 -> (x'=2); [a] x=1 -> true; [a] x=1 -> (x'=2); endmodule\n"
      "rewards \"c\" true : 1; [a] true : 3; [] true : 1; endrewards";
  CHECK(choices(built("mdp" + body)) == "a (x=1) c=4; b (x=1) c=1; tau (x=2) c=2");
  Heard heard;
  const auto chain = built("dtmc" + body, {.notice = heard.listener()});
  CHECK(choices(chain) == "tau 1/4 (x=2) + 3/4 (x=1) c=11/4");
  CHECK(choices(chain, chain.state("(x=1)")) == "a 1/2 (x=1) + 1/2 (x=2) c=4");
  CHECK_THAT(heard.text, says("read as unnamed"));
  CHECK(built("module m x:[0..4];" + repeated(70, "[] x=0 -> (x'=mod(#,5));") + "endmodule")
            .transitions(0)
            .size() == 5);
}

TEST_CASE("a deadlock gets a self-loop, unless the caller declines") {
  const std::string program = "module m x:[0..1]; [] x=0 -> (x'=1); endmodule";
  Heard heard;
  CHECK(choices(built(program, {.notice = heard.listener()}), 1) == "tau (x=1)");
  CHECK(heard.text == "m: 1 deadlock gets a self-loop, as in PRISM\n");
  CHECK(choices(built(program, {.drop_deadlock_loops = true}), 1).empty());
}

TEST_CASE("a state may take many words") {
  const auto model =
      built("module m " + repeated(5, "x#:int init -#;") + "b:bool; [] !b -> (b'=true)" +
            repeated(5, "&(x#'=x# - 2147483000)") + "; endmodule");
  CHECK(choices(model) ==
        "tau (x0=-2147483000,x1=-2147483001,x2=-2147483002,x3=-2147483003,x4=-2147483004,b=true)");
}

}  // namespace cpa::test
