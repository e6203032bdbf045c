#include <array>
#include <map>
#include <string>
#include <vector>

#include <cpa/model/view.hpp>

#include "io/files.hpp"
#include "io/umb/arrays.hpp"

namespace cpa::test {
namespace {

constexpr std::array tool_formats{Format::drn, Format::pexp, Format::umb};

/// State 1 is a deadlock, and state 3 has a loop of its own.
std::string rewarded_program(const std::string& type) {
  return type + R"(
    module m
      s : [0..3];
      [go] s=0 -> 1/4 : (s'=1) + 3/4 : (s'=2);
      [] s=2 -> (s'=3);
      [] s=3 -> true;
      )" +
         (type == "mdp" ? "[wait] s=0 -> true;" : "") + R"(
    endmodule
    rewards "time" s=0 : 50; s=1 : 1/3; s=2 : 4; [go] true : 3; endrewards
    rewards "energy" [go] true : 7; endrewards
    rewards "cash" s=2 : -2; [] s=2 : 2; endrewards)";
}

std::string rewards_by_state(const Origin& origin) {
  std::string text;
  for (const auto& [name, values] : origin.state_rewards.structures) {
    text += name;
    for (const auto row : origin.state_rewards.row_of) text += ' ' + values.at(row).to_string();
    text += ';';
  }
  return text;
}

}  // namespace

TEST_CASE("state rewards, deadlocks and the order of structures pass through any two formats") {
  for (const std::string type : {"dtmc", "mdp"}) {
    for (const Format first : tool_formats) {
      for (const Format second : tool_formats) {
        INFO(type << " through " << to_string(first) << " and " << to_string(second));
        Origin origin;
        Automaton<> model = parsed(rewarded_program(type), {.origin = &origin});
        const std::string expected = behaviour(model);
        Heard heard;
        for (const Format format : {first, second}) {
          const std::string bytes =
              written(model, {.format = format, .notice = heard.listener(), .origin = &origin});
          model = parsed(bytes, {.origin = &origin});
          CHECK(behaviour(model) == expected);
          CHECK(model.structures() == std::vector<std::string>{"time", "energy", "cash"});
          CHECK(rewards_by_state(origin) == "time 50 1/3 4 0;cash 0 0 -2 0;");
          CHECK(origin.deadlocks == std::vector<StateId>{1});
        }
        CHECK_THAT(heard.text, !says("I=k"));
      }
    }
  }
}

TEST_CASE("state rewards follow their structure, or a notice tells that they have moved") {
  Origin origin;
  const Automaton<> model = parsed(rewarded_program("mdp"), {.origin = &origin});
  const auto told = [&](const Automaton<>& its_model, Format format) {
    Heard heard;
    written(its_model, {.format = format, .notice = heard.listener(), .origin = &origin});
    return heard.text;
  };
  CHECK_THAT(written(keep_structures(model, {"energy", "time"}),
                     {.format = Format::drn, .origin = &origin}),
             says("state 0 [0, 50] init\n\taction go [7, 3]\n"));
  CHECK_THAT(told(model, Format::cpa),
             says("state rewards of time, cash are moved") && says("'deadlock' is left out"));
  CHECK_THROWS_WITH(told(parsed("0 a -> 1"), Format::drn), says("origin is not that of"));
  origin.state_rewards.row_of.clear();
  for (const Format format : tool_formats) {
    CHECK_THAT(told(model, format), says("state rewards of time, cash are moved"));
    CHECK_THAT(told(keep_structures(model, {"energy"}), format), !says("moved"));
  }
}

TEST_CASE("a chain in UMB keeps the rewards of its transitions off its states") {
  Origin origin;
  const Automaton<> model = parsed(rewarded_program("dtmc"), {.origin = &origin});
  const Members listed = members_of(
      written(model, {.format = Format::umb, .numbers = Numbers::doubles, .origin = &origin}));
  const std::map<std::string, std::string> members(listed.begin(), listed.end());
  CHECK(members.at("annotations/rewards/0/states/values.bin") == doubles({50, 1.0 / 3, 4, 0}));
  CHECK(members.at("annotations/rewards/0/branches/values.bin") == doubles({3, 3, 0, 0, 0}));
  CHECK(!members.contains("annotations/rewards/1/states/values.bin"));
  CHECK_THAT(notices_of_writing("0 a -> 0 cost 1", {.format = Format::umb}), says("I=k"));
}

TEST_CASE("deadlock is a label on request, and then marks no other state in an export") {
  const ReadOptions counting{.deadlock_label = true};
  CHECK(parsed(rewarded_program("dtmc")).labels().empty());
  CHECK_THAT(meaning(rewarded_program("dtmc"), counting), says("label deadlock 1"));
  CHECK(meaning("des (0,1,2)\n(0,a,1)", counting) == "0 a -> 1; initial 0; label deadlock 1");
  CHECK(meaning("0 a -> 1\nlabel deadlock", counting) == "0 a -> 1; initial 0");

  const std::string quotient = "0 a -> 1/2 1 + 1/2 2\nlabel deadlock 1";
  for (const Format format : tool_formats) {
    INFO(to_string(format));
    const std::string bytes = written(parsed(quotient), {.format = format});
    CHECK(meaning(bytes, {.drop_deadlock_loops = true, .deadlock_label = true}) ==
          "0 a -> 1/2 1 + 1/2 2; 2 tau -> 2; initial 0; label deadlock 1");
    CHECK_THAT(notices_of_writing(quotient, {.format = format}), says("only if --labels names it"));
    CHECK_THROWS_WITH(written(parsed("s a -> s\nlabel deadlock s"), {.format = format}),
                      says("state s is none"));
  }
}

}  // namespace cpa::test
