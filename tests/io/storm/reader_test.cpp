#include "io/files.hpp"

namespace cpa::test {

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

TEST_CASE("the choice labels of Storm's chains need no number") {
  Scratch folder;
  const auto path = folder.put("m.tra", "dtmc\n0 1 1\n1 0 1\n");
  folder.put("m.choicelab", "#DECLARATION\na b\n#END\n0 a\n1 0 b\n");
  CHECK(behaviour(load(path)) == "0 a -> 1; 1 b -> 0; initial 0");
}

}  // namespace cpa::test
