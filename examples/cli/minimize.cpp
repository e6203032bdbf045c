#include <filesystem>
#include <string>
#include <utility>
#include <vector>

#include <cpa/evidence/dot.hpp>

#include "engines.hpp"
#include "evidence.hpp"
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

/// The proof is about the quotient as `check` will read it, since a format may renumber its states
/// or leave something out.
void certify_output(Session& session, Model model, const MinimizeArguments& arguments) {
  std::vector<Model> models;
  models.push_back(std::move(model));
  models.push_back(session.read(arguments.output));
  session.hide_actions(models);
  session.select_labels_and_structures(models);
  if (!write_certificate(session, models[0], models[1], true, arguments.certificate)) {
    throw cpa::Error(arguments.output + " as written is not related to " + arguments.model +
                     ", so there is no certificate; the .cpa format loses nothing");
  }
}

}  // namespace

int run(Session& session, const MinimizeArguments& arguments) {
  cpa::Options options = session.options();
  options.drop_redundant = arguments.drop_redundant;
  if (!arguments.output.empty()) session.require_writable_format(arguments.output);
  if (!arguments.certificate.empty() &&
      (arguments.output.empty() || arguments.output == "-" ||
       arguments.output.starts_with("/dev/") || std::filesystem::is_other(arguments.output))) {
    throw cpa::InvalidArgument("a certificate is about the written quotient, so it needs -o FILE");
  }
  Json seconds;
  Model model = std::move(session.load({arguments.model}).front());
  seconds["read"] = session.lap();

  const auto result = cpa::minimize(model, options, session.solver());
  session.record(result.statistics);
  seconds["minimize"] = session.lap();

  if (!arguments.output.empty()) session.write(result.quotient, arguments.output);
  if (!arguments.map.empty()) session.write_text(map_text(model, result), arguments.map);
  if (!arguments.dot.empty())
    session.write_text(cpa::to_dot(model, result.state_map), arguments.dot);
  seconds["write"] = session.lap();
  const std::size_t state_count = model.state_count();
  if (!arguments.certificate.empty()) certify_output(session, std::move(model), arguments);

  Json json = size_json(result.quotient);
  json["classes"] = result.quotient.state_count();
  json["seconds"] = seconds;
  session.report("Under " + describe(options) + ", the " + counted(state_count, "state") + " of " +
                     arguments.model + " reduce to " + size_text(result.quotient) + '.',
                 json);
  return exit_yes;
}

}  // namespace cli
