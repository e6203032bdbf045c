#include <cpa/io/detail/language/reader.hpp>

#include "io/language/programs.hpp"
#include "support/effort.hpp"
#include "support/random.hpp"

namespace cpa::test {

namespace {

namespace language = detail::language;
using Seeking = language::SieveBuilder::Seeking;

std::unique_ptr<const language::Program> compiled(const std::string& text) {
  language::Settings settings({}, {});
  return language::compile("m", text, settings, {});
}

/// Tests of all kinds on three variables and a formula. With `may_fail`, some divide by x.
std::string random_condition(Random& random, int depth, bool may_fail) {
  if (depth > 0 && !random.one_in(4)) {
    return (random.one_in(6) ? "!(" : "(") + random_condition(random, depth - 1, may_fail) +
           (random.one_in(3) ? '|' : '&') + random_condition(random, depth - 1, may_fail) + ')';
  }
  if (random.one_in(8)) return random.one_in(2) ? "b" : "!b";
  if (may_fail && random.one_in(30)) return "mod(7,x)=1";
  const std::vector<std::string> subjects{"x", "y", "f"};
  const std::vector<std::string> signs{"=", "=", "=", "!=", "<", "<=", ">", ">="};
  std::string left = random.pick(subjects);
  std::string right = std::to_string(random.between(-2, 5));
  if (random.one_in(3)) std::swap(left, right);
  return left + random.pick(signs) + right;
}

}  // namespace

TEST_CASE("a sieve keeps every condition that is sought or fails") {
  std::size_t dropped = 0;
  for (int seed = 0; seed < rounds(30); ++seed) {
    Random random(static_cast<unsigned>(seed));
    std::string text = "formula f=x-y; module m x:[-1..4]; y:[0..3]; b:bool;";
    for (int i = 0; i < 40; ++i) {
      text += "[]" + random_condition(random, random.between(0, 3), seed % 2 == 0) + "->true;";
    }
    INFO(text);
    const auto program = compiled(text + "endmodule");
    std::vector<language::Term> guards;
    for (const auto& command : program->commands) guards.push_back(command.guard);
    const auto seeking = static_cast<Seeking>(seed % 3);
    const auto sieve = language::SieveBuilder(program->terms, seeking).build(guards);
    for (int state = 0; state < 48; ++state) {
      const std::vector<language::Int> values{state % 6 - 1, state / 6 % 4, state / 24};
      const language::Evaluator evaluator(program->terms, values.data());
      std::vector<detail::Index> kept;
      sieve.sift([&](const language::Term& term) { return evaluator.integer(term); }, kept);
      dropped += guards.size() - kept.size();
      for (const auto number : detail::ids_below(guards.size())) {
        try {
          if (evaluator.holds(guards[number]) == (seeking == Seeking::first_false)) continue;
        } catch (const language::Fault&) {  // NOLINT(bugprone-empty-catch): it must be kept too
        }
        if (!std::binary_search(kept.begin(), kept.end(), number)) FAIL(state << ", " << number);
        if (seeking != Seeking::all_true) break;
      }
    }
  }
  CHECK(covered(dropped > 10000));
}

TEST_CASE("with a condition for each state, a state looks at only a few") {
  for (const std::string guard : {"s=#", "!b & t=mod(#,30) & s=floor(#/30)", "s>=3*# & s<3*@",
                                  "s=# | t=#+9", "f=#", "b & (s=# | s=2000+#) & mod(9,t)=0"}) {
    INFO(guard);
    const auto program = compiled("formula f=50*t+s; module m s:[0..9999]; t:[0..9999]; b:bool;" +
                                  repeated(300, "[] " + guard + " -> true;") + "endmodule");
    std::vector<language::Term> guards;
    for (const auto& command : program->commands) guards.push_back(command.guard);
    const auto sieve = language::SieveBuilder(program->terms, Seeking::all_true).build(guards);
    const std::vector<language::Int> values{7, 12, 0};
    const language::Evaluator evaluator(program->terms, values.data());
    std::vector<detail::Index> kept;
    std::size_t tests = 0;
    sieve.sift([&](const auto& term) { return (++tests, evaluator.integer(term)); }, kept);
    CHECK(tests + kept.size() < 30);
  }
}

TEST_CASE("long tables, junctions and sums get a sieve") {
  for (const std::string& value :
       {repeated(99, "(s=# ? @ : ") + '0' + repeated(99, ")"), repeated(99, "s<@ ? @ : ") + '0',
        repeated(99, "(s=# | ") + "false" + repeated(99, ")") + " ? s+1 : 0",
        repeated(99, "s!=# & ") + "true ? 0 : s+1",
        repeated(99, "(s=# ? # : 0) + ") + "(s<99 ? 1 : 0)",
        "floor(" + repeated(99, "(s=# ? @.5 : 0) + ") + "0)"}) {
    const std::string text = "module m s:[0..200]; [] true -> (s'=" + value + "); endmodule";
    CHECK(compiled(text)->terms.sieves.size() == 1);
    const auto model = built(text);
    CHECK(model.state_count() == 100);
    CHECK(choices(model, 99) == "tau (s=0)");
  }
  check_errors({{repeated(40, "(one=# ? 2147483647 : 0) + ") + "one", "overflow"}});
}

TEST_CASE("a program with a command, a label and rewards for each state is read") {
  const std::string text = "module m s:[0..400];" + repeated(400, "[a] s=# -> (s'=@);") +
                           "[b] mod(s,100)=7 -> true; endmodule rewards \"r\"" +
                           repeated(400, "s=# : #; [a] s=# : 1000;") + "endrewards" +
                           repeated(400, " label \"l#\" = s=#;");
  CHECK(compiled(text)->guards.selection().is_list());
  const auto model = built(text);
  CHECK(model.transition_count() == 405);
  CHECK(choices(model, 207) == "a (s=208) r=1207; b (s=207) r=207");
  CHECK(names_of(model, model.labelled(model.label("l399"))) == "(s=399)");
}

}  // namespace cpa::test
