#include <filesystem>
#include <string>
#include <vector>

#include "io/files.hpp"

namespace cpa::test {
namespace {

/// The cost that the model gets beside files with a reward of 5, and those that a notice names.
std::string read_beside(const std::string& model, const std::vector<std::string>& others) {
  Scratch folder;
  for (const std::string& name : others) folder.put(name, "1 1\n0 0 5\n");
  Heard heard;
  std::string result =
      to_string(load(folder.put(model, "1 1\n0 0 1\n"), {.notice = heard.listener()}).cost_of(0));
  for (const std::string& name : others) {
    if (heard.text.find('/' + name + ';') != std::string::npos) result += ' ' + name;
  }
  return result;
}

}  // namespace

TEST_CASE("siblings are found in capitals and as .txt") {
  CHECK(read_beside("M.TRA", {"M.TREW"}) == "5");
  CHECK(read_beside("m.tra", {"m1.TREW"}) == "5");
  CHECK(read_beside("m.tra.txt", {"m.trew.txt"}) == "5");
  CHECK(read_beside("m.tra", {"m.trew.txt"}) == "5");
}

TEST_CASE("a sibling that is not read is named") {
  for (const std::string name :
       {"m.rew", "m.trans.rew", "m2.trew", "m0.trew", "m_time.trew", "m.time.trew", "m.trew.bak",
        "m.rewi", "m.chlab", "m.trew2", "m.trew~", "m (1).trew", "m.reward", "m.lbl"}) {
    CHECK(read_beside("m.tra", {name}) == "0 " + name);
  }
  CHECK(read_beside("m.tra", {"m.trew", "m1.trew"}) == "5 m1.trew");
  CHECK(read_beside("m.tra", {"m1.trew", "m3.trew"}) == "5 m3.trew");
  CHECK(read_beside("m.tra", {"m.trew", "m.trew.gz"}) == "5 m.trew.gz");
}

TEST_CASE("the files of other models are neither read nor named") {
  CHECK(read_beside("m.tra", {"mm.trew", "m2.lab", "m.sta"}) == "0");
  CHECK(read_beside("m.tra", {"m_big.tra", "m_big1.trew"}) == "0");
  CHECK(read_beside("m.tra", {"m.tra.gz", "m.trew.gz"}) == "0");
  CHECK(read_beside("m.tra", {"m.tra.txt", "m.trew.txt"}) == "0");
}

TEST_CASE("the siblings of a link's target are named") {
  Scratch folder;
  folder.put("m.trew", "1 1\n0 0 5\n");
  std::filesystem::create_symlink(folder.put("m.tra", "1 1\n0 0 1\n"), folder / "link.tra");
  Heard heard;
  load(folder / "link.tra", {.notice = heard.listener()});
  CHECK_THAT(heard.text, says("m.trew; PRISM's files"));
}

}  // namespace cpa::test
