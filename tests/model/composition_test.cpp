#include <algorithm>
#include <array>
#include <map>
#include <set>
#include <string>
#include <tuple>
#include <vector>

#include <cpa/model/composition.hpp>
#include <cpa/model/explore.hpp>
#include <cpa/model/mdp.hpp>
#include <cpa/model/rename.hpp>
#include <cpa/model/state_costs.hpp>
#include <cpa/model/view.hpp>

#include "support/catch.hpp"
#include "support/channels.hpp"
#include "support/parts.hpp"

namespace cpa::test {
namespace {

using Names = std::vector<std::string>;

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

/// Claims every law, and obeys none.
struct Boastful {
  static constexpr GeneratorLaws laws = Sum::laws;
  Rational operator()(const Rational& x, const Rational& y) const { return x * x - y + 1; }
};

template <class Generator>
struct ClaimingAll : Generator {
  static constexpr GeneratorLaws laws = Sum::laws;
};

template <class Generator>
std::set<std::string> false_claims(const Generator& generator) {
  std::set<std::string> laws;
  for (const auto& broken : broken_laws(generator)) laws.insert(broken.law);
  return laws;
}

Automaton<> one_step(const std::string& action, const Rational& cost) {
  return AutomatonBuilder<>().transition("s", action, "t", {cost}).build();
}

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

  const auto swapped = rename_actions(channel, {{"send", "receive"}, {"receive", "send"}});
  CHECK(swapped.actions()[swapped.action_of(0)] == "receive");
  const auto merged = rename_actions(channel, {{"send", "receive"}});
  CHECK(merged.actions() == Names{"tau", "hop", "receive"});
  CHECK(merged.action_of(0) == merged.action_of(2));
  CHECK_THROWS_WITH(rename_actions(channel, {{"hop", "send"}}), says("both internal and external"));
  CHECK_THROWS_WITH(rename_actions(channel, {{"tau", "x"}}), says("'tau' cannot be renamed"));
  CHECK_THROWS_WITH(rename_actions(channel, {{"jump", "x"}}), says("unknown action 'jump'"));
}

TEST_CASE("each generator gives its cost, with 0 for a part that stays still") {
  const auto cost = [](const std::string& action, const auto& generator) {
    return compose(one_step("a", 2), one_step(action, 5), generator).cost_of(0);
  };
  CHECK(cost("a", Sum()) == 7);
  CHECK(cost("a", ScaledSum(3)) == 21);
  CHECK(cost("b", ScaledSum(3)) == 6);
  CHECK(cost("a", Bilinear(1, 2)) == 27);
  CHECK(cost("a", Max()) == 5);
  CHECK_THROWS_WITH(ScaledSum(-1), says("factor -1 is negative"));
  CHECK_THROWS_WITH(compose(one_step("a", 0), one_step("a", 5), Boastful()),
                    says("negative cost -4"));
}

TEST_CASE("the generators claim exactly the laws that they obey") {
  using Laws = std::set<std::string>;
  CHECK(broken_laws(Sum()).empty());
  CHECK(broken_laws<double>(Bilinear({1, 10}, {1, 7})).empty());
  CHECK(broken_laws(ScaledSum(2)).empty());
  CHECK(broken_laws(Max()).empty());
  CHECK(false_claims(ClaimingAll<ScaledSum>{ScaledSum(2)}) == Laws{"associative"});
  CHECK(false_claims(ClaimingAll<Bilinear>{Bilinear(2, 1)}) == Laws{"additive", "associative"});
  CHECK(false_claims(ClaimingAll<Max>()) == Laws{"additive", "distributive"});
  CHECK(false_claims(Boastful()).size() == 6);
  STATIC_REQUIRE_FALSE(CostGenerator<std::plus<>, Rational>);
}

TEST_CASE("state costs move onto outgoing or incoming transitions") {
  const auto channel = wireless_channel(1, 2, {1, 4});
  const std::vector<Rational> rent{1, 8, 20};  // idle, h0, h1
  const auto out = add_state_costs(channel, "rent", rent, ChargeOn::outgoing);
  const auto in = add_state_costs(channel, "rent", rent, ChargeOn::incoming);
  CHECK(out.structures() == Names{"cost", "rent"});
  CHECK((out.cost_of(1, 0) == 4 && out.cost_of(1, 1) == 8 && in.cost_of(1, 1) == 11));
  CHECK(add_state_costs(channel, "cost", rent, ChargeOn::outgoing).cost_of(1) == 12);
  CHECK(add_state_costs(one_step("a", 0), "rent", {3, 4}, ChargeOn::incoming).cost_of(0) == 4);
  CHECK_THROWS_WITH(add_state_costs(channel, "rent", {1}, ChargeOn::incoming),
                    says("1 costs are given for 3 states"));
  CHECK_THROWS_WITH(add_state_costs(channel, "rent", {1, -1, 0}, ChargeOn::incoming),
                    says("-1 of state h0"));
}

TEST_CASE("MDPs are not closed under composition") {
  const Mdp step(one_step("tau", 1));
  CHECK(step.transition(0, tau) == 0);
  CHECK_THROWS_WITH(step.transition(1, tau), says("state t does not enable 'tau'"));
  CHECK_THROWS_WITH(Mdp(compose(step.automaton(), step.automaton())),
                    says("state (s,s) has two 'tau' transitions"));
}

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
  CHECK_THROWS_WITH(explore(Countdown{.costs = {1, -1}}), says("-1 is negative"));
}

}  // namespace cpa::test
