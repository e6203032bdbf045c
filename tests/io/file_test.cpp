#include <csignal>
#include <filesystem>
#include <sstream>
#include <stop_token>
#include <string>
#include <vector>

#include <sys/resource.h>

#include "io/files.hpp"

namespace cpa::test {
namespace {

namespace fs = std::filesystem;

/// Long enough for its text to span several chunks.
Automaton<> long_ring() {
  constexpr int length = 9000;
  std::string text;
  for (int i = 0; i < length; ++i) {
    text += std::to_string(i) + " go -> 1/3 0 + 2/3 " + std::to_string((i + 1) % length) + '\n';
  }
  return parsed(text);
}

std::string replaced(const std::string& text, char old_character, const std::string& replacement) {
  std::string result;
  for (const char c : text) result += c == old_character ? replacement : std::string(1, c);
  return result;
}

template <class Units>
std::string wide(const Units& units, bool big_endian) {
  constexpr std::size_t width = sizeof(units[0]);
  std::string bytes;
  for (const auto unit : units) {
    for (std::size_t i = 0; i < width; ++i) {
      bytes += static_cast<char>(unit >> (8 * (big_endian ? width - 1 - i : i)));
    }
  }
  return bytes;
}

/// While it lives, a file that grows past 100 bytes fails as on a full disk.
class FullDisk {
 public:
  FullDisk() : handler_(std::signal(SIGXFSZ, SIG_IGN)) {
    getrlimit(RLIMIT_FSIZE, &before_);
    const rlimit small{100, before_.rlim_max};
    setrlimit(RLIMIT_FSIZE, &small);
  }
  FullDisk(const FullDisk&) = delete;
  FullDisk& operator=(const FullDisk&) = delete;
  ~FullDisk() {
    setrlimit(RLIMIT_FSIZE, &before_);
    static_cast<void>(std::signal(SIGXFSZ, handler_));
  }

