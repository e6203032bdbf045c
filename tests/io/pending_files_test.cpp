#include <filesystem>
#include <map>
#include <stdexcept>
#include <string>

#include "io/files.hpp"

namespace cpa::test {
namespace {

std::map<std::string, std::string> contents_of(const Scratch& folder) {
  std::map<std::string, std::string> contents;
  for (const std::string& name : folder.names()) {
    if (!is_directory(folder / name)) contents[name] = bytes_of(folder / name);
  }
  return contents;
}

}  // namespace

TEST_CASE("pending files take their places all together or not at all") {
  Scratch folder;
  save(parsed("costs x y\n0 a -> 0 cost 1 2"), folder / "m.tra");
  folder.put("map", "old");
  const auto before = contents_of(folder);
  const Automaton<> model = parsed("0 b -> 0 cost 3");
  Heard heard;
  PendingFiles pending;
  prepare(model, folder / "m.tra", pending, {.notice = heard.listener()});
  prepare_text(folder / "map", "new", pending);
  prepare_text(folder / "proof", "new", pending);
  CHECK(bytes_of(folder / "m.tra") == before.at("m.tra"));

  SECTION("a commit replaces, adds and removes") {
    CHECK_THROWS_AS(prepare(parsed("0 \"a b\" -> 0"), folder / "n.drn", pending), IoError);
    pending.commit([&] { CHECK(bytes_of(folder / "map") == "new"); });
    CHECK(folder.names() ==
          std::vector<std::string>{"m.lab", "m.srew", "m.tra", "m.trew", "map", "proof"});
    CHECK(behaviour(load(folder / "m.tra")) == behaviour(model));
    CHECK_THAT(heard.text, says("removed"));
    return;
  }
  SECTION("they are discarded") {
    pending.discard();
  }
  SECTION("the last step fails") {
    CHECK_THROWS_AS(pending.commit([] { throw std::length_error("full"); }), std::length_error);
  }
  SECTION("the last place is taken meanwhile") {
    create_directory(folder / "proof");
    CHECK_THROWS_WITH(pending.commit(), says("proof: cannot write: Is a directory"));
  }
  SECTION("a file was given twice") {
    prepare_text(folder / "map", "newer", pending);
    CHECK_THROWS(pending.commit([] { throw std::length_error("full"); }));
  }
  pending.commit();
  CHECK(contents_of(folder) == before);
  CHECK(heard.text.empty());
}

TEST_CASE("a stale sibling that cannot be removed leaves the old model whole") {
  Scratch folder;
  save(parsed("0 a -> 0 cost 1"), folder / "m.tra");
  create_directories(folder / "m1.trew" / "notes");
  const auto before = contents_of(folder);
  CHECK_THROWS_WITH(save(parsed("0 b -> 0"), folder / "m.tra"), says("m1.trew: cannot remove"));
  CHECK(contents_of(folder) == before);
}

}  // namespace cpa::test
