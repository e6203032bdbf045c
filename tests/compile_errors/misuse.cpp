#include <vector>

#include <cpa/bisim/compositional.hpp>

void misuse([[maybe_unused]] const std::vector<cpa::Automaton<>>& parts) {
#if defined(WEAK_MAX)
  cpa::minimize_composition<cpa::Step::weak, cpa::Costs::preserve>(parts, {}, cpa::Max());
#elif defined(DIRECTED)
  cpa::minimize_composition<cpa::Step::weak, cpa::Costs::stepwise>(parts);
#endif
}
