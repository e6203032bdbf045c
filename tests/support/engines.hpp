#pragma once

#include <string>
#include <vector>

#include <cpa/bisim/compare.hpp>
#include <cpa/bisim/minimize.hpp>

namespace cpa::test {

/// The nine equivalences, or all thirteen relations.
std::vector<Options> equivalences();
std::vector<Options> relations();

/// Such as "weak/preserve".
std::string name_of(const Options& options);
Options relation_named(const std::string& name);

}  // namespace cpa::test
