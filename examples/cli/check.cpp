#include <string>

#include <cpa/evidence/check.hpp>
#include <cpa/evidence/dot.hpp>
#include <cpa/evidence/json.hpp>

#include "session.hpp"

namespace cli {
namespace {

/// For weak `minor` a no is about the decision procedure, which can miss a witness.
std::string claim_of(const cpa::Certificate& certificate, const CheckArguments& files) {
  const std::string relation = describe({.step = certificate.step, .costs = certificate.costs});
  if (!certificate.related && certificate.step == cpa::Step::weak &&
      certificate.costs == cpa::Costs::minor) {
    return "the procedure finds no witness of " + relation + " from " + files.left + " to " +
           files.right;
  }
  return files.left + (certificate.related ? " is" : " is not") + " related to " + files.right +
         " by " + relation;
}

}  // namespace

int run(Session& session, const CheckArguments& arguments) {
  if (arguments.certificate == "-" && (arguments.left == "-" || arguments.right == "-")) {
    throw cpa::InvalidArgument("only one file can come from standard input");
  }
  const cpa::Certificate certificate =
      cpa::parse_certificate(session.read_text(arguments.certificate), arguments.certificate);
  session.record({{{"reading " + arguments.certificate, session.lap()}}});
  const auto models = session.load({arguments.left, arguments.right});
  session.lap();
  const cpa::Validity validity = cpa::check(certificate, models[0], models[1]);
  session.record({{{"checking", session.lap()}}});

  const std::string claim = claim_of(certificate, arguments);
  Json json{{"valid", validity.valid},
            {"relation", cpa::to_string(certificate.step)},
            {"costs", cpa::to_string(certificate.costs)}};
  // A verdict that is not proven is kept from scripts.
  json["related"] = validity.valid ? Json(certificate.related) : Json();
  if (!validity.valid) json["reason"] = validity.reason;
  session.report(validity.valid ? "Valid: " + claim + '.'
                                : "Rejected: the certificate does not prove that " + claim +
                                      ".\n  " + validity.reason,
                 json);
  return validity.valid ? exit_yes : exit_no;
}

int draw(Session& session, const ConvertArguments& arguments) {
  const auto models = session.load({arguments.input});
  session.write_text(cpa::to_dot(models[0]), arguments.output);
  session.report("Drew " + size_text(models[0]) + " in " + arguments.output + '.',
                 size_json(models[0]));
  return exit_yes;
}

}  // namespace cli
