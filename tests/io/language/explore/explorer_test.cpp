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

TEST_CASE("the limit of states holds within the first state") {
  // The last update is an error, which shows if the expansion gets that far.
  const ReadOptions few{.limits = {.states = 100}};
  const std::string last = "module last y:[0..1]; [b] true -> (y'=2); endmodule";
  for (const std::string commands :
       {"[a] true -> (x#'=0); [a] true -> (x#'=1);", "[a] true -> 1/2:(x#'=0) + 1/2:(x#'=1);"}) {
    const auto modules = [&](int count) {
      return repeated(count, "module m# x#:[0..1];" + commands + "endmodule ");
    };
    CHECK(refusal(modules(21) + last, few) ==
          "m: the model has more states than the limit of 100; --max-states sets another");
    CHECK(built(modules(4), {.limits = {.states = 16}}).state_count() == 16);
  }
  const auto equal_choices = [](int count) {
    return repeated(count, "module m# [a] true -> true; [a] true -> true; endmodule ");
  };
  CHECK(built(equal_choices(10), few).transition_count() == 1);
  CHECK_THAT(
      refusal(equal_choices(13) + "module w " + repeated(2100, "w#:int;") + "endmodule", few),
      says("more branches than the limit") && says("--max-states"));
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
