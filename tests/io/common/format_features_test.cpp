#include <string>

#include "io/files.hpp"

namespace cpa::test {

TEST_CASE("what a format cannot hold is told") {
  const auto model =
      parsed("a hop -> b cost 1\ninternal hop\nexternal spare\nlabel goal b\nlabel none");
  const auto told = [&](Format format) {
    Heard heard;
    written(model, {.format = format, .notice = heard.listener()});
    return heard.text;
  };
  CHECK(told(Format::cpa).empty());
  CHECK(told(Format::aut) ==
        "<stream>: .aut cannot hold costs; left out: cost\n"
        "<stream>: .aut cannot hold state labels; left out: goal, none\n"
        "<stream>: .aut cannot hold the names of internal actions; left out: hop\n"
        "<stream>: .aut cannot hold actions without transitions; left out: spare\n"
        "<stream>: .aut cannot hold the names of states; they are numbered\n");
  CHECK_THAT(told(Format::drn), says("labels without states; left out: none"));
  CHECK_THAT(told(Format::drn), says("a self-loop and the label 'deadlock' are added to 1 state"));
  CHECK_THAT(told(Format::umb), says("a self-loop"));
  CHECK_THAT(told(Format::pexp), !says("a self-loop"));
  CHECK_THROWS_WITH(written(model, {.format = Format::storm}), says("only read"));
}

TEST_CASE("a start that a format cannot hold gets a state of its own") {
  const std::string body = "0 a -> 1\n1 b -> 1\n";
  const auto spread = parsed(body + "initial 1/3 0 + 2/3 1");
  const auto several = parsed(body + "initial 0\ninitial 1");
  Heard heard;
  const auto through = [&](const Automaton<>& model, Format format) {
    return meaning(written(model, {.format = format, .notice = heard.listener()}));
  };
  CHECK(through(spread, Format::aut) == behaviour(spread));
  for (const Format format : {Format::drn, Format::pexp, Format::umb}) {
    CHECK(through(several, format) == behaviour(several));
  }
  CHECK_THAT(heard.text, !says("cannot hold"));
  CHECK(through(spread, Format::drn) == "0 a -> 1; 1 b -> 1; 2 tau -> 1/3 0 + 2/3 1; initial 2");
  CHECK_THAT(heard.text, says("cannot hold an initial distribution"));
  CHECK(through(several, Format::aut) == "0 a -> 1; 1 b -> 1; 2 tau -> 0; 2 tau -> 1; initial 2");
  CHECK_THAT(heard.text, says("cannot hold several initial states"));
}

TEST_CASE("what a tool would misread is told") {
  for (const Format format : {Format::drn, Format::pexp, Format::umb}) {
    CHECK_THAT(notices_of_writing("s a -> s cost 1e-400", {.format = format}), says("for about 0"));
    CHECK_THAT(notices_of_writing("s a -> s cost -1e400", {.format = format}), says("infinity"));
    CHECK_THAT(notices_of_writing("s a -> s cost 1e300", {.format = format}), !says("no double"));
  }
  CHECK_THAT(
      notices_of_writing("s a -> s\nlabel ok s\nlabel x>2 s\nlabel max s", {.format = Format::umb}),
      says("has: x>2, max\n"));
}

}  // namespace cpa::test
