#include <string>

#include "io/files.hpp"

namespace cpa::test {

TEST_CASE("PRISM's siblings are found by name, and a choice's reward is not added up") {
  Scratch folder;
  const auto path =
      folder.put("m.tra", "3 3 4\n0 0 1 0.5 go\n0 0 0 0.5 go\n0 1 2 1\n1 0 1 1 stay \n");
  folder.put("m.lab", "0=\"deadlock\" 1=\"goal\" 2=\"init\"\n1: 2 1\n2: 0\n");
  folder.put("m1.srew", "# Reward structure \"time\"\n# State rewards\n3 1\n0 2\n");
  folder.put("m1.trew", "# Reward structure: \"time\"\n3 3 2\n0 0 0 5\n0 0 1 5\n");
  save_text(folder / "m2.trew.gz", "3 3 1\n1 0 1 1/3\n");
  CHECK(behaviour(load(path)) ==
        "0 go -> 1/2 0 + 1/2 1 time=7; 0 tau -> 2 time=2; 1 stay -> 1 rew1=1/3; initial 1; label "
        "goal 1");

  SECTION("values that differ within a choice are refused") {
    folder.put("m1.trew", "3 3 2\n0 0 0 5\n0 0 1 6\n");
    CHECK_THROWS_WITH(load(path), says("m1.trew:3: the branches of one choice have different"));
  }
  SECTION("a sibling of another model is refused") {
    folder.put("m1.srew", "4 0\n");
    CHECK_THROWS_WITH(load(path), says("m1.srew:1: the counts '4 0' do not fit"));
  }
  SECTION("names must agree") {
    folder.put("m1.trew", "# Reward structure \"cost\"\n3 3 0\n");
    CHECK_THROWS_WITH(load(path), says("named 'cost' here, but 'time'"));
  }
  SECTION("numbered rewards belong to a model of that name if there is one") {
    folder.put("m1.tra", "1 1\n0 0 1\n");
    Heard heard;
    CHECK(load(path, {.notice = heard.listener()}).structures().empty());
    CHECK_THAT(heard.text, says("m1.tra"));
  }
}

TEST_CASE(
    "PRISM's chains average their rewards, and its transition systems have no probabilities") {
  CHECK(meaning("# Transitions (DTMC)\n2 2\n- 1 -\n0 0 0.25 a\n# remark\n0 1 0.75 a\n\n"
                "# Reward structure \"r\"\n# Transition rewards\n2 2\n0 0 8\n0 1 4\n\n"
                "# States\n(x)\n0:(1)\n\n# Reward structure \"r\"\n# State rewards\n2 1\n0 1\n") ==
        "0 a -> 1/4 0 + 3/4 1 r=6; initial 1");
  CHECK(meaning("2 2 2\n0 0 1 a\n0 1 0\n") == "0 a -> 1; 0 tau -> 0; initial 0");
  Heard heard;
  CHECK(meaning("2 2\n0 0 0.5 a\n0 1 0.5 b\n", {.notice = heard.listener()}) ==
        "0 tau -> 1/2 0 + 1/2 1; initial 0");
  CHECK_THAT(heard.text, says("different actions"));
}

TEST_CASE("faults in explicit files name their line and cause") {
  check_refused(
      {{"2 2\n0 0 3\n0 1 4\n", "m:2: the probabilities sum to 7, not 1; if they are"},
       {"2 1 2\n0 0 0 0,5\n0 0 1 0,5\n", "not a comma"},
       {"2 1 2\n0 0 0 0.5 a\n0 0 1 0.5 b\n", "m:3: the rows of one choice name different"},
       {"2 2 2\n1 0 0 1\n0 0 0 1\n", "m:3: the rows must be sorted"},
       {"2 1 1\n0 1 0 1\n", "choices counted from 0"},
       {"2 1 3\n0 0 0 1\n", "m:1: the header gives 3 branches, but the file has 1"},
       {"2 1 1\n0 0 2 1\n", "there is no state 2"},
       {"2 1 1\n0 0 1 [0.4,1]\n", "interval"},
       {"2 1 1 1\n", "POMDP"},
       {"2 1 1\n0 1:1 a\n", "'rows' layout"},
       {"2 0\n- 1 -\n# Labels\n0=\"init\"\n0: 0\n", "name different states"},
       {"2 0\n# Labels\n0=\"init\"\n0: 1\n", "m:4: there is no label 1"},
       {"mdp\n0 0 0 0.5\n0 0 0 0.5\n", "m:3: the row before gives the same branch"},
       {"ctmc\n0 0 1\n", "continuous-time"},
       {"// a model\nmdp\nmodule m\n", "m:4:1: expected a command"}});
}

TEST_CASE("rows of a chain with one target have a reward each") {
  const auto chain = [](const std::string& rewards) {
    return "3 3\n- 0 -\n0 1 0.125 a\n0 2 0.5 a\n0 1 0.375 a\n# Transition rewards\n" + rewards;
  };
  CHECK(parsed(chain("3 3\n0 1 8\n0 1 16\n0 2 2")).cost_of(0) == 8);
  CHECK_THAT(notices(chain("3 2\n0 1 8\n0 1 16")), says("expected value") && !says("guessed"));
  CHECK(parsed(chain("3 1\n0 1 8")).cost_of(0) == 1);
  CHECK_THAT(notices(chain("3 1\n0 1 8")), says("guessed to be those of the first rows"));
  CHECK_THAT(notices("2 2\n0 1 0.5 a\n0 1 0.5 b\n# Transition rewards\n2 1\n0 1 4"),
             says("symbolic engines") && says("under -explicit"));
  check_refused({{chain("3 3\n0 1 1\n0 1 1\n0 1 1"), "more rewards than rows"}});
}

TEST_CASE("PRISM's files tell what is left out or reinterpreted") {
  const std::string model = "2 1 2\n- - 0 -\n0 0 0 0.5\n0 0 1 0.5\n";
  CHECK_THAT(notices(model + "# State rewards\n2 1\n1 3"), says("rewards of states without"));
  CHECK_THAT(notices(model + "# Transition rewards\n2 1 1\n0 0 1 3"), says("only some branches"));
  CHECK(notices(model + "# Transition rewards\n2 1 2\n0 0 0 3\n0 0 1 3").empty());
  CHECK_THAT(notices("1 1\n0 0 1\n"), says("no labels or rewards are found beside a stream"));
}

}  // namespace cpa::test
