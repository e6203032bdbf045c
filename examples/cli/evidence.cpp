#include "evidence.hpp"

#include <chrono>
#include <exception>
#include <utility>

#include <cpa/evidence.hpp>

namespace cli {

cpa::Certificate certificate_of(Session& session, const Model& left, const Model& right,
                                const cpa::Options& options, const cpa::Allowance<>& allowance) {
  session.lap();
  cpa::Certificate certificate = options.costs == cpa::Costs::amortised
                                     ? cpa::certify_amortised(left, right, allowance, options)
                                     : cpa::certify(left, right, options);
  session.record({{{"certifying", session.lap()}}});
  return certificate;
}

cpa::Certificate certificate_of_quotient(Session& session, const Model& model,
                                         const Model& quotient, const cpa::Options& options) {
  session.lap();
  cpa::Certificate certificate = cpa::certify_quotient(model, quotient, options);
  session.record({{{"certifying", session.lap()}}});
  return certificate;
}

void write_certificate(Session& session, const cpa::Certificate& certificate, const Model& left,
                       const Model& right, const std::string& path) {
  const cpa::Validity validity = session.watch(
      [&](const cpa::Control& control) { return cpa::check(certificate, left, right, control); });
  if (!validity.valid) throw cpa::Error("the checker rejects the proof: " + validity.reason);
  session.write_text(cpa::to_json(certificate), path);
}

std::optional<cpa::Explanation> try_to_explain(Session& session, const Model& left,
                                               const Model& right, const cpa::Options& options,
                                               double seconds) {
  using Outcome = cpa::Diagnosis::Outcome;
  try {
    session.lap();
    cpa::Diagnosis diagnosis =
        cpa::diagnose(left, right, options, std::chrono::duration<double>(seconds));
    session.record({{{"explaining", session.lap()}}});
    if (diagnosis.outcome == Outcome::gave_up) {
      session.notice("no reason was found in time; --explain-for allows more");
    } else if (diagnosis.outcome == Outcome::related) {
      session.notice("exact arithmetic finds the models related; leave out --solver");
    }
    return std::move(diagnosis.explanation);
  } catch (const cpa::Stopped&) {
    throw;
  } catch (const std::exception& error) {
    session.notice(std::string("no reason was found: ") + error.what());
    return std::nullopt;
  }
}

}  // namespace cli
