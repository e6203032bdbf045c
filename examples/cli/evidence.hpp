#pragma once

// The search for evidence, compiled once for all commands, in evidence.cpp.

#include <optional>
#include <string>

#include <cpa/bisim/amortised.hpp>
#include <cpa/evidence/certificate.hpp>
#include <cpa/evidence/explanation.hpp>

#include "session.hpp"

namespace cli {

/// The allowance is for `amortised`.
cpa::Certificate certificate_of(Session& session, const Model& left, const Model& right,
                                const cpa::Options& options, const cpa::Allowance<>& allowance);
cpa::Certificate certificate_of_quotient(Session& session, const Model& model,
                                         const Model& quotient, const cpa::Options& options);

/// Writes it once the checker has accepted it.
void write_certificate(Session& session, const cpa::Certificate& certificate, const Model& left,
                       const Model& right, const std::string& path);

/// Throws only `Stopped`: the verdict stands without a reason.
std::optional<cpa::Explanation> try_to_explain(Session& session, const Model& left,
                                               const Model& right, const cpa::Options& options,
                                               double seconds);

}  // namespace cli
