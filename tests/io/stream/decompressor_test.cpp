#include <cstddef>
#include <string>

#include "io/samples.hpp"

namespace cpa::test {
namespace {

std::string packed(const std::string& text, const std::string& extension) {
  const Scratch folder;
  save_text(folder / ("m" + extension), text);
  return bytes_of(folder / ("m" + extension));
}

}  // namespace

TEST_CASE("joined, padded and twice compressed files are read whole") {
  const std::string text = written(long_ring());
  for (const std::string extension : {".gz", ".xz", ".bz2", ".zst"}) {
    INFO(extension);
    std::string joined;
    for (std::size_t at = 0; at < text.size(); at += 65'536)
      joined += packed(text.substr(at, 65'536), extension);
    CHECK((written(parsed(joined)) == text));
    CHECK((written(parsed(packed(joined, ".gz"))) == text));
  }
  const std::string member = packed("a x -> b\n", ".gz");
  const std::string empty("\x1f\x8b\x08\0\0\0\0\0\0\3\3\0\0\0\0\0\0\0\0\0", 20);
  CHECK(parsed(member + empty + member + empty).transition_count() == 2);
  CHECK(parsed(member + std::string(100'000, '\0')).transition_count() == 1);
  CHECK_THROWS_WITH(parsed(member + 'X' + member.substr(1)), says("more after its end"));
}

TEST_CASE("no cut or flipped byte of joined streams passes for another model") {
  for (const std::string extension : {".gz", ".xz", ".bz2"}) {
    const std::string first = packed("a x -> b cost 1\n", extension);
    const std::string whole = first + packed("b y -> a cost 2\n", extension);
    for (std::size_t at = 1; at < whole.size(); ++at) {
      INFO(extension << " at " << at);
      if (at != first.size()) CHECK_THROWS_AS(parsed(whole.substr(0, at)), ParseError);
      std::string flipped = whole;
      flipped[at] ^= 1;
      try {
        const std::string found = meaning(flipped);
        CHECK(found == meaning(whole));
      } catch (const ParseError&) {
        continue;
      }
    }
  }
}

}  // namespace cpa::test
