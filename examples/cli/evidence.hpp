#pragma once

// The search for evidence, compiled once for all commands, in evidence.cpp.

#include <optional>
#include <string>

#include <cpa/evidence/explanation.hpp>

#include "session.hpp"

namespace cli {

/// Writes the proof of a verdict, once the checker has accepted it. Writes nothing and gives false
/// if the exact verdict is not `related`.
bool write_certificate(Session& session, const Model& left, const Model& right,
                       const cpa::Options& options, bool related, const std::string& path);

/// Throws only `Stopped`: the verdict stands without a reason.
std::optional<cpa::Explanation> try_to_explain(Session& session, const Model& left,
                                               const Model& right, const cpa::Options& options,
                                               double seconds);

}  // namespace cli
