#include <string>
#include <vector>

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
       {"// a model\nmdp\nmodule m\n", "PRISM language"}});
}

TEST_CASE("Storm's explicit files weigh the rewards of branches") {
  Scratch folder;
  const auto path =
      folder.put("m.tra", "MdP\n0 0 0 0.25\n0\t0 2 0.75\n0 0 1 0\n\n0 1 1 1\n2 0 2 1\n");
  folder.put("m.lab", "#DECLARATION\ninit goal\nspare\n#END\n0 init\n2 goal init\n");
  folder.put("m.chlab", "#DECLARATION\na b\n#END\n0 1 b a\n2 0 a\n");
  folder.put("m.state.rew", "0 1\n");
  folder.put("m.trans.rew", "mdp\n0 0 0 8\n0 0 1 100\n0 0 2 4\n");
  folder.put("m.flips.state.rew", "2 3\n");
  folder.put("m.other.tra", "dtmc\n0 0 1\n");
  folder.put("m.other.state.rew", "0 9\n");
  CHECK(behaviour(load(path)) ==
        "0 a,b -> 1 rew0=1; 0 tau -> 1/4 0 + 3/4 2 rew0=6; 2 a -> 2 flips=3; initial 0; initial 2; "
        "label goal 2");
  folder.put("m.trans.rew", "0 1 2 1\n");
  CHECK_THROWS_WITH(load(path), says("m.trans.rew:1: the reward is for a branch that the model"));
  folder.put("m.lab", "#DECLARATION\ninit\n#END\n0 goal\n");
  CHECK_THROWS_WITH(load(path), says("m.lab:4: 'goal' is not declared"));
}

TEST_CASE("PRISM gets decimals where they read back the same") {
  Heard heard;
  const WriteOptions options{.format = Format::pexp, .notice = heard.listener()};
  CHECK_THAT(written(parsed("0 a -> 1/3 0 + 2/3 1\n0 tau -> 0.9 0 + 0.1 1"), options),
             says("2 2 4\n0 0 0 0.3333333333333333 a\n0 0 1 0.6666666666666666 a\n0 1 0 0.9\n"));
  CHECK(heard.text.empty());
  CHECK_THAT(written(parsed("0 a -> 0 cost 123456789012/987654321097"), options),
             says("0 0 123456789012/987654321097"));
  CHECK_THAT(heard.text, says("-exact"));
}

TEST_CASE("writing PRISM's files leaves no stale sibling, and spares those of other models") {
  using Names = std::vector<std::string>;
  Scratch folder;
  const auto two = parsed("costs x y\n0 a -> 0 cost 1 2");
  const auto one = parsed("0 a -> 0 cost 3");
  save(two, folder / "m.tra");
  const Names of_two{"m.lab", "m.tra", "m1.srew", "m1.trew", "m2.srew", "m2.trew"};
  CHECK(folder.names() == of_two);
  CHECK_THROWS_WITH(save(one, folder / "m2.tra"), says("m2.srew is in the way"));
  CHECK(folder.names() == of_two);

  Heard heard;
  save(one, folder / "m.tra", {.notice = heard.listener()});
  CHECK(folder.names() == Names{"m.lab", "m.srew", "m.tra", "m.trew"});
  CHECK_THAT(heard.text, says("m2.trew, which was part of the model that this one replaces"));

  save(two, folder / "m.tra.gz");
  CHECK(behaviour(load(folder / "m.tra.gz")) == behaviour(two));
  CHECK(behaviour(load(folder / "m.tra")) == behaviour(one));

  folder.put("n.srew", "mine");
  CHECK_THROWS_WITH(save(two, folder / "n.tra"), says("n.srew is in the way"));
}

}  // namespace cpa::test
