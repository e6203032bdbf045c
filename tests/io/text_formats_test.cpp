#include <string>
#include <vector>

#include "io/files.hpp"

namespace cpa::test {
namespace {

using Names = std::vector<std::string>;

/// A DRN file of two states whose body starts on line 7.
std::string drn(const std::string& body, const std::string& rewards = "") {
  return "@type: MDP\n@reward_models\n" + rewards + "\n@nr_states\n2\n@model\n" + body;
}

}  // namespace

TEST_CASE("a .cpa file declares in any order") {
  const auto model = parsed(R"(# a remark
    a hop -> 3/4 b + 2.5e-1 a  cost 25 1  # another
    b "say \"hi\"" -> a
    label busy b "c d"
    label idle
    internal hop
    external unused
    costs energy time
    states e
    initial b
    initial 0.5 a + 1/2 b)");
  CHECK(behaviour(model) ==
        "0 tau -> 1/4 0 + 3/4 1 energy=25 time=1; 1 say \"hi\" -> 0; initial 1; "
        "initial 1/2 0 + 1/2 1; label busy 1 2");
  CHECK(model.state_name(2) == "c d");
  CHECK(model.state_name(3) == "e");
  CHECK(model.labels() == Names{"busy", "idle"});
  CHECK(model.actions() == Names{"tau", "hop", "say \"hi\"", "unused"});
}

TEST_CASE("a .cpa file has a cost structure only if it speaks of costs") {
  CHECK(parsed("a x -> b").structures().empty());
  CHECK(parsed("a x -> b cost 0").structures() == Names{"cost"});
  CHECK(written(parsed("a x -> b")) == "initial a\nexternal x\n\na x -> b\n");
}

TEST_CASE("keywords of .cpa are names where the grammar leaves no doubt") {
  CHECK(meaning("initial label -> 1 cost 5") == "0 label -> 1 cost=5; initial 0");
  CHECK(parsed("a x -> 1 cost").state_name(1) == "cost");
  CHECK(parsed("a x -> 1/2 cost + 1/2 + cost 2").state_name(2) == "+");
  CHECK(parsed("des ( -> mdp").state_name(0) == "des");
}

TEST_CASE("faults in .cpa name their line and cause") {
  check_refused({{"", "no transition and no initial state"},
                 {"\na x -> 0.5 b + 0.4 c", "m:2: the probabilities sum to 9/10"},
                 {"a x -> 0.3333333333 b + 0.6666666666 c", "m:1: the probabilities sum to"},
                 {"a x -> -1 b + 2 c", "'-1' is negative"},
                 {"a x -> 0,5 b + 0,5 c", "not a comma"},
                 {"a x -> 1/0 b", "zero denominator"},
                 {"a x -> 1/2 b +", "after '+'"},
                 {"a x ->", "expected a state"},
                 {"a x -> 1 b c", "found 'c'"},
                 {"a x -> b cost -1", "the cost '-1' is negative"},
                 {"a x -> b cost 1\na y -> b cost 1 2", "m:2: expected one cost for each"},
                 {"a x -> b cost 1\ncosts p q", "m:1: expected one cost for each structure (p, q)"},
                 {"costs p p", "two cost structures are named 'p'"},
                 {"external tau", "both internal and external"},
                 {"a \"x -> b", "not closed"},
                 {"a x->b", "expected 'source action -> target'"},
                 {"a caf\xe9 -> b", "'caf\\xe9' is not UTF-8"}});
  try {
    parsed("\n\nnonsense");
    FAIL("accepted");
  } catch (const ParseError& error) {
    CHECK(error.file() == "m");
    CHECK(error.line() == 3);
  }
}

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

TEST_CASE("DRN adds state rewards to choices, and takes init and deadlock for no labels") {
  const std::string text = R"(// a remark
@nr_states
3
@placeholders
$third : 1/3
@reward_models
time energy 
@type: MDP
@value_type: rational
@parameters

@model
state 0 [1, 0] init "x > 2" ((s = 7) & (d = 1))
//[x=0]
  action send [0, -5/2]
    1 : $third
    0 : 1/3
    1 : 1/3
    2 : 0
  action tau []
    2 : 1
state 1 deadlock init [0, 0]
	action __NOLABEL__ [0, 0]
		1 : 1
state 2)";
  const std::string common = "0 send -> 1/3 0 + 2/3 1 time=1 energy=-5/2; 0 tau -> 2 time=1; ";
  const std::string rest = "initial 0; initial 1; label ((s = 7) & (d = 1)) 0; label x > 2 0";
  CHECK(meaning(text) == common + "1 tau -> 1; " + rest);
  CHECK(meaning(text, {.drop_deadlock_loops = true}) == common + rest);
  CHECK_THROWS_WITH(written(parsed(text)), says("'energy' has the negative cost -5/2"));
}

TEST_CASE("DRN names unnamed reward models by their column") {
  const std::string body = "state 0 [1, 2] init\nstate 1";
  CHECK(parsed(drn(body)).structures() == Names{"rew0", "rew1"});
  CHECK(parsed(drn(body, " time ")).structures() == Names{"rew0", "time"});
}

TEST_CASE("actions in DRN that only count the choices are unnamed") {
  Heard heard;
  const std::string first = "state 0 init\naction 0\n0 : 1\naction 1\n1 : 1\nstate 1\n";
  const auto model = parsed(drn(first + "action 0\n1 : 1"), {.notice = heard.listener()});
  CHECK(model.actions() == Names{"tau"});
  CHECK_THAT(heard.text, says("only number the choices"));
  CHECK(parsed(drn(first + "action 1\n1 : 1")).actions() == Names{"tau", "0", "1"});
  CHECK(meaning(written(parsed("a 0 -> a"), {.format = Format::drn})) == "0 0 -> 0; initial 0");
}

TEST_CASE("faults in DRN name their line and cause") {
  const std::string start = "state 0 init\naction a\n";
  check_refused(
      {{drn(start + "0 : 0.5\n1 : 0.6\nstate 1"), "m:8: the probabilities sum to 11/10 = 1.1"},
       {drn(start + "0 : 0,5\n1 : 0,5\nstate 1"),
        "m:9: '0,5' is not a number: write a decimal point"},
       {drn("state 0 [1,5] init\nstate 1", "time"), "decimal comma"},
       {drn(start + "2 : 1"), "m:9: there is no state 2"},
       {drn(start + "0 : 1"), "m:5: the header gives 2 states, but the file has 1"},
       {drn(start + "state 1"), "m:8: the action has no branch"},
       {drn(start + "0 : $p"), "'$p' is not defined"},
       {drn(start + "0 : [0.4, 0.9]"), "interval"},
       {drn("state 1"), "m:7: expected the states in order"},
       {drn("state 0\n0 : 1"), "before the first action"},
       {drn("state 0\nstate 1"), "no state is marked as initial"},
       {drn("state 0 !3"), "exit rate"},
       {drn("state 0 {1}"), "POMDP"},
       {"@nr_choices\n7\n" + drn(start + "0 : 1\nstate 1"), "m:2: the header gives 7 choices"},
       {"@parameters\np\n" + drn(""), "parametric"},
       {"@type: MDP\n" + drn(""), "m:2: '@type' is given twice"},
       {"@colour: red", "unknown key '@colour'"},
       {"@type: CTMC", "continuous-time"},
       {"@type: MDP\n@model", "no '@nr_states'"}});
}

}  // namespace cpa::test
