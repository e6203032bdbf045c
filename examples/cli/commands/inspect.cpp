#include <string>
#include <vector>

#include <cpa/model/reachable.hpp>

#include "session.hpp"

namespace cli {

int run(Session& session, const ConvertArguments& arguments) {
  if (arguments.output.empty()) throw cpa::InvalidArgument("the name of the output is empty");
  session.plan({arguments.input}, arguments.output);
  const auto models = session.load({arguments.input});
  session.write_loaded(models[0], arguments.output);
  session.report("Wrote " + size_text(models[0]) + " to " + arguments.output + '.',
                 size_json(models[0]));
  return exit_yes;
}

int run(Session& session, const InfoArguments& arguments) {
  session.plan({arguments.model});
  const auto models = session.load({arguments.model});
  const Model& model = models[0];
  std::vector<std::string> external;
  std::vector<std::string> internal;
  for (cpa::ActionId action = 0; action < model.actions().size(); ++action) {
    (model.is_internal(action) ? internal : external).push_back(model.actions()[action]);
  }
  const std::size_t reachable = cpa::detail::reachable_states(model).count;

  Json json = size_json(model);
  json["reachable_states"] = reachable;
  json["initial_count"] = model.initial().size();
  json["external_actions"] = external;
  json["internal_actions"] = internal;
  json["labels"] = model.labels();
  json["structures"] = model.structures();
  using cpa::detail::list_names;
  session.report(
      arguments.model + " has " + size_text(model) + '.' +
          "\n  reachable states: " + std::to_string(reachable) +
          "\n  initial states or distributions: " + std::to_string(model.initial().size()) +
          "\n  external actions: " + list_names(external) + "\n  internal actions: " +
          list_names(internal) + "\n  labels: " + list_names(model.labels()) +
          "\n  cost structures: " + list_names(model.structures()),
      json);
  return exit_yes;
}

}  // namespace cli
