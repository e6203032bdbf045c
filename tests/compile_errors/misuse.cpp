#include <vector>

#include <cpa/bisim/compositional.hpp>
#include <cpa/bisim/foreign_model.hpp>
#include <cpa/model/builder.hpp>

void misuse([[maybe_unused]] const std::vector<cpa::Automaton<>>& parts) {
#if defined(WEAK_MAX)
  cpa::minimize_composition<cpa::Step::weak, cpa::Costs::preserve>(parts, {}, cpa::Max());
#elif defined(DIRECTED)
  cpa::minimize_composition<cpa::Step::weak, cpa::Costs::stepwise>(parts);
#elif defined(NO_SOLVE)
  struct Solver {
    cpa::lp::Solution<> solve(const cpa::lp::Problem<>&);
  };
  cpa::minimize(parts[0], {}, Solver());
#elif defined(NO_TRAITS)
  const cpa::AutomatonBuilder<float> builder;
#elif defined(COMPARE_NO_MODEL)
  struct Half {
    using State = int;
  };
  cpa::compare(Half(), parts[0]);
#endif
}
