#include <string>

#include "io/files.hpp"

namespace cpa::test {

TEST_CASE(".aut takes the forms of mCRL2, CADP and LTSmin") {
  CHECK(
      meaning("des(1 1/4 0 , 4 , 3 )   \n"
              "(2,\"c2(d1, true)\",0 1 / 6 1 2/6 2)\n"
              "( 0 ,\tget \"x\", y , 2 2/4 2 )\n"
              "(1,tau,1)\n"
              "(1,\"b|a(y|x)\",0)\4 anything") ==
      "0 get \"x\", y -> 2; 1 a(y|x)|b -> 0; 1 tau -> 1; 2 c2(d1, true) -> 1/6 0 + 1/3 1 + 1/2 2; "
      "initial 3/4 0 + 1/4 1");
}

TEST_CASE("CADP's internal action needs the option, and gets a notice without it") {
  const std::string text = "des (0,1,1)\n(0, i, 0)\n";
  Heard heard;
  CHECK(meaning(text, {.cadp = true, .notice = heard.listener()}) == "0 tau -> 0; initial 0");
  CHECK(heard.text.empty());
  CHECK(meaning(text, {.notice = heard.listener()}) == "0 i -> 0; initial 0");
  CHECK_THAT(heard.text, says("m: the action 'i' is read as visible"));
  CHECK(written(parsed("a tau -> a"), {.format = Format::aut, .cadp = true}) ==
        "des (0,1,1)\n(0,i,0)\n");
  CHECK_THROWS_WITH(written(parsed(text), {.format = Format::aut, .cadp = true}), says("CADP"));
  parsed("des (0,1,1)\n(0, \"go; prob 0.5\", 0)\n", {.notice = heard.listener()});
  CHECK_THAT(heard.text, says("'go; prob 0.5' are read as plain actions"));
}

TEST_CASE("faults in .aut name their line and cause") {
  check_refused(
      {{"des (0,2,1)\n(0,a,0)", "m:1: the header gives 2 transitions, but the file has 1"},
       {"des (0,1,1)\n(0,a,0)\n(0,a,0)", "m:3: expected the end of the file"},
       {"des (0,0,0)", "m:1: there is no state 0"},
       {"des (0,1,2)\n(0,a,2)", "m:2: there is no state 2"},
       {"des (0,1,2)\n(0,a,0 0.5 1)", "as a fraction"},
       {"des (0,1,2)\n(0,\"a\",0 0,5 1)", "m:2:"},
       {"des (0,1,2)\n(0,a,0 2/3 1 2/3 0)", "sum to 4/3"},
       {"des (0,1,2)\n(0,a,0 1/0 1)", "zero denominator"},
       {"des (0,1,2)\n(0,a,0 1/2)", "expected the number of a state"},
       {"des (0,1,2)\n(0,a,1", "expected ')'"},
       {"des (0,1,2)\n(0,,1)", "no label"}});
}

TEST_CASE(".aut tells what it reinterprets") {
  CHECK_THAT(notices("des (0,1,1)\n(0,b|a,0)"), says("'b|a' is read as 'a|b'"));
  CHECK(meaning("des (0,1,1)\n(0,\"G !b|A\",0)") == "0 G !b|A -> 0; initial 0");
  CHECK_THAT(notices("des (0,1,1)\n(0,tau,0)", {.cadp = true}), says("although CADP sees it"));
  CHECK_THAT(notices("des (0,1,1)\n(0,a,0)\4\n(0,b,0)"), says("what follows the byte 0x04"));
  CHECK_THAT(notices("des (0,1,1)\n(0,a,0)\n\4(0,b,0)"), says("what follows the byte 0x04"));
  CHECK(notices("des (0,1,1)\n(0,a|b,0)\n\4\n").empty());
}

}  // namespace cpa::test
