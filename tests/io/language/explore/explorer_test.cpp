#include <stop_token>

#include "io/language/programs.hpp"

namespace cpa::test {

namespace {

/// The search is wide enough for threads, and meets new probabilities and costs all the time.
std::string wide_program(const std::string& last_command = "") {
  return "module m " + repeated(4, "x#:[0..9];") +
         repeated(4, "[] x#<9 -> 1/(x#+x0+2):(x#'=x#+1) + 1-1/(x#+x0+2):true;") + last_command +
         "endmodule label \"l\" = x0=x3; rewards true : x1/(x2+1); endrewards";
}

}  // namespace

TEST_CASE("the numbering and the errors do not depend on threads", "[threads]") {
  const std::string alone = written(built(wide_program(), {.threads = 1}));
  const bool same = written(built(wide_program(), {.threads = 3})) == alone;
  CHECK(same);
  const std::string faulty = wide_program("[] x0+x1+x2+x3=19 & x0<3 -> (x0'=-1);");
  CHECK_THAT(refusal(faulty, {.threads = 1}), says("out of its range"));
  CHECK(refusal(faulty, {.threads = 3}) == refusal(faulty, {.threads = 1}));
}

TEST_CASE("exploration ends at the limit of states") {
  const std::string ten = "module m x:[1..10]; [] x<10 -> (x'=x+1); endmodule";
  CHECK(refusal(ten, {.limits = {.states = 10}}) == "accepted");
  CHECK_THAT(refusal(ten, {.limits = {.states = 9}}), says("more states than the limit of 9"));
  CHECK_THAT(refusal("module m x:int; [] true -> (x'=x+1); endmodule", {.limits = {.states = 99}}),
             says("more states than the limit of 99"));
  CHECK_THAT(refusal(repeated(40, "module m# [a] true -> true; [a] true -> true; endmodule ")),
             says("more choices than the limit"));
}

TEST_CASE("exploration reports progress, and stops on request") {
  std::stop_source source;
  std::size_t done = 0;
  const auto stop_once_started = [&](const Progress& progress) {
    done = progress.done;
    if (done > 0) source.request_stop();
  };
  CHECK_THROWS_AS(built("module m x:int; [] true -> (x'=x+1); endmodule",
                        {.stop = source.get_token(), .progress = stop_once_started}),
                  Stopped);
  CHECK(done > 0);
}

}  // namespace cpa::test
