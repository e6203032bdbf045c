#include <algorithm>
#include <cstddef>
#include <string>
#include <utility>
#include <variant>
#include <vector>

#include <cpa/bisim/compositional.hpp>

#include "session.hpp"

namespace cli {
namespace {

using Generator = std::variant<cpa::Sum, cpa::ScaledSum, cpa::Bilinear, cpa::Max>;

Generator generator_named(const std::string& text) {
  if (text == "sum") return cpa::Sum();
  if (text == "max") return cpa::Max();
  const std::string factors = text.substr(text.find(':') + 1);
  const std::size_t comma = factors.find(',');
  try {
    if (text.starts_with("scaled-sum:")) return cpa::ScaledSum(cpa::parse_rational(factors));
    if (text.starts_with("bilinear:") && comma != std::string::npos) {
      return cpa::Bilinear(cpa::parse_rational(factors.substr(0, comma)),
                           cpa::parse_rational(factors.substr(comma + 1)));
    }
  } catch (const cpa::InvalidArgument& error) {
    throw cpa::InvalidArgument("--generator " + text + ": " + error.what());
  }
  throw cpa::InvalidArgument("unknown generator '" + text +
                             "'; the generators are: sum, max, scaled-sum:K, bilinear:K,M" +
                             cpa::detail::suggestion(text.substr(0, text.find(':')),
                                                     {"sum", "max", "scaled-sum", "bilinear"}));
}

Model viewed(Model model, const cpa::ViewOptions& view) {
  std::vector<Model> alone;
  alone.push_back(std::move(model));
  return std::move(cpa::apply_view(std::move(alone), view).front());
}

}  // namespace

int run(Session& session, const ComposeArguments& arguments) {
  const cpa::Options options = session.options();
  const Generator generator = generator_named(arguments.generator);
  if (arguments.output.empty()) throw cpa::InvalidArgument("the name of the output is empty");
  session.plan(arguments.models, arguments.output);
  // Actions are hidden only once they have synchronised.
  cpa::ViewOptions before = session.view();
  const cpa::ViewOptions after{.hide = std::exchange(before.hide, {}),
                               .hide_all = std::exchange(before.hide_all, false)};
  const std::vector<Model> parts = cpa::apply_view(session.read_all(arguments.models), before);
  if (before.labels && std::count(before.labels->begin(), before.labels->end(), "deadlock") > 0)
    session.notice("in the product, 'deadlock' marks the states in which some part has that label");
  const std::vector<std::string> hidden = cpa::hidden_actions(parts, after);

  if (!arguments.minimize) {
    if (options.step != cpa::Step::weak || options.costs != cpa::Costs::preserve) {
      session.notice("--relation and --costs have no effect without --minimize");
    }
    const auto compose = [&](const cpa::Control& control) {
      return std::visit([&](const auto& chosen) { return cpa::compose(parts, chosen, control); },
                        generator);
    };
    const Model product = viewed(session.watch(compose), after);
    session.write(product, arguments.output);
    session.report("The product has " + size_text(product) + '.', size_json(product));
    return exit_yes;
  }

  auto result = std::visit(
      [&](const auto& chosen) {
        return cpa::minimize_composition(parts, hidden, chosen, options, session.solver());
      },
      generator);
  session.record(result.statistics);
  // Multi-actions that lose a part may become alike, and so may their states.
  const std::vector<std::string> actions = result.quotient.actions();
  result.quotient = viewed(std::move(result.quotient), after);
  if (result.quotient.actions() != actions)
    result.quotient = cpa::minimize(result.quotient, options, session.solver()).quotient;
  session.write(result.quotient, arguments.output);
  std::size_t largest = 0;
  for (const auto& stage : result.stages) largest = std::max(largest, stage.states);
  Json json = size_json(result.quotient);
  json["largest"] = largest;
  session.report("Under " + describe(options) + ", the product reduces to " +
                     size_text(result.quotient) + ".\nThe largest model on the way had " +
                     counted(largest, "state") + '.',
                 json);
  return exit_yes;
}

}  // namespace cli
