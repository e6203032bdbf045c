#include <string>
#include <vector>

#include <cpa/model/view_options.hpp>

#include "model/samples.hpp"

namespace cpa::test {
namespace {

/// What an observer sees of each action once the gates are hidden.
Names seen(const Names& actions, const Names& gates) {
  AutomatonBuilder<> builder;
  for (const std::string& action : actions) builder.transition("s", action, "s");
  const Automaton<> model = hide_gates(builder.build(), gates);
  Names names;
  for (const TransitionId id : model.transitions())
    names.push_back(model.actions()[detail::observed(model, model.action_of(id))]);
  return names;
}

}  // namespace

TEST_CASE("a gate is hidden with its arguments or offers, and out of multi-actions") {
  CHECK(seen({"put", "put(1, x|y)", "put !1", "put!2", "put ?x", "puts", "get(put)", "put x"},
             {"put"}) == Names{"tau", "tau", "tau", "tau", "tau", "puts", "get(put)", "put x"});
  CHECK(seen({"a|log(1)", "log|log(2)", "a|log(1)|z(2)", "a", "a | log"}, {"log"}) ==
        Names{"a", "tau", "a|z(2)", "a", "a"});
  CHECK(seen({"a(1)|b", "a(2)|b"}, {"a(1)"}) == Names{"b", "a(2)|b"});
  CHECK(seen({"a|b", "a|b|c", "a"}, {"b|a"}) == Names{"tau", "a|b|c", "a"});
  CHECK(seen({"a|b", "a|b|c"}, {"a|b", "c"}) == Names{"tau", "tau"});
  CHECK(seen({"G !x|a", "a"}, {"a"}) == Names{"G !x|a", "tau"});
  CHECK_THROWS_WITH(seen({"put(1)"}, {"pu"}), says("unknown action 'pu'"));
}

TEST_CASE("a view needs each name in only one of its models") {
  std::string heard;
  const std::vector both{two_structures(), one_step("x", 1)};
  const auto models = apply_view(both, {.rename = {{"x", "a"}},
                                        .hide = {"a"},
                                        .labels = Names{"goal"},
                                        .structures = Names{"energy"},
                                        .notice = [&](const std::string& text) { heard += text; }});
  for (const auto& model : models) CHECK(model.is_internal(model.action("a")));
  CHECK(models[0].labels() == Names{"goal"});
  CHECK(models[0].cost_of(0) == 2);
  CHECK(models[1].cost_of(0) == 0);
  CHECK_THAT(heard, says("its costs count as 0"));
  CHECK_THROWS_WITH(apply_view(both, {.labels = Names{"gaol"}}), says("did you mean 'goal'?"));
  CHECK_THROWS_WITH(apply_view(both, {.rename = {{"x", "y"}}, .hide = {"x"}}),
                    says("unknown action 'x'"));
  CHECK(hidden_actions(std::vector{one_step("a(1)", 0), one_step("a|b", 0)}, {.hide = {"a"}}) ==
        Names{"a(1)"});
}

TEST_CASE("labels and cost structures are renamed apart from actions") {
  const std::vector models{AutomatonBuilder<>({"x", "y"})
                               .transition("s", "x", "t", {1, 2})
                               .label("x", {"t"})
                               .label("y", {"s", "t"})
                               .build()};
  const auto model = apply_view(models, {.rename_labels = {{"x", "y"}},
                                         .rename_structures = {{"x", "y"}, {"y", "x"}},
                                         .structures = Names{"x"}})[0];
  CHECK(model.actions() == Names{"tau", "x"});
  CHECK(model.labels() == Names{"y"});
  CHECK(model.labelled(0).size() == 2);
  CHECK(model.cost_of(0) == 2);
  CHECK_THROWS_AS(apply_view(models, {.rename_structures = {{"x", "y"}}}), InvalidArgument);
  CHECK_THROWS_WITH(apply_view(models, {.rename_labels = {{"z", "y"}}}), says("unknown label"));
  CHECK_THROWS_WITH(apply_view(models, {.labels = Names{"init"}}), says("not read as a label"));
}

}  // namespace cpa::test
