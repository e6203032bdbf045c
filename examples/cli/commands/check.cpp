#include <string>

#include <cpa/evidence/check.hpp>
#include <cpa/evidence/dot.hpp>
#include <cpa/evidence/json.hpp>

#include "amortised.hpp"
#include "session.hpp"

namespace cli {
namespace {

cpa::Certificate read_certificate(Session& session, const std::string& path) {
  try {
    return cpa::parse_certificate(session.read_text(path), path);
  } catch (const cpa::ParseError& error) {
    throw cpa::Error(std::string(error.what()) +
                     "\n  The certificate comes first: cpa check CERTIFICATE LEFT RIGHT");
  }
}

std::string allowance_of(const cpa::Certificate& certificate) {
  if (!certificate.allowance || certificate.costs != cpa::Costs::amortised) return "";
  const auto& [credit, factor] = *certificate.allowance;
  return (factor ? ", at factor " + cpa::to_string(*factor) : ", at the least factor") +
         (credit ? " with credit " + cpa::to_string(*credit) : " with any credit");
}

/// For weak `minor` a no is about the decision procedure, which can miss a witness.
std::string claim_of(const cpa::Certificate& certificate, const CheckArguments& files) {
  const std::string relation = describe({.step = certificate.step, .costs = certificate.costs});
  if (!certificate.related && certificate.step == cpa::Step::weak &&
      certificate.costs == cpa::Costs::minor) {
    return "the procedure finds no witness of " + relation + " from " + files.left + " to " +
           files.right;
  }
  return files.left + (certificate.related ? " is" : " is not") + " related to " + files.right +
         " by " + relation + allowance_of(certificate);
}

/// What a valid certificate proves beyond its verdict.
std::string further_claims(const cpa::Validity& validity, const CheckArguments& files) {
  std::string text;
  for (const cpa::Excess<>& excess : validity.excesses) {
    text += "\n  " + excess.structure + ": " + cpa::to_string(excess) + '.';
  }
  if (validity.minimal)
    text += "\nNo two states of " + files.right + " are related, so it is minimal.";
  return text;
}

}  // namespace

int run(Session& session, const CheckArguments& arguments) {
  if (arguments.certificate == "-" && (arguments.left == "-" || arguments.right == "-")) {
    throw cpa::InvalidArgument("only one file can come from standard input");
  }
  session.plan({arguments.left, arguments.right});
  const cpa::Certificate certificate = read_certificate(session, arguments.certificate);
  session.record({{{"reading " + arguments.certificate, session.lap()}}});
  const auto models = session.load({arguments.left, arguments.right});
  notice_pairing(session, models[0], models[1], certificate.costs);
  const cpa::Validity validity = session.watch([&](const cpa::Control& control) {
    return cpa::check(certificate, models[0], models[1], control);
  });

  const std::string claim = claim_of(certificate, arguments);
  Json json{{"valid", validity.valid},
            {"minimal", validity.minimal},
            {"relation", cpa::to_string(certificate.step)},
            {"costs", cpa::to_string(certificate.costs)}};
  // A verdict that is not proven is kept from scripts.
  json["related"] = validity.valid ? Json(certificate.related) : Json();
  if (!validity.excesses.empty()) json.update(amortised_json({.structures = validity.excesses}));
  if (!validity.valid) {
    json["reason"] = validity.reason;
    session.notice(
        "a certificate holds only for the models in the same order, and with the same options for "
        "reading them, as when it was made");
  }
  session.report(validity.valid ? "Valid: " + claim + '.' + further_claims(validity, arguments)
                                : "Rejected: the certificate does not prove that " + claim +
                                      ".\n  " + validity.reason,
                 json);
  return validity.valid ? exit_yes : exit_no;
}

int draw(Session& session, const ConvertArguments& arguments) {
  session.plan({arguments.input}, "", {arguments.output});
  const auto models = session.load({arguments.input});
  session.write_text(cpa::to_dot(models[0]), arguments.output);
  session.report("Drew " + size_text(models[0]) + " in " + arguments.output + '.',
                 size_json(models[0]));
  return exit_yes;
}

}  // namespace cli
