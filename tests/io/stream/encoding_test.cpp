#include <cstddef>
#include <string>

#include "io/samples.hpp"

namespace cpa::test {
namespace {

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

}  // namespace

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

}  // namespace cpa::test
