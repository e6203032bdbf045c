#include "io/files.hpp"

namespace cpa::test {

TEST_CASE(".aut tells what CADP will not read") {
  const WriteOptions cadp{.format = Format::aut, .cadp = true};
  CHECK_THAT(notices_of_writing("0 a -> 1/2 0 + 1/2 1", cadp),
             says("CADP cannot read the distributions"));
  CHECK_THAT(notices_of_writing("0 caf\xc3\xa9 -> 0", cadp), says("ASCII"));
  CHECK_THAT(notices_of_writing("0 i -> 0", {.format = Format::aut}), says("for its internal one"));
  CHECK(notices_of_writing("0 a -> 1", cadp).empty());
}

}  // namespace cpa::test
