#include <stop_token>
#include <vector>

#include <cpa/bisim/foreign_model.hpp>
#include <cpa/model/builder.hpp>

#include "support/catch.hpp"

namespace cpa::test {
namespace {

struct Endless {
  using State = long;
  static std::vector<long> initial_states() { return {0}; }
  static std::vector<ModelTransition<long>> transitions(long n) { return {{"up", {{1, n + 1}}}}; }
};

}  // namespace

TEST_CASE("the options watch over the exploration of a foreign model") {
  static std::stop_source stop;  // GCC 12 takes a local one for uninitialised
  const auto report = [&](const Progress& progress) {
    if (progress.phase == "exploration") stop.request_stop();
  };
  const Options options{.stop = stop.get_token(), .progress = report};
  const Automaton<> loop = AutomatonBuilder<>().transition("s", "up", "s").build();
  CHECK_THROWS_AS(minimize(Endless(), options), Stopped);
  CHECK_THROWS_AS(compare(Endless(), loop, options), Stopped);
  CHECK_THROWS_AS(compare(loop, Endless(), options), Stopped);
}

}  // namespace cpa::test
