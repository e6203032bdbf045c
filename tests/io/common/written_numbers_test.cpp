#include <string>

#include "io/files.hpp"
#include "io/umb/arrays.hpp"

namespace cpa::test {

TEST_CASE("the caller chooses between fractions and doubles") {
  const std::string text =
      "0 a -> 1/3 0 + 2/3 1 cost 5/2\n0 b -> 0.333333 0 + 0.666667 1\n1 a -> 1";
  const auto as = [&](Format format, Numbers numbers) {
    return written(parsed(text), {.format = format, .numbers = numbers});
  };
  CHECK_THAT(as(Format::drn, Numbers::doubles), says("[2.5]\n\t\t0 : 0.3333333333333333\n"));
  CHECK_THAT(as(Format::pexp, Numbers::exact), says("0 0 0 1/3 a\n") && says("0 0 0 5/2\n"));
  CHECK(members_of(as(Format::umb, Numbers::doubles))[4].second ==
        doubles({1.0 / 3, 2.0 / 3, 0.333333, 0.666667, 1}));
  for (const Format format : {Format::drn, Format::pexp}) {
    CHECK(meaning(as(format, Numbers::doubles)) == meaning(text));
    CHECK(notices_of_writing(text, {.format = format, .numbers = Numbers::doubles}).empty());
  }
  CHECK_THAT(notices_of_writing(text, {.format = Format::umb}), says("--numbers double"));
  CHECK_THAT(notices_of_writing(text, {.format = Format::umb, .numbers = Numbers::exact}),
             says("-exact") && !says("--numbers"));
  CHECK_THAT(notices_of_writing(text, {.numbers = Numbers::doubles}), says("no effect"));
}

TEST_CASE("rounding is to the nearest double, is told, and never gives 0 or infinity") {
  // The cost is a little less than the double 0.1, so cutting its digits off gives the one below.
  const std::string text = "0 a -> 0 cost 0.1000000000000000055511151231257827\n0 b -> 0";
  for (const Format format : {Format::drn, Format::pexp, Format::umb}) {
    INFO(to_string(format));
    const WriteOptions rounding{.format = format, .numbers = Numbers::doubles};
    const std::string bytes = written(parsed(text), rounding);
    CHECK(parsed(bytes).cost_of(0) == Rational(1, 10));
    CHECK(notices(bytes).empty());
    CHECK_THAT(notices_of_writing(text, rounding), says("rounded to doubles"));
    for (const std::string extreme : {"1e-400", "1e400"}) {
      CHECK_THROWS_WITH(written(parsed("0 a -> 0 cost " + extreme), rounding),
                        says("no double holds") && says("--numbers exact"));
    }
  }
}

}  // namespace cpa::test
