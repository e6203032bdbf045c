#include <array>
#include <string>
#include <vector>

#include <cpa/model/builder.hpp>

#include "io/files.hpp"
#include "support/random.hpp"

namespace cpa::test {
namespace {

constexpr std::array writable{Format::cpa, Format::drn, Format::aut, Format::pexp, Format::umb};

/// Has deadlocks, unreachable states, repeated transitions and awkward numbers.
Automaton<> awkward_model(Random& random) {
  std::vector<Rational> numbers;
  for (const char* text : {"1/2", "1/3", "0.1", "1e-13", "0.333333", "0.3333333333", "125/24384",
                           "1e-400", "123456789012345678901/987654321098765432109"}) {
    numbers.push_back(parse_rational(text));
  }
  const auto structures = random.pick<std::vector<std::string>>({{}, {"cost"}, {"time", "Energy"}});
  const int count = random.between(1, 6);
  const auto state = [&] { return "s" + std::to_string(random.between(1, count)); };
  AutomatonBuilder<> builder(structures);
  builder.state(state()).label("empty", {}).label("goal", {state(), state()});
  builder.external("unused").internal("hop").initial(state());
  for (int i = random.between(0, 9); i > 0; --i) {
    const Rational& p = random.pick(numbers);
    std::vector<Rational> costs;
    while (costs.size() < structures.size())
      costs.push_back(random.below(3) * random.pick(numbers));
    builder.transition(state(), random.pick<std::string>({"a", "b", "hop", "tau"}),
                       {{p, state()}, {1 - p, state()}}, costs);
  }
  return builder.build();
}

void check_identical(const Automaton<>& copy, const Automaton<>& model) {
  CHECK(behaviour(copy) == behaviour(model));
  CHECK(copy.actions() == model.actions());
  CHECK(copy.labels() == model.labels());
  CHECK(copy.structures() == model.structures());
  REQUIRE(copy.state_count() == model.state_count());
  for (const StateId state : model.states())
    CHECK(copy.state_name(state) == model.state_name(state));
}

}  // namespace

TEST_CASE("every format gives back what it can hold, exactly") {
  Random random(11);
  for (int round = 0; round < 150; ++round) {
    const Automaton<> model = awkward_model(random);
    check_identical(parsed(written(model)), model);
    for (const Format format : writable) {
      INFO(to_string(format) << " of " << written(model));
      const auto copy = parsed(written(model, {.format = format}), {.drop_deadlock_loops = true});
      const bool annotated = format != Format::aut;
      CHECK(behaviour(copy, annotated) == behaviour(model, annotated));
      if (annotated) CHECK(copy.structures() == model.structures());
    }
  }
}

TEST_CASE("any name survives a writer, or is refused by name") {
  const std::vector<std::string> names{
      "->",   "+",      "cost",     "initial",     "states",      "label",    "7",
      "0",    "1/2",    "",         " ",           "a b",         "a\tb",     "#",
      "a#b",  "\"",     "\\",       "a\\\"b",      "x,y",         "f(x",      "x)",
      "[1]",  "@model", "//",       "!x",          "{x}",         "$x",       "b|a",
      "i",    "init",   "deadlock", "__NOLABEL__", "caf\xc3\xa9", "\xc2\xa0", "\xef\xbb\xbf",
      "../x", "\4",     "a\nb",     "\xff"};
  for (const std::string& name : names) {
    const std::vector<Automaton<>> models{
        AutomatonBuilder<>()
            .transition(name, "x", {{Rational(1, 2), name}, {Rational(1, 2), "1"}})
            .transition("1", "x", name, {2})
            .label("goal", {name})
            .build(),
        AutomatonBuilder<>().transition("s", name, "s").build(),
        AutomatonBuilder<>().transition("s", "x", "s").label(name, {"s"}).build(),
        AutomatonBuilder<>({name}).transition("s", "x", "s", {1}).build()};
    for (const Automaton<>& model : models) {
      for (const Format format : writable) {
        INFO(to_string(format) << " with " << detail::shown(name));
        std::string bytes;
        try {
          bytes = written(model, {.format = format});
        } catch (const IoError& error) {
          CHECK_THAT(error.what(), says(detail::shown(name)));
          CHECK((format != Format::cpa || name == "a\nb" || name == "\xff"));
          continue;
        }
        const bool annotated = format != Format::aut;
        CHECK(behaviour(parsed(bytes), annotated) == behaviour(model, annotated));
        if (format == Format::cpa) check_identical(parsed(bytes), model);
      }
    }
  }
}

}  // namespace cpa::test
