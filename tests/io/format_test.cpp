#include <sstream>
#include <string>

#include "io/samples.hpp"

namespace cpa::test {

TEST_CASE("the extension decides on writing, and the content on reading") {
  const Automaton<> model = long_ring();
  const std::string expected = behaviour(model);
  Scratch folder;
  for (const std::string name :
       {"m.cpa.zst", "m.drn", "m.drn.gz", "m.aut.xz", "m.pexp.bz2", "m.umb", "M.AUT"}) {
    INFO(name);
    save(model, folder / name);
    const std::string bytes = bytes_of(folder / name);
    CHECK((behaviour(load(folder.put("misnamed.aut", bytes))) == expected));
  }
  CHECK(bytes_of(folder / "m.umb").starts_with("\x1f\x8b"));
  CHECK(members_of(bytes_of(folder / "m.drn.gz")).size() == 1);  // as Storm needs it
  CHECK(members_of(bytes_of(folder / "m.aut.xz")).empty());
  CHECK_THROWS_WITH(save(model, folder / "m.txt"), says("m.txt: the extension names no format"));
  CHECK_THROWS_WITH(load(folder / "absent.drn"), says("absent.drn: cannot open: No such file"));
  CHECK_THROWS_WITH(load(folder / "."), says("Is a directory"));
  CHECK_THROWS_WITH(load(folder / "m.drn", {.format = Format::aut}), says("expected 'des"));
  CHECK(format_named(to_string(Format::pexp)) == Format::pexp);
  CHECK_THROWS_WITH(format_named("xml"), says("cpa, drn, aut"));
  std::istringstream in(bytes_of(folder / "m.umb"));
  CHECK(load_stream(in).state_count() == model.state_count());
}

}  // namespace cpa::test
