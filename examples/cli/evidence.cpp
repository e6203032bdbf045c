#include "evidence.hpp"

#include <chrono>
#include <exception>

#include <cpa/evidence.hpp>

namespace cli {

bool write_certificate(Session& session, const Model& left, const Model& right, bool related,
                       const std::string& path) {
  session.lap();
  const cpa::Certificate certificate = cpa::certify(left, right, session.options());
  session.record({{{"certifying", session.lap()}}});
  if (certificate.related != related) return false;
  const cpa::Validity validity = cpa::check(certificate, left, right);
  session.record({{{"checking", session.lap()}}});
  if (!validity.valid) throw cpa::Error("the checker rejects the proof: " + validity.reason);
  session.write_text(cpa::to_json(certificate), path);
  return true;
}

std::optional<cpa::Explanation> try_to_explain(Session& session, const Model& left,
                                               const Model& right, double seconds) {
  std::optional<cpa::Explanation> explanation;
  try {
    session.lap();
    explanation =
        cpa::explain(left, right, session.options(), std::chrono::duration<double>(seconds));
    session.record({{{"explaining", session.lap()}}});
    if (!explanation) session.notice("no reason was found in time; --explain-for allows more");
  } catch (const std::exception& error) {
    session.notice(std::string("no reason was found: ") + error.what());
  }
  return explanation;
}

}  // namespace cli
