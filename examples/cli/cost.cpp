#include <optional>
#include <sstream>
#include <string>
#include <utility>
#include <vector>

#include <cpa/io/cpa_format.hpp>
#include <cpa/lp/lp_file.hpp>
#include <cpa/model/view.hpp>
#include <cpa/transition/min_cost_lp.hpp>
#include <cpa/transition/network_dot.hpp>
#include <cpa/transition/queries.hpp>

#include "session.hpp"

namespace cli {
namespace {

/// A state's name as it stands, or else a distribution as in a .cpa file.
cpa::Distribution<> distribution(const Model& model, const std::string& flag,
                                 const std::string& text) {
  for (const cpa::StateId state : model.states()) {
    if (model.state_name(state) == text) return cpa::Distribution<>::dirac(state);
  }
  const Model written = cpa::parse_cpa("initial " + text, flag);
  if (written.transition_count() > 0 || text.find_first_of("\r\n") != std::string::npos) {
    throw cpa::InvalidArgument(flag + " takes a state or a distribution, such as '1/4 a + 3/4 b'");
  }
  std::vector<cpa::StateId> image;
  for (const cpa::StateId state : written.states()) {
    image.push_back(model.state(written.state_name(state)));
  }
  return written.initial().front().mapped([&](cpa::StateId state) { return image[state]; });
}

/// A transition goes by its position among those of its state, and is spelled out for people.
Json choice_json(const Model& model, cpa::StateId state, const cpa::TransitionChoice<>& choice) {
  Json target = Json::object();
  for (const auto& [to, probability] : model.branches_of(choice.transition)) {
    target[model.state_name(to)] = to_string(probability);
  }
  return {{"probability", to_string(choice.probability)},
          {"transition", choice.transition - model.transitions(state)[0]},
          {"action", model.actions()[model.action_of(choice.transition)]},
          {"target", target}};
}

std::string scheduler_text(const Model& model, const cpa::WeakTransition<>& weak) {
  Json json{{"format", "cpa-scheduler"},
            {"version", 1},
            {"action", model.actions()[weak.action]},
            {"cost", to_string(weak.cost())},
            {"before", Json::object()},
            {"after", Json::object()}};
  for (const auto& [where, choices] : weak.scheduler.table()) {
    const auto [phase, state] = where;
    Json& entry = json[phase == cpa::Phase::before ? "before" : "after"][model.state_name(state)];
    for (const auto& choice : choices) entry.push_back(choice_json(model, state, choice));
  }
  return json.dump(1) + '\n';
}

void write_network(Session& session, const CostArguments& arguments, const Model& model,
                   const cpa::TransitionQuery<>& query) {
  if (arguments.dot.empty() && arguments.lp.empty()) return;
  const auto network =
      cpa::build_network<cpa::Rational>(model, query.from, query.action, query.to, query.related);
  if (!arguments.dot.empty()) {
    std::ostringstream drawing;
    cpa::write_network_dot(drawing, model, network);
    session.write_text(drawing.str(), arguments.dot);
  }
  if (!arguments.lp.empty()) {
    std::ostringstream program;
    cpa::lp::write_lp(program, cpa::min_cost_lp(network));
    session.write_text(program.str(), arguments.lp);
  }
}

/// The exact number; and a decimal too, where that is easier to read.
std::string cost_text(const cpa::Rational& cost) {
  if (cost.denominator() == 1) return to_string(cost);
  std::ostringstream rounded;
  rounded << cost.to_double();
  return to_string(cost) + " (about " + rounded.str() + ')';
}

}  // namespace

int run(Session& session, const CostArguments& arguments) {
  Model model = std::move(session.load({arguments.model}).front());
  std::string unit;
  if (model.structures().size() > 1) {
    const std::string first = model.structures().front();
    model = cpa::keep_structures(std::move(model), {first});
    unit = " in " + first;
  }
  const cpa::TransitionQuery<> query{distribution(model, "--from", arguments.from),
                                     model.action(arguments.action),
                                     distribution(model, "--to", arguments.to)};
  write_network(session, arguments, model, query);

  session.lap();
  const auto cheapest = cpa::cheapest_weak_transition(model, query, session.solver());
  const auto range = cheapest && arguments.range
                         ? cpa::weak_cost_range(model, query, session.solver())
                         : std::nullopt;
  session.record({{{"cheapest transition", session.lap()}}});

  const std::string transition =
      "weak transition from " + arguments.from + " by " + arguments.action + " to " + arguments.to;
  if (!cheapest) {
    session.report("There is no " + transition + '.', {{"cost", nullptr}});
    return exit_no;
  }
  if (!arguments.scheduler.empty()) {
    session.write_text(scheduler_text(model, *cheapest), arguments.scheduler);
  }
  std::string text =
      "The cheapest " + transition + " costs " + cost_text(cheapest->cost()) + unit + '.';
  Json json{{"cost", to_string(cheapest->cost())}};
  if (range) {
    text += range->greatest ? "\nThe dearest costs " + cost_text(*range->greatest) + '.'
                            : "\nIt can be made as dear as one likes.";
    json["greatest"] = range->greatest ? Json(to_string(*range->greatest)) : Json();
  }
  session.report(text, json);
  return exit_yes;
}

}  // namespace cli
