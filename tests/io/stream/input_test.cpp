#include <string>

#include "io/samples.hpp"

namespace cpa::test {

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

}  // namespace cpa::test
