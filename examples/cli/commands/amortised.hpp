#pragma once

#include <string>

#include <cpa/bisim/amortised.hpp>

#include "session.hpp"

// What `compare --costs amortised` reads and prints.

namespace cli {

/// Throws if `--credit` or `--factor` is no number, or is given with another cost condition.
cpa::Allowance<> allowance_of(const CompareArguments& arguments, cpa::Costs costs);

/// The verdict, and a line for each cost structure.
std::string amortised_text(const CompareArguments& files, const cpa::Options& options,
                           const cpa::Allowance<>& allowance,
                           const cpa::AmortisedComparison<>& result);

/// `credit` and `factor`; and `bounds` if some number is not exact.
Json amortised_json(const cpa::AmortisedComparison<>& result);

}  // namespace cli
