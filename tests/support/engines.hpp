#pragma once

#include <string>
#include <vector>

#include <cpa/bisim/compare.hpp>
#include <cpa/bisim/minimize.hpp>

namespace cpa::test {

/// The nine equivalences, or all thirteen relations.
std::vector<Options> equivalences();
std::vector<Options> relations();

/// The same, and after them the three equivalences of `weak-div`, and its `stepwise` unless there
/// are only equivalences.
std::vector<Options> with_divergence(std::vector<Options> others);

/// The same, and before them the two equivalences of `branching`.
std::vector<Options> with_branching(std::vector<Options> others = {});

/// Such as "weak/preserve".
std::string name_of(const Options& options);
Options relation_named(const std::string& name);

}  // namespace cpa::test
