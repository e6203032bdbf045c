#include <filesystem>
#include <string>
#include <utility>
#include <vector>

#include <cpa/bisim/keep.hpp>
#include <cpa/bisim/minimize.hpp>
#include <cpa/evidence/dot.hpp>
#include <cpa/evidence/format_hints.hpp>
#include <cpa/evidence/result_json.hpp>

#include "evidence.hpp"
#include "session.hpp"

namespace cli {
namespace {

/// The proof is about the quotient as `check` will read it, since a format may renumber its states
/// or leave something out.
void certify_output(Session& session, const Model& model, const Model& quotient,
                    const MinimizeArguments& arguments, const cpa::Options& options) {
  const Model written = session.as_written(quotient, arguments.output);
  const cpa::Certificate certificate = certificate_of_quotient(session, model, written, options);
  if (!certificate.related) {
    throw cpa::Error(
        arguments.output + " as written is not related to " + arguments.model +
        ", so there is no certificate, and no file is kept; the .cpa format loses nothing");
  }
  if (!certificate.minimal) {
    session.notice(arguments.output +
                   " as written has related states, so it is not proven minimal");
  }
  write_certificate(session, certificate, model, written, arguments.certificate);
}

cpa::Options chosen_options(Session& session, const MinimizeArguments& arguments) {
  cpa::Options options = session.options();
  options.drop_redundant = arguments.drop_redundant;
  std::vector<cpa::Objective> objectives;
  objectives.reserve(arguments.keep.size());
  for (const std::string& name : arguments.keep) objectives.push_back(cpa::objective_named(name));
  return objectives.empty() ? options : cpa::keeping(objectives, options);
}

}  // namespace

int run(Session& session, const MinimizeArguments& arguments) {
  const cpa::Options options = chosen_options(session, arguments);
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
  std::string choice;
  if (!arguments.keep.empty()) {
    choice = "To keep " + cpa::detail::list_names(arguments.keep) + ": --relation " +
             cpa::to_string(options.step) + " --costs " + cpa::to_string(options.costs) + ".\n";
    if (cpa::detail::has_visible_transition(model)) {
      session.notice("actions are visible, which these values do not need; try --hide-all");
    }
  }

  const auto result = cpa::minimize(model, options, session.solver());
  session.record(result.statistics);
  seconds["minimize"] = session.lap();

  if (!arguments.output.empty()) session.write(result.quotient, arguments.output);
  if (!arguments.map.empty()) session.write_text(cpa::to_json(result, model), arguments.map);
  if (!arguments.dot.empty())
    session.write_text(cpa::to_dot(model, result.state_map), arguments.dot);
  seconds["write"] = session.lap();
  const std::size_t state_count = model.state_count();
  if (!arguments.certificate.empty())
    certify_output(session, model, result.quotient, arguments, options);

  Json json = size_json(result.quotient);
  json["classes"] = result.quotient.state_count();
  json["seconds"] = seconds;
  json["relation"] = cpa::to_string(options.step);
  json["costs"] = cpa::to_string(options.costs);
  session.report(choice + "Under " + describe(options) + ", the " + counted(state_count, "state") +
                     " of " + arguments.model +
                     (state_count == 1 ? " reduces to " : " reduce to ") +
                     size_text(result.quotient) + '.',
                 json);
  return exit_yes;
}

}  // namespace cli