 private:
  void (*handler_)(int);
  rlimit before_{};
};

}  // namespace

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

TEST_CASE("a file as people save it gives the clean file's model") {
  const auto model = parsed("0 go -> 1/4 0 + 3/4 1 cost 2\n1 tau -> 0\nlabel goal 1");
  for (const Format format : {Format::cpa, Format::drn, Format::aut, Format::pexp}) {
    const std::string clean = written(model, {.format = format});
    const std::u16string units(clean.begin(), clean.end());
    const std::u32string long_units(clean.begin(), clean.end());
    for (const std::string& saved :
         {"\xef\xbb\xbf" + clean, replaced(clean, '\n', "\r\n"), replaced(clean, '\n', "\r"),
          replaced(clean, '\n', " \t\n\n  "), replaced(clean, ' ', "\t"),
          replaced(clean, ' ', "  "), "\n\n" + clean, clean.substr(0, clean.size() - 1),
          wide(u'\ufeff' + units, false), wide(u'\ufeff' + units, true), wide(units, false),
          wide(units, true), wide(U'\ufeff' + long_units, false),
          wide(U'\ufeff' + long_units, true), tar_of({{"./._m", "x"}, {"folder/m", clean}})}) {
      INFO(to_string(format) << ' ' << detail::shown(saved));
      CHECK(meaning(saved) == meaning(clean));
    }
  }
  CHECK(parsed(wide(std::u16string(u"\ufeffa \u00e9\u20ac\U0001f600 -> a"), false)).actions()[1] ==
        "\xc3\xa9\xe2\x82\xac\xf0\x9f\x98\x80");
  CHECK(meaning("a\xc2\xa0x -> a\xc2\xa0") == "0 x -> 0; initial 0");
}

TEST_CASE("damaged and foreign containers are refused") {
  Scratch folder;
  save(long_ring(), folder / "m.aut.gz");
  save(long_ring(), folder / "m.aut.xz");
  const std::string gzip = bytes_of(folder / "m.aut.gz");
  const std::string xz = bytes_of(folder / "m.aut.xz");
  std::string flipped = gzip;
  flipped[flipped.size() - 6] ^= 1;
  check_refused({{gzip.substr(0, gzip.size() / 2), "damaged or cut short"},
                 {xz.substr(0, xz.size() - 4), "damaged or cut short"},
                 {flipped, "checksum is wrong"},
                 {tar_of({{"m.tra", "1 0\n"}, {"m.lab", ""}}), "holds several files"},
                 {"PK\3\4", "zip archive"},
                 {std::string("\x7f"
                              "ELF\2\0\0",
                              7),
                  "neither text nor"},
                 {std::string("\xff\xfe"
                              "a\0\0\xd8"
                              "b\0",
                              8),
                  "not valid UTF-16"}});
}

TEST_CASE("input past a limit is refused, and no promise makes us allocate") {
  check_refused(
      {{"des (0,4000000000,4000000000)\n(3999999999,a,0)\n", "but the file has 1"},
       {"des (0,1,4000000000)\n(3999999999,a,0)\n", "m:1: of 4000000000 states, more than"},
       {"des (0,0,99999999999999999999)", "past the limit of 4294967294"},
       {"@type: MDP\n@nr_states\n4000000000\n@model\nstate 0 init", "but the file has 1"},
       {"4000000000 1\n3999999999 0 1\n", "are in no transition"},
       {"dtmc\n0 4000000000 1\n", "are in no transition"},
       {"a x -> a cost 1e999999999", "exponent beyond"},
       {"a x -> a cost " + std::string(2'000'000, '7'), "is longer than"},
       {"costs" + replaced(std::string(1001, ' '), ' ', " c"), "more cost structures"}});
  CHECK_THROWS_WITH(parsed("\nstates a b c d e", {.limits = {.line_length = 10}}),
                    says("m:2: the line is longer than the limit of 10"));
  CHECK(meaning("des (0,3,6)\n(5,a,4)\n(1,b,2)\n(5,c,3)", {.limits = {.isolated_states = 0}}) ==
        "1 b -> 2; 5 a -> 4; 5 c -> 3; initial 0");

  Scratch folder;
  save_text(folder / "bomb.gz", "initial a" + std::string(3'000'000, '\n'));
  CHECK(load(folder / "bomb.gz").state_count() == 1);
  CHECK_THROWS_WITH(load(folder / "bomb.gz", {.limits = {.unpacked_size = 1'000'000}}),
                    says("unpacks to more than the limit"));
  CHECK_THROWS_WITH(load_text(folder / "bomb.gz", {.document_size = 1000}), says("larger than"));
  CHECK(compact_json(R"([ "[[\"[" ])") == R"(["[[\"["])");
  CHECK(compact_json(std::string(100, '[') + std::string(100, ']')).size() == 200);
  CHECK_THROWS_WITH(compact_json(std::string(101, '[') + std::string(101, ']')),
                    says("j:1: the JSON is nested"));
  CHECK_THROWS_AS(compact_json("1e999"), ParseError);
}

TEST_CASE("a write that fails or is stopped leaves the old file, and nothing else") {
  const Automaton<> model = long_ring();
  for (const std::string name : {"m.cpa", "m.aut.gz", "m.umb", "m.tra"}) {
    Scratch folder;
    const fs::path path = folder.put(name, "old");
    std::string message;
    try {
      const FullDisk full;
      save(model, path);
    } catch (const IoError& error) {
      message = error.what();
    }
    CHECK_THAT(message, says(name + ": cannot write: File too large"));
    std::stop_source stop;
    stop.request_stop();
    CHECK_THROWS_AS(save(model, path, {.stop = stop.get_token()}), Stopped);
    CHECK_THROWS_AS(load(path, {.stop = stop.get_token()}), Stopped);
    CHECK_THROWS_AS(save(parsed("a \"x\ry\" -> a"), folder / "m.drn"), IoError);
    CHECK_THROWS_WITH(save(model, folder / "absent" / name), says("cannot write: No such file"));
    CHECK(folder.names() == std::vector{name});
    CHECK(bytes_of(path) == "old");
  }
}

TEST_CASE("replacing a file keeps its permissions and the links to it") {
  Scratch folder;
  const fs::path file = folder.put("real.json", "old");
  const auto private_file = fs::perms::owner_read | fs::perms::owner_write;
  fs::permissions(file, private_file);
  fs::create_symlink("real.json", folder / "link.json");
  save_text(folder / "link.json", "\xef\xbb\xbfnew");
  CHECK(fs::is_symlink(folder / "link.json"));
  CHECK(load_text(file) == "new");
  CHECK(fs::status(file).permissions() == private_file);
  CHECK_THROWS_WITH(save_text(folder / ".", "x"), says("Is a directory"));
}

}  // namespace cpa::test
