#pragma once

// Explanations, certificates, their checker and pictures; see docs/evidence.md. This needs the
// target cpa::io for certificates as text. <cpa/cpa.hpp> has all the rest.

#include <cpa/evidence/certificate.hpp>
#include <cpa/evidence/certify.hpp>
#include <cpa/evidence/check.hpp>
#include <cpa/evidence/dot.hpp>
#include <cpa/evidence/explain.hpp>
#include <cpa/evidence/explanation.hpp>
#include <cpa/evidence/format_hints.hpp>
#include <cpa/evidence/json.hpp>
#include <cpa/evidence/result_json.hpp>
