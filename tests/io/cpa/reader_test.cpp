#include <string>
#include <vector>

#include "io/files.hpp"

namespace cpa::test {
namespace {

using Names = std::vector<std::string>;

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

TEST_CASE(".cpa holds negative costs") {
  CHECK(meaning(written(parsed("a x -> b cost -0.5"))) == "0 x -> 1 cost=-1/2; initial 0");
}

TEST_CASE("habits from other languages get advice") {
  check_refused(
      {{"Initial a", "did you mean 'initial'?"},
       {"a go -> b\nlabels x b", "did you mean 'label'?"},
       {"// a comment\na go -> b", "a comment starts with '#'"},
       {"a go -> b // a comment", "a comment with '#'"},
       {"a go -> b reward 1", "'cost' or a comment with '#' after it, but found 'reward'"},
       {"a -> b", "the action is missing"},
       {"a go->b", "needs blanks around it"},
       {"a go -> 0.5:b + 0.5:c", "without a colon"}});
}

}  // namespace cpa::test
