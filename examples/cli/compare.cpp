#include <string>
#include <vector>

#include <cpa/bisim/compare.hpp>
#include <cpa/evidence/dot.hpp>
#include <cpa/evidence/format_hints.hpp>
#include <cpa/evidence/result_json.hpp>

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

}  // namespace

int run(Session& session, const CompareArguments& arguments) {
  const cpa::Options options = session.options();
  session.plan({arguments.left, arguments.right}, "", {arguments.certificate, arguments.dot});
  const auto models = session.load({arguments.left, arguments.right});
  notice_pairing(session, models[0], models[1], options.costs);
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
    json["explanation"] = Json::parse(cpa::to_json(*explanation, models[0], models[1]));
  }
  if (!arguments.dot.empty() && explanation) {
    session.write_text(cpa::to_dot(*explanation, models[0], models[1]), arguments.dot);
  } else if (!arguments.dot.empty()) {
    session.notice(
        (related ? "there is no difference to draw, so " : "there is no explanation to draw, so ") +
        arguments.dot + " is not written");
  }
  if (!related) {
    const auto& origins = session.origins();
    for (const std::string& hint :
         cpa::format_hints(models[0], origins[0], models[1], origins[1], options))
      session.notice(hint);
  }
  session.report(text, json);
  return related ? exit_yes : exit_no;
}

}  // namespace cli
