#include <algorithm>
#include <map>
#include <set>
#include <stop_token>
#include <string>
#include <tuple>
#include <utility>
#include <vector>

#include <cpa/model/builder.hpp>
#include <cpa/model/composition.hpp>
#include <cpa/model/explore.hpp>
#include <cpa/model/rename.hpp>

#include "model/samples.hpp"
#include "support/parts.hpp"

namespace cpa::test {
namespace {

/// The transitions in a form that depends neither on numbering nor on how tuples are nested.
auto spelled_out(const Automaton<>& model) {
  const auto name = [&](StateId state) {
    std::string text = model.state_name(state);
    std::erase_if(text, [](char letter) { return letter == '(' || letter == ')'; });
    return text;
  };
  std::multiset<std::tuple<std::string, std::string, std::map<std::string, Rational>, Rational>>
      all;
  for (const TransitionId transition : model.transitions()) {
    std::map<std::string, Rational> target;
    for (const auto& branch : model.branches_of(transition)) {
      target[name(branch.target)] = branch.probability;
    }
    all.emplace(name(model.source_of(transition)), model.actions()[model.action_of(transition)],
                target, model.cost_of(transition));
  }
  return all;
}

/// The paper's definition of the composition of two automata, as a successor function.
struct PairModel {
  using State = std::pair<StateId, StateId>;
  using Transition = ModelTransition<State>;
  Automaton<> left, right;

