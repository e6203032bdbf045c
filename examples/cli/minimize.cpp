#include <string>
#include <utility>

#include "engines.hpp"
#include "session.hpp"

namespace cli {
namespace {

/// Classes go by number, as they do in every format, and `classes` gives their names.
std::string map_text(const Model& model, const cpa::Minimization<>& result) {
  Json map{{"format", "cpa-map"}, {"version", 1}};
  for (const cpa::StateId state : result.quotient.states()) {
    map["classes"].push_back(result.quotient.state_name(state));
  }
  for (const cpa::StateId state : model.states()) {
    const cpa::StateId image = result.state_map[state];
    map["states"][model.state_name(state)] = image == cpa::no_state ? Json() : Json(image);
  }
  return map.dump(1) + '\n';
}

}  // namespace

int run(Session& session, const MinimizeArguments& arguments) {
  cpa::Options options = session.options();
  options.drop_redundant = arguments.drop_redundant;
  if (!arguments.output.empty()) session.require_writable_format(arguments.output);
  Json seconds;
  const Model model = std::move(session.load({arguments.model}).front());
  seconds["read"] = session.lap();

  const auto result = cpa::minimize(model, options, session.solver());
  session.record(result.statistics);
  seconds["minimize"] = session.lap();

  if (!arguments.output.empty()) session.write(result.quotient, arguments.output);
  if (!arguments.map.empty()) session.write_text(map_text(model, result), arguments.map);
  seconds["write"] = session.lap();

  Json json = size_json(result.quotient);
  json["classes"] = result.quotient.state_count();
  json["seconds"] = seconds;
  session.report("Under " + describe(options) + ", the " + counted(model.state_count(), "state") +
                     " of " + arguments.model + " reduce to " + size_text(result.quotient) + '.',
                 json);
  return exit_yes;
}

}  // namespace cli
