#include <filesystem>
#include <string>
#include <utility>
#include <vector>

#include <cpa/bisim/minimize.hpp>
#include <cpa/evidence/dot.hpp>
#include <cpa/evidence/result_json.hpp>

#include "evidence.hpp"
#include "session.hpp"

namespace cli {
namespace {

/// The proof is about the quotient as `check` will read it, since a format may renumber its states
/// or leave something out.
void certify_output(Session& session, const Model& model, const MinimizeArguments& arguments) {
  if (!write_certificate(session, model, session.load_written(arguments.output), true,
                         arguments.certificate)) {
    throw cpa::Error(arguments.output + " as written is not related to " + arguments.model +
                     ", so there is no certificate; the .cpa format loses nothing");
  }
}

}  // namespace

int run(Session& session, const MinimizeArguments& arguments) {
  cpa::Options options = session.options();
  options.drop_redundant = arguments.drop_redundant;
  if (!arguments.certificate.empty() &&
      (arguments.output.empty() || arguments.output == "-" ||
       arguments.output.starts_with("/dev/") || std::filesystem::is_other(arguments.output))) {
    throw cpa::InvalidArgument("a certificate is about the written quotient, so it needs -o FILE");
  }
  session.plan({arguments.model}, arguments.output,
               {arguments.map, arguments.certificate, arguments.dot},
               !arguments.certificate.empty());

  Json seconds;
  const Model model = std::move(session.load({arguments.model}).front());
  seconds["read"] = session.lap();

  const auto result = cpa::minimize(model, options, session.solver());
  session.record(result.statistics);
  seconds["minimize"] = session.lap();

  if (!arguments.output.empty()) session.write(result.quotient, arguments.output);
  if (!arguments.map.empty()) session.write_text(cpa::to_json(result, model), arguments.map);
  if (!arguments.dot.empty())
    session.write_text(cpa::to_dot(model, result.state_map), arguments.dot);
  seconds["write"] = session.lap();
  const std::size_t state_count = model.state_count();
  if (!arguments.certificate.empty()) certify_output(session, model, arguments);

  Json json = size_json(result.quotient);
  json["classes"] = result.quotient.state_count();
  json["seconds"] = seconds;
  json["relation"] = cpa::to_string(options.step);
  json["costs"] = cpa::to_string(options.costs);
  session.report("Under " + describe(options) + ", the " + counted(state_count, "state") + " of " +
                     arguments.model + (state_count == 1 ? " reduces to " : " reduce to ") +
                     size_text(result.quotient) + '.',
                 json);
  return exit_yes;
}

}  // namespace cli
