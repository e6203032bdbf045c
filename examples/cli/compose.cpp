#include <algorithm>
#include <cstddef>
#include <string>
#include <utility>
#include <variant>
#include <vector>

#include <cpa/bisim/compositional.hpp>
#include <cpa/model/builder.hpp>
#include <cpa/model/view.hpp>

#include "engines.hpp"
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
                             "'; the generators are: sum, max, scaled-sum:K, bilinear:K,M");
}

/// The actions that the flags hide in the product, which need not be built to learn them.
std::vector<std::string> hidden_actions(const Session& session, const std::vector<Model>& parts) {
  cpa::AutomatonBuilder<> builder;
  for (const Model& part : parts) {
    for (const std::string& action : part.actions()) {
      if (action != "tau") builder.external(action);
    }
  }
  std::vector<Model> alphabet{builder.initial("any").build()};
  session.hide_actions(alphabet);
  std::vector<std::string> hidden = alphabet.front().actions();
  std::erase_if(hidden, [&](const std::string& action) {
    return !alphabet.front().is_internal(alphabet.front().action(action));
  });
  return hidden;
}

}  // namespace

int run(Session& session, const ComposeArguments& arguments) {
  const cpa::Options options = session.options();
  const Generator generator = generator_named(arguments.generator);
  session.require_writable_format(arguments.output);
  std::vector<Model> parts = session.read_all(arguments.models);
  session.select_labels_and_structures(parts);
  const std::vector<std::string> hidden = hidden_actions(session, parts);

  if (!arguments.minimize) {
    if (options.step != cpa::Step::weak || options.costs != cpa::Costs::preserve) {
      session.notice("--relation and --costs have no effect without --minimize");
    }
    session.lap();
    const Model product = cpa::hide(
        std::visit([&](const auto& chosen) { return cpa::compose(parts, chosen); }, generator),
        hidden);
    session.record({{{"composition", session.lap()}}});
    session.write(product, arguments.output);
    session.report("The product has " + size_text(product) + '.', size_json(product));
    return exit_yes;
  }

  const auto result = std::visit(
      [&](const auto& chosen) {
        return cpa::minimize_composition_dynamic(parts, hidden, chosen, options, session.solver());
      },
      generator);
  session.record(result.statistics);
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
