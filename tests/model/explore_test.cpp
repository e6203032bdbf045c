#include <array>
#include <stop_token>
#include <vector>

#include <cpa/model/explore.hpp>

#include "model/samples.hpp"

namespace cpa::test {
namespace {

struct Countdown {
  using State = int;
  using Transition = ModelTransition<int, double>;
  double stay = 0.25;
  std::vector<double> costs{1, 2};

  static std::vector<std::vector<Transition::Outcome>> initial_states() {
    return {{{0.5, 3}, {0.5, 2}}};
  }
  static std::array<const char*, 2> structures() { return {"time", "energy"}; }
  static std::array<const char*, 1> internal_actions() { return {"tick"}; }
  static Names labels(int left) { return left == 0 ? Names{"done"} : Names{}; }
  [[nodiscard]] std::vector<Transition> transitions(int left) const {
    if (left == 0) return {};
    return {{"tick", {{0.75, left - 1}, {stay, left}, {0, 99}}, costs}};
  }
};

/// Has no end. Its own name is no near miss.
struct Counter final {
  using State = long;
  std::string name = "counter";
  static std::vector<long> initial_states() { return {0}; }
  static std::vector<ModelTransition<long>> transitions(long n) { return {{"up", {{1, n + 1}}}}; }
};

}  // namespace

TEST_CASE("a successor function is explored with all that it declares") {
  STATIC_REQUIRE_FALSE(Model<Automaton<>>);
  const auto [model, states] = explore(Countdown());
  CHECK(states == std::vector{3, 2, 1, 0});
  CHECK(model.initial() == std::vector{Distribution<double>{{0, 0.5}, {1, 0.5}}});
  CHECK(model.is_internal(model.action("tick")));
  CHECK(model.cost_of(0, model.structure("energy")) == 2);
  CHECK(model.labelled(model.label("done")) == std::vector<StateId>{3});
  CHECK_THROWS_WITH(explore(Countdown(), 3), says("more than 3 states"));
  CHECK_THROWS_WITH(explore(Countdown{.stay = 0.5}),
                    says("'tick' transition of state '0': the probabilities sum to 1.25"));
  CHECK_THROWS_WITH(explore(Countdown{.costs = {1}}), says("1 costs are given for 2"));
  CHECK(explore(Countdown{.costs = {1, -1}}).automaton.cost_of(0, 1) == -1);
}

TEST_CASE("an exploration reports its progress, and stops on request") {
  std::stop_source stop;
  const auto report = [&](const Progress& progress) {
    if (progress.done > 0) stop.request_stop();
  };
  CHECK_THROWS_AS(explore(Counter(), {.stop = stop.get_token(), .progress = report}), Stopped);
}

}  // namespace cpa::test
