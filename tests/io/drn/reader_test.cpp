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
  CHECK(notices(text) ==
        "m: the action named 'tau' is read as internal, like the unnamed choices\n");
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
       {"@type: CTMC", "embedded DTMC"},
       {"@value_type: parametric", "give each parameter a value"},
       {"@type: MDP\n@model", "no '@nr_states'"}});
}

TEST_CASE("numbers are names in DRN on request, and a deadlock's loop still goes") {
  const std::string text = drn("state 0 init\naction 0\n1 : 1\nstate 1 deadlock\naction 0\n1 : 1");
  CHECK(meaning(text, {.numbered_actions = true}) == "0 0 -> 1; 1 0 -> 1; initial 0");
  CHECK(notices(text, {.numbered_actions = true}).empty());
  CHECK(meaning(text, {.drop_deadlock_loops = true, .numbered_actions = true}) ==
        "0 0 -> 1; initial 0");
  Origin origin;
  parsed(text, {.origin = &origin});
  CHECK(origin.format == Format::drn);
  CHECK(origin.deadlock_loops == std::vector<StateId>{1});
  CHECK(notices(written(parsed("a 0 -> a\na go -> a"), {.format = Format::drn})).empty());
}

TEST_CASE("DRN tells what it leaves out") {
  CHECK_THAT(notices(drn("state 0 [0] init\nstate 1 [4]", "time")),
             says("rewards of states without"));
  CHECK_THAT(notices(drn("state 0 init deadlock\naction a\n1 : 1\nstate 1")),
             says("state 0 has it and is no deadlock"));
  CHECK(parsed(drn("state 0 [1, 2] init\nstate 1", "time ")).structures() == Names{"time", "rew1"});
  check_refused({{drn("state 0 [1,5] init\nstate 1", "time "), "decimal comma"},
                 {drn("state 0 [1] init [2]\nstate 1", "time"), "one list of rewards"}});
}

TEST_CASE("PRISM's DRN has its structures in reverse, and a chain's rewards are in doubt") {
  const std::string mark = "// Exported by prism\n";
  const std::string body = "state 0 [1, 2] init\naction a [10, 20]\n1 : 1\nstate 1 [0, 0]";
  const Automaton<> model = parsed(mark + drn(body, "energy time"));
  CHECK(model.structures() == Names{"time", "energy"});
  CHECK(behaviour(model) == "0 a -> 1 time=22 energy=11; initial 0");
  CHECK(meaning(mark + drn(body, "energy ")) == "0 a -> 1 rew0=22 energy=11; initial 0");
  std::string text = mark + drn(body, "energy time");
  CHECK_THAT(notices(text), says("in reverse") && !says("first branch"));
  CHECK_THAT(notices(text.replace(text.find("MDP"), 3, "DTMC")), says("first branch"));
}

TEST_CASE("Storm's empty choice is a deadlock, and a label may start with '!'") {
  const std::string text =
      "@nr_choices\n2\n" + drn("state 0 !done init\naction 0\n1 : 1\nstate 1\naction 0");
  const auto model = parsed(text);
  CHECK(model.labels() == Names{"!done"});
  CHECK(model.actions() == Names{"tau"});
  CHECK(model.transitions(1).empty());
  CHECK_THAT(notices(text), says("is read as a deadlock"));
  check_refused({{drn("state 0 init\naction 0\naction 1\n1 : 1\nstate 1"), "has no branch"}});
}

}  // namespace cpa::test
