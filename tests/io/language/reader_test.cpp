#include <algorithm>
#include <string>
#include <vector>

#include <cpa/io/detail/language/syntax/lexer.hpp>

#include "io/language/programs.hpp"
#include "support/effort.hpp"
#include "support/random.hpp"

namespace cpa::test {

namespace {

/// It has every kind of item, operator and function.
std::vector<std::string> sample_tokens() {
  const std::string text = R"(
    mdp const N = 2; const double p = 1/3; const bool on = true; global g : [-1..N] init 0;
    formula far = x > y | !b;
    module m x : [0..N]; b : bool;
      [a] x < N & on -> p : (x'=min(x+1, N)) + 1-p : (b'=!b) & (x'=mod(x-1, 2));
      [] far => g != 1 -> (g'=b ? floor(log(x+1, 2)) : -1);
      [c] b <=> x >= 1 -> 2.5e-1 : true + 0.75 : (x'=func(max, 0, round(x/2)-1));
    endmodule
    module n = m [x=y, y=x, b=d, c=e] endmodule
    system "all" (m {c<-e} |[a]| n) / {e} endsystem
    label "top" = x^2 = pow(N, 2);
    rewards "r" [a] true : ceil(x*p); y <= 1 : 2; endrewards)";
  std::vector<std::string> tokens;
  for (detail::language::Lexer lexer(text); !lexer.at(detail::language::TokenKind::end);) {
    tokens.emplace_back(lexer.take());
  }
  return tokens;
}

std::string role_of(const std::string& token) {
  if (detail::language::is_keyword(token)) return token;
  if (token.size() == 1 && detail::is_identifier(token)) return "operand";
  if (detail::is_digit(token[0])) return "operand";
  if (token != "->" && token.find_first_of("+-*/^<>&|") == 0) return "operator";
  return token;
}

/// The sample, one token a line, with a few of them changed, added or removed.
std::string damaged(std::vector<std::string> tokens, Random& random) {
  const std::vector<std::string> strangers{
      "0",    "2147483647", "1e9999", "1e99999999", "dtmc", "int", "|||",  "||",     "\"",
      "\xff", "//",         "\"\"",   ".",          "- 1",  "1/0", "ctmc", "\x7f\r", "pow(2,.5)"};
  for (int edits = random.between(1, 2); edits > 0; --edits) {
    const auto place = tokens.begin() + random.below(tokens.size());
    std::string other = random.pick(random.one_in(4) ? strangers : tokens);
    const int kind = random.between(0, 8);
    if (kind == 0) {
      tokens.erase(place);
    } else if (kind == 1) {
      tokens.insert(place, other);
    } else {
      // Like for like often parses, and so gets to the checker and the explorer.
      for (int tries = 0; kind > 2 && tries < 99 && role_of(other) != role_of(*place); ++tries) {
        other = random.pick(tokens);
      }
      *place = other;
    }
  }
  std::string text;
  for (const std::string& token : tokens) text += token + '\n';
  return text;
}

}  // namespace

TEST_CASE("a damaged program is refused with its place, or gives a sound model") {
  const std::vector<std::string> tokens = sample_tokens();
  std::size_t accepted = 0;
  std::size_t refused = 0;
  for (int seed = 0; seed < rounds(600); ++seed) {
    Random random(static_cast<unsigned>(seed));
    const std::string text = damaged(tokens, random);
    INFO(text);
    try {
      const Automaton<> model = built(text, {.limits = {.states = 2000}});
      // Reading checks that each distribution sums to 1, and that names are distinct.
      REQUIRE(parsed(written(model)).state_count() == model.state_count());
      ++accepted;
    } catch (const ParseError& error) {
      REQUIRE(error.file() == "m");
      if (error.line() == 0) REQUIRE_THAT(error.what(), says("more states than the limit"));
      REQUIRE(error.line() <= tokens.size() + 5);
      ++refused;
    }
  }
  CHECK(covered(accepted > 30 && refused > 30));
}

TEST_CASE("a program is told from the other formats by its start") {
  const std::string module = " module m x : [0..2] init 1; endmodule";
  for (const std::string start :
       {"", "mdp", "MDP\n", "dtmc// 0 1\n\n", "// a\n probabilistic\n", "\xef\xbb\xbfmdp\n",
        "label \"a\"\n= true;", "const N=1;", "prob p=1;", "formula f=1;", "rewards endrewards",
        "system m endsystem"}) {
    INFO(start);
    Origin origin;
    CHECK(parsed(start + module, {.origin = &origin}).state_name(0) == "(x=1)");
    CHECK(origin.format == Format::program);
    CHECK(origin.deadlock_loops == std::vector<StateId>{0});
  }
  CHECK(parsed("module const -> init").state_name(0) == "module");
  CHECK(parsed("label \"a\" s\ninitial s").state_name(0) == "s");
  CHECK(parsed("dtmc\n0 0 1").state_name(0) == "0");
  check_refused({{"ctmc" + module, "m:1:1: this is a continuous-time"},
                 {"mdp /* a */" + module, "m:1:5: comments start with //"}});
  Scratch folder;
  CHECK_THROWS_WITH(load(folder.put("m.nm", "mpd" + module)), says("m.nm:1:1: expected a model"));
  CHECK_THROWS_WITH(load(folder.put("m.props", "const T;\nP=? [ F<T x=1 ]")), says("properties"));
}

TEST_CASE("what a program loses in reading is told") {
  CHECK_THAT(notices("module m [tau] true -> true; endmodule"), says("'tau' is read as internal"));
  const std::string idle = "module m endmodule rewards true : 1; endrewards";
  CHECK_THAT(notices(idle, {.drop_deadlock_loops = true}), says("rewards of deadlocks"));
  CHECK_THAT(notices(idle), !says("rewards"));
}

}  // namespace cpa::test
