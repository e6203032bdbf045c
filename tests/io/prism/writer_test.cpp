#include "io/files.hpp"

namespace cpa::test {

TEST_CASE("PRISM gets decimals where they read back the same") {
  Heard heard;
  const WriteOptions options{.format = Format::pexp, .notice = heard.listener()};
  CHECK_THAT(written(parsed("0 a -> 1/3 0 + 2/3 1\n0 tau -> 0.9 0 + 0.1 1"), options),
             says("2 2 4\n0 0 0 0.3333333333333333 a\n0 0 1 0.6666666666666666 a\n0 1 0 0.9\n"));
  CHECK(heard.text.empty());
  CHECK_THAT(written(parsed("0 a -> 0 cost 123456789012/987654321097"), options),
             says("0 0 123456789012/987654321097"));
  CHECK_THAT(heard.text, says("-exact"));
}

TEST_CASE("PRISM gets all fractions or none, and what it will refuse is told") {
  const WriteOptions pexp{.format = Format::pexp};
  CHECK_THAT(written(parsed("0 a -> 1/3 0 + 2/3 1 cost 123456789012/987654321097"), pexp),
             says("0 0 1/3 a\n0 1 2/3 a\n"));
  CHECK_THAT(notices_of_writing("0 rate -> 0\n0 go -> 0", pexp),
             says("--rename OLD=NEW can change: rate\n"));
  CHECK_THAT(notices_of_writing("costs R\n0 a -> 0", pexp),
             says("--rename-structure OLD=NEW can change: R\n"));
  CHECK_THAT(notices_of_writing("0 a -> 0 cost -1", pexp), says("negative"));
}

}  // namespace cpa::test
