#include <string>

#include "engines.hpp"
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

  if (options.step == cpa::Step::weak && options.costs == cpa::Costs::minor) {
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
  session.report(text, json);
  return related ? exit_yes : exit_no;
}

}  // namespace cli