  static std::vector<State> initial_states() { return {{0, 0}}; }
  [[nodiscard]] Names external_actions() const {
    Names names = left.actions();
    names.insert(names.end(), right.actions().begin(), right.actions().end());
    return names;
  }
  [[nodiscard]] std::string name(State state) const {
    return left.state_name(state.first) + ',' + right.state_name(state.second);
  }
  [[nodiscard]] std::vector<Transition> transitions(State state) const {
    const auto shared = [&](const std::string& action) {
      return action != "tau" &&
             std::count(left.actions().begin(), left.actions().end(), action) +
                     std::count(right.actions().begin(), right.actions().end(), action) ==
                 2;
    };
    std::vector<Transition> all;
    const auto add = [&](const std::string& action, const Distribution<>& ours,
                         const Distribution<>& theirs, const Rational& cost) {
      all.push_back({action, {}, {cost}});
      for (const auto& [u, p] : ours) {
        for (const auto& [v, q] : theirs) all.back().target.push_back({p * q, {u, v}});
      }
    };
    for (const TransitionId t : left.transitions(state.first)) {
      const std::string& action = left.actions()[left.action_of(t)];
      if (!shared(action)) {
        add(action, left.target_of(t), Distribution<>::dirac(state.second), left.cost_of(t));
      }
      for (const TransitionId u : right.transitions(state.second)) {
        if (!shared(action) || right.actions()[right.action_of(u)] != action) continue;
        add(action, left.target_of(t), right.target_of(u), left.cost_of(t) + right.cost_of(u));
      }
    }
    for (const TransitionId u : right.transitions(state.second)) {
      const std::string& action = right.actions()[right.action_of(u)];
      if (shared(action)) continue;
      add(action, Distribution<>::dirac(state.first), right.target_of(u), right.cost_of(u));
    }
    return all;
  }
};

}  // namespace

TEST_CASE("the paper's automata of 8 and 6 states have 24 reachable ones together") {
  const auto parts = composition_figure();
  CHECK(parts[0].state_count() == 8);
  CHECK(parts[1].state_count() == 6);
  const Product product(parts);
  CHECK(product.automaton().state_count() == 3 * 3 + 5 * 3);  // before and after the action
  CHECK(product.automaton().transition_count() == 30);
  const StateId state = product.state({parts[0].state("z0"), parts[1].state("w1")});
  CHECK(product.automaton().state_name(state) == "(z0,w1)");
  CHECK(product.part_state(state, 1) == parts[1].state("w1"));
  CHECK_THROWS_WITH(product.state({0, parts[1].state("x1")}),
                    says("does not reach the state (s0, x1)"));
  CHECK_THROWS_WITH(product.state({0, 6}), says("unknown state 6 of model 2"));
}

TEST_CASE("composition follows the paper's definition, for two parts and for three") {
  Random random(31);
  for (int round = 0; round < 200; ++round) {
    const std::vector parts{random_part(random, {"a", "b"}), random_part(random, {"c", "b", "a"}),
                            random_part(random, {"a", "c", "d"})};
    const auto two = explore(PairModel{parts[0], parts[1]}).automaton;
    REQUIRE(spelled_out(compose(parts[0], parts[1])) == spelled_out(two));
    REQUIRE(spelled_out(compose(parts)) ==
            spelled_out(explore(PairModel{two, parts[2]}).automaton));
    const Bilinear generator({1, 2}, 3);
    REQUIRE(spelled_out(compose(parts, generator)) ==
            spelled_out(compose(compose(parts[0], parts[1], generator), parts[2], generator)));
  }
}

TEST_CASE("a product of more parts than fit a word keeps them apart") {
  std::vector<Automaton<>> parts;
  parts.reserve(50);
  for (int i = 0; i < 50; ++i) {
    parts.push_back(AutomatonBuilder<>()
                        .transition("wait", "pass" + std::to_string(i), "hold")
                        .transition("hold", "pass" + std::to_string(i + 1), "done")
                        .build());
  }
  const Product product(parts);
  REQUIRE(product.automaton().state_count() == 52);
  for (StateId passes = 0; passes < 52; ++passes) {
    for (StateId i = 0; i < 50; ++i) {
      REQUIRE(product.part_state(passes, i) == std::clamp(passes, i, i + 2) - i);
    }
  }
}

TEST_CASE("a product unites labels and structures, and multiplies initial distributions") {
  const auto left = AutomatonBuilder<>({"time", "energy"})
                        .transition("s", "a", "t", {1, 2})
                        .initial({{{1, 3}, "s"}, {{2, 3}, "t"}})
                        .label("end", {"t"})
                        .build();
  const auto right = AutomatonBuilder<>({"money", "time"})
                         .transition("u", "a", "v", {10, 20})
                         .initial("u")
                         .initial({{{1, 2}, "u"}, {{1, 2}, "v"}})
                         .label("end", {"v"})
                         .external("unused")
                         .build();
  const auto both = compose(left, right);
  CHECK(both.structures() == Names{"time", "energy", "money"});
  CHECK(both.actions() == Names{"tau", "a", "unused"});
  REQUIRE(both.transition_count() == 1);
  CHECK((both.cost_of(0, 0) == 21 && both.cost_of(0, 1) == 2 && both.cost_of(0, 2) == 10));
  CHECK(both.labelled(both.label("end")).size() == 3);
  REQUIRE(both.initial().size() == 2);
  CHECK(both.initial()[1].probability(both.state("(t,v)")) == Rational(1, 3));
  CHECK(compose(one_step("b", 0), left).structures() == left.structures());
}

TEST_CASE("an action without transitions blocks its partner") {
  const auto blocker = AutomatonBuilder<>().initial("x").external("a").build();
  CHECK(compose(one_step("a", 1), blocker).transition_count() == 0);
}

TEST_CASE("product states go by number where their names would be alike") {
  const auto left = AutomatonBuilder<>().transition("a", "x", "a,b").build();
  const auto right = AutomatonBuilder<>().transition("b,c", "x", "c").build();
  CHECK(compose(left, right).state_name(1) == "1");
}

TEST_CASE("incompatible automata are refused by name, and renaming mends them") {
  const auto channel = wireless_channel(1, 1, 1);
  const auto visible = one_step("hop", 1);
  CHECK_FALSE(compatible(channel, visible));
  CHECK_FALSE(compatible(channel, channel));
  CHECK(compatible(one_step("tau", 1), one_step("tau", 1)));
  CHECK_THROWS_WITH(compose(visible, channel), says("'hop' is internal to model 2, and model 1"));
  CHECK_THROWS_WITH(compose(std::vector<Automaton<>>()), says("at least one model"));
  CHECK(compatible(rename_actions(channel, {{"hop", "tau"}}), channel));
}

TEST_CASE("negative costs add up in a product") {
  CHECK(compose(one_step("a", -3), one_step("a", 1)).cost_of(0) == -2);
}

TEST_CASE("a composition reports its progress, and stops on request") {
  std::vector<Automaton<>> parts;
  parts.reserve(60);
  for (int i = 0; i < 60; ++i) parts.push_back(one_step(std::to_string(i), 1));
  std::stop_source stop;
  const auto report = [&](const Progress& progress) {
    if (progress.done > 0) stop.request_stop();
  };
  CHECK_THROWS_AS(compose(parts, Sum(), {.stop = stop.get_token(), .progress = report}), Stopped);
  CHECK_THROWS_AS(compose(parts[0], parts[1], Sum(), {.stop = stop.get_token()}), Stopped);
  CHECK_THROWS_AS(Product(parts, Sum(), {.stop = stop.get_token()}), Stopped);
}

TEST_CASE("a product in doubles keeps a rare event, or says that it cannot") {
  const auto risking = [](double chance, double cost = 0) {
    return AutomatonBuilder<double>()
        .transition("s", "a", {{chance, "t"}, {1 - chance, "u"}}, {cost})
        .build();
  };
  CHECK(compose(risking(1e-100), risking(1e-100)).branch_count() == 4);
  CHECK_THROWS_WITH(compose(risking(1e-200), risking(1e-200)), says("too small"));
  CHECK_THROWS_WITH(compose(risking(0.5, 1e308), risking(0.5, 1e308)), says("too large"));
}

}  // namespace cpa::test
