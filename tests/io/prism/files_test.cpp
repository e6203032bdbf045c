#include "io/files.hpp"

#include <filesystem>
#include <string>
#include <vector>

namespace cpa::test {
namespace {

using Names = std::vector<std::string>;

}  // namespace

TEST_CASE("writing PRISM's files leaves no stale sibling, and spares those of other models") {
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

TEST_CASE("no copy of an old reward file joins a new model") {
  Scratch folder;
  save(parsed("0 a -> 0 cost 3"), folder / "m.tra");
  std::filesystem::rename(folder / "m.trew", folder / "m.TREW");
  folder.put("m.trew.txt", "1 1\n0 0 5\n");
  CHECK_THROWS_WITH(save(parsed("0 a -> 0"), folder / "m.tra"), says("m.trew.txt is in the way"));
  std::filesystem::remove(folder / "m.trew.txt");
  save(parsed("0 a -> 0"), folder / "m.tra");
  CHECK(folder.names() == Names{"m.lab", "m.tra"});
}

}  // namespace cpa::test
