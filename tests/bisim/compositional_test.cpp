#include <map>
#include <string>
#include <vector>

#include <cpa/bisim/compositional.hpp>
#include <cpa/model/composition.hpp>
#include <cpa/model/rename.hpp>
#include <cpa/model/view.hpp>
#include <cpa/transition/queries.hpp>

#include "support/catch.hpp"
#include "support/channels.hpp"
#include "support/conformance.hpp"
#include "support/effort.hpp"
#include "support/engines.hpp"
#include "support/random.hpp"
#include "support/sketch.hpp"

namespace cpa::test {

namespace {

template <class Generator>
bool suits(const Generator& /*generator*/, const Options& options) {
  return missing_law(Generator::laws, options.step, options.costs) == nullptr;
}

/// Calls `visit` with each of the library's generators.
template <class Visit>
void with_generators(Visit visit) {
  visit(Sum());
  visit(ScaledSum({3, 2}));
  visit(Bilinear(2, {1, 2}));
  visit(Max());
}

template <class Generator>
bool related_beside(const Automaton<>& left, const Automaton<>& right, const Automaton<>& context,
                    const Options& options, const Generator& generator = {}) {
  return compare(compose(left, context, generator), compose(right, context, generator), options)
      .related;
}

Automaton<> chain(int steps, int cost) {
  AutomatonBuilder<> builder;
  builder.transition("start", "go", "0");
  for (int i = 0; i < steps; ++i) {
    builder.transition(std::to_string(i), "tau", std::to_string(i + 1), {cost});
  }
  return builder.transition(std::to_string(steps), "a", "end", {2}).build();
}

}  // namespace

TEST_CASE("the paper's channels and chains compare as it says") {
  const Options minor{.costs = Costs::minor};
  const auto short_hops = wireless_channel(3, 2, {1, 2});
  const auto long_hops = wireless_channel(2, 3, {1, 2});
  const auto cost = [](const Automaton<>& in, const char* from, const char* action,
                       const char* to) {
    return cheapest_weak_transition(in, {in.state(from), in.action(action), in.state(to)})->cost();
  };
  CHECK(cost(wireless_channel(2, 5, {3, 4}), "h0", "hop", "h2") == Rational(200, 3));
  CHECK(compare(wireless_channel(0, 0, 1), long_hops, {.costs = Costs::ignore}).related);
  CHECK((cost(short_hops, "idle", "send", "h3") == 25 &&
         cost(long_hops, "idle", "send", "h2") == 37));
  CHECK(compare(short_hops, long_hops, minor).related);
  CHECK_FALSE(compare(long_hops, short_hops, minor).related);
  CHECK((cost(chain(4, 3), "0", "a", "end") == 14 && cost(chain(3, 5), "0", "a", "end") == 17));
  CHECK(compare(chain(4, 3), chain(3, 5), minor).related);
  CHECK_FALSE(compare(chain(3, 5), chain(4, 3), minor).related);
}

TEST_CASE("relations survive composition under the generators that suit them") {
  Random random(37);
  std::map<std::string, int> tried;
  for (int round = 0; round < rounds(150); ++round) {
    const auto pair = random_pair(random, 3, false);
    const auto context = rename_actions(Sketch::draw(random, 3, false).build(),
                                        {{"b", random.one_in(2) ? "b" : "c"}});
    for (const Options& options : with_branching(with_divergence(relations()))) {
      if (detail::is_weak_minor(options) || !compare(pair.first, pair.second, options).related)
        continue;
      if (options.step == Step::weak_div && !context.labels().empty()) continue;
      ++tried[name_of(options)];
      CAPTURE(name_of(options), text_of(pair.first), text_of(pair.second), text_of(context));
      with_generators([&](const auto& generator) {
        if (!suits(generator, options)) return;
        REQUIRE(related_beside(pair.first, pair.second, context, options, generator));
      });
    }
  }
  CHECK(covered(tried.size() == 18));
  for (const auto& count : tried) CHECK(covered(count.second > 10));
}

TEST_CASE("weak minor does not survive composition") {
  const Options minor{.costs = Costs::minor};
  const auto clock = model("on tick -> on");
  CHECK(compare(chain(1, 3), chain(2, 2), minor).related);
  CHECK_FALSE(related_beside<Sum>(chain(1, 3), chain(2, 2), clock, minor));
  CHECK_FALSE(related_beside<Sum>(chain(4, 3), chain(3, 5), clock, minor));
}

TEST_CASE("a generator that lacks a law does break the relation that needs it") {
  const auto partner = model("p a -> q cost 2");
  const auto early = model("s a -> t cost 2\nt tau -> u cost 1\ns a -> u cost 3");
  const auto late = model("s a -> t cost 2\nt tau -> u cost 1");
  CHECK(compare(early, late).related);
  CHECK_FALSE(related_beside(early, late, partner, {}, Bilinear(1, 1)));

  const auto split = model("s a -> t cost 0\ns a -> u cost 4\nu b -> u");
  const auto mixed =
      model("s a -> t cost 0\ns a -> u cost 4\nu b -> u\ns a -> 1/2 t + 1/2 u cost 2");
  const Options strong_prob{.step = Step::strong_prob};
  CHECK(compare(split, mixed, strong_prob).related);
  CHECK_FALSE(related_beside<Max>(split, mixed, partner, strong_prob));

  CHECK_THROWS_WITH(
      minimize_composition_dynamic(std::vector{early, partner}, {}, Bilinear(1, 1), {}),
      says("weak/preserve survives composition only under a generator that is additive"));
  CHECK_THROWS_WITH(
      minimize_composition_dynamic(std::vector{split, partner}, {}, Max(), strong_prob),
      says("distributive"));
}

TEST_CASE("compositional minimisation gives the quotient of the whole product") {
  Random random(38);
  const std::vector<std::string> names{"a", "b", "c", "d"};
  for (int round = 0; round < rounds(25); ++round) {
    std::vector<Automaton<>> parts;
    std::vector<std::string> hidden;
    for (int count = random.between(1, 4); count > 0; --count) {
      const std::string& first = random.pick(names);
      const auto part = Sketch::draw(random, 2, false).edited(random).build();
      parts.push_back(rename_actions(part, {{"a", first}, {"b", random.pick(names)}}));
      if (!random.one_in(3)) hidden.push_back(first);
    }
    for (const Options& options : with_branching(with_divergence(equivalences()))) {
      CAPTURE(round, name_of(options));
      with_generators([&](const auto& generator) {
        if (!suits(generator, options)) return;
        const auto whole = hide(compose(parts, generator), hidden);
        const auto result = minimize_composition_dynamic(parts, hidden, generator, options);
        REQUIRE(result.stages.size() == 2 * parts.size() - 1);
        REQUIRE(result.stages.back().parts.size() == parts.size());
        REQUIRE(result.quotient.state_count() == minimize(whole, options).quotient.state_count());
        REQUIRE(compare(result.quotient, whole, options).related);
      });
    }
  }
}

TEST_CASE("weak-div does not survive a partner that changes labels on a shared action") {
  const auto early = model("s a -> y\ns a -> x cost 5\ny tau -> x cost 5");
  const auto late = model("s a -> y\ny tau -> x cost 5");
  const Options weak_div{.step = Step::weak_div};
  CHECK(compare(early, late, weak_div).related);
  CHECK(related_beside<Sum>(early, late, model("u a -> v"), weak_div));
  CHECK_FALSE(related_beside<Sum>(early, late, model("u a -> v\nlabel goal v"), weak_div));
}

TEST_CASE("compositional minimisation is right where labels change on shared actions") {
  // A part holds two states that differ by a shortcut over an action and an internal step.
  int told_apart = 0;
  for (int seed = 0; seed < rounds(40); ++seed) {
    Random random(static_cast<std::uint64_t>(seed));
    Sketch part = Sketch::draw(random, 3, false);
    const StateId root = part.state_count;
    const StateId after = random.below(root);
    const std::vector<Rational> free(part.structure_count);
    const std::vector<Rational> cost(part.structure_count, random.between(0, 2));
    part.state_count += 4;
    part.initial = {{{root, 1}}};
    part.transitions.insert(part.transitions.end(),
                            {{root, "tau", {{root + 1, {1, 2}}, {root + 2, {1, 2}}}, free},
                             {root + 1, "a", {{root + 3, 1}}, free},
                             {root + 1, "a", {{after, 1}}, cost},
                             {root + 2, "a", {{root + 3, 1}}, free},
                             {root + 3, "tau", {{after, 1}}, cost},
                             {root + 3, "b", {{random.below(root), 1}}, free}});
    const std::vector parts{
        part.build(),
        model(random.one_in(2) ? "u a -> v\nlabel lit v" : "u a -> v\nv a -> u\nlabel lit v")};
    const std::vector<std::string> hidden(random.below(2), "a");
    const auto whole = hide(compose(parts), hidden);
    for (const Options& options : with_branching(with_divergence(equivalences()))) {
      CAPTURE(seed, name_of(options), text_of(parts[0]), text_of(parts[1]));
      const auto small = minimize_composition(parts, hidden, Sum(), options).quotient;
      REQUIRE(small.state_count() == minimize(whole, options).quotient.state_count());
      REQUIRE(compare(small, whole, options).related);
      const auto naive = hide(compose(minimize(parts[0], options).quotient, parts[1]), hidden);
      told_apart += compare(naive, whole, options).related ? 0 : 1;
    }
  }
  CHECK(covered(told_apart > 10));
}

TEST_CASE("neighbours are composed first, in whatever order they are given") {
  constexpr int cells = 24;
  std::vector<Automaton<>> parts;
  std::vector<std::string> hidden;
  for (int i = 0; i < cells; ++i) {
    const auto link = [](int at) { return "link" + std::to_string(at); };
    parts.push_back(rename_actions(wireless_channel(1, 1, {1, 2}),
                                   {{"send", link(i)}, {"hop", "tau"}, {"receive", link(i + 1)}}));
    if (i > 0) hidden.push_back(link(i));
  }
  Random(39).shuffle(parts);
  const auto result = minimize_composition<Step::weak, Costs::ignore>(parts, hidden, Max());
  CHECK(result.quotient.state_count() == cells + 1);
  const std::size_t half = cells / 2 + 1;
  for (const auto& stage : result.stages) CHECK(stage.states <= half * half);
}

TEST_CASE("compositional minimisation takes from the options what no template argument gives") {
  // Weakly 0 is 1, and 2 is 3 if costs are ignored.
  const std::vector parts{AutomatonBuilder<>()
                              .transition("0", "tau", "1")
                              .transition("1", "a", {{{1, 2}, "2"}, {{1, 2}, "3"}})
                              .transition("2", "b", "4", {1})
                              .transition("3", "b", "4", {2})
                              .build()};
  const auto size = [](const auto& result) { return result.quotient.state_count(); };
  const Options strong{.step = Step::strong};
  const Options costless{.costs = Costs::ignore};
  CHECK(size(minimize_composition(parts)) == 4);
  CHECK(size(minimize_composition(parts, {}, Sum(), strong)) == 5);
  CHECK(size(minimize_composition(parts, {}, Max(), strong)) == 5);
  CHECK(size(minimize_composition(parts, {}, {}, costless)) == 3);
  CHECK(size(minimize_composition<Step::strong>(parts)) == 5);
  CHECK(size(minimize_composition<Step::strong>(parts, {}, Sum(), costless)) == 4);
  CHECK(size(minimize_composition<Step::weak, Costs::ignore>(parts, {}, Sum(), strong)) == 3);
  CHECK_THROWS_WITH(minimize_composition(parts, {}, Max(), {}), says("distributive"));
}

TEST_CASE("compositional minimisation refuses misuse with the cause") {
  const auto channel = wireless_channel(1, 1, 1);
  CHECK_THROWS_WITH(minimize_composition(std::vector{channel, channel}), says("'hop' is internal"));
  CHECK_THROWS_WITH(minimize_composition(std::vector{channel}, {"jump"}),
                    says("unknown action 'jump'"));
  CHECK_THROWS_WITH(
      minimize_composition_dynamic(std::vector{channel}, {}, Sum(), {.costs = Costs::stepwise}),
      says("is directed"));
}

}  // namespace cpa::test
