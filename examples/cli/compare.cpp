#include <array>
#include <cstddef>
#include <string>
#include <vector>

#include <cpa/evidence/dot.hpp>

#include "engines.hpp"
#include "evidence.hpp"
#include "session.hpp"

namespace cli {
namespace {

/// Claims no more than the relation gives: weak `minor` bounds no total cost.
std::string verdict(const CompareArguments& files, const cpa::Options& options, bool related) {
  const std::string relation = describe(options);
  if (cpa::is_equivalence(options.costs)) {
    return related
               ? "Yes: " + files.left + " and " + files.right + " are related by " + relation + '.'
               : "No: " + files.left + " and " + files.right + " are not related by " + relation +
                     '.';
  }
  if (options.step == cpa::Step::weak && options.costs == cpa::Costs::minor) {
    return (related ? "Yes: " + relation + " holds"
                    : "No: no witness of " + relation + " was found") +
           " from " + files.left + " to " + files.right + '.';
  }
  return related ? "Yes: " + files.left + " behaves like " + files.right +
                       " and matches each of its transitions at no greater expected cost (" +
                       relation + ")."
                 : "No: " + files.left + " does not match " + files.right +
                       " in behaviour at no greater cost (" + relation + ").";
}

Json round_json(const cpa::Explanation::Round& round, const std::vector<Model>& models) {
  const bool from_left = round.challenger == cpa::Explanation::Side::left;
  const Model& own = models[from_left ? 0 : 1];
  Json json{{"left", models[0].state_name(round.left)},
            {"right", models[1].state_name(round.right)},
            {"challenger", from_left ? "left" : "right"},
            {"action", own.actions()[own.action_of(round.transition)]},
            {"cost", Json::object()},
            {"challenge", round.challenge},
            {"reply", round.reply}};
  for (const auto& [state, probability] : own.branches_of(round.transition)) {
    json["target"][own.state_name(state)] = cpa::to_string(probability);
  }
  for (std::size_t i = 0; i < own.structures().size(); ++i) {
    json["cost"][own.structures()[i]] = cpa::to_string(own.cost_of(round.transition, i));
  }
  return json;
}

Json explanation_json(const cpa::Explanation& explanation, const std::vector<Model>& models) {
  constexpr std::array faults{"labels", "action", "distribution", "cost", "deeper"};
  Json json{{"fault", faults.at(static_cast<std::size_t>(explanation.fault))},
            {"opening", explanation.opening},
            {"rounds", Json::array()}};
  for (const auto& round : explanation.rounds) json["rounds"].push_back(round_json(round, models));
  if (const auto& gap = explanation.gap) {
    json["gap"] = {{"structure", gap->structure},
                   {"challenger", cpa::to_string(gap->challenger)},
                   {"defender", cpa::to_string(gap->defender)}};
  }
  if (explanation.without_partner) {
    json["without_partner"] = models[1].state_name(*explanation.without_partner);
  }
  return json;
}

}  // namespace

int run(Session& session, const CompareArguments& arguments) {
  const cpa::Options options = session.options();
  const auto models = session.load({arguments.left, arguments.right});
  const auto decide = [&](const cpa::Options& asked) {
    const cpa::Comparison result = cpa::compare(models[0], models[1], asked, session.solver());
    session.record(result.statistics);
    return result.related;
  };
  const bool related = decide(options);
  std::string text = verdict(arguments, options, related);
  Json json{{"related", related},
            {"relation", cpa::to_string(options.step)},
            {"costs", cpa::to_string(options.costs)}};

  if (!arguments.verdict_only && options.step == cpa::Step::weak &&
      options.costs == cpa::Costs::minor) {
    cpa::Options stepwise = options;
    stepwise.costs = cpa::Costs::stepwise;
    const bool bounded = decide(stepwise);
    json["stepwise"] = bounded;
    if (bounded) {
      text += related ? "\nThe stepwise relation holds too" : "\nThe stepwise relation does hold";
      text += ", and it bounds expected costs.";
    } else if (related) {
      text += "\nThe stepwise relation does not hold, so no bound on expected costs follows.";
    }
  }
  if (!arguments.certificate.empty() &&
      !write_certificate(session, models[0], models[1], related, arguments.certificate)) {
    throw cpa::Error("exact arithmetic gives the opposite verdict; leave out --solver");
  }
  const auto explanation =
      !related && !arguments.verdict_only && arguments.explain_for > 0
          ? try_to_explain(session, models[0], models[1], arguments.explain_for)
          : std::nullopt;
  if (explanation) {
    text += '\n' + cpa::to_string(*explanation);
    json["explanation"] = explanation_json(*explanation, models);
  }
  if (!arguments.dot.empty() && explanation) {
    session.write_text(cpa::to_dot(*explanation, models[0], models[1]), arguments.dot);
  } else if (!arguments.dot.empty()) {
    session.notice("there is no difference to draw, so " + arguments.dot + " is not written");
  }
  session.report(text, json);
  return related ? exit_yes : exit_no;
}

}  // namespace cli
