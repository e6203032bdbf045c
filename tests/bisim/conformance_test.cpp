#include "support/conformance.hpp"

#include "support/catch.hpp"
#include "support/engines.hpp"

namespace cpa::test {

namespace {

void check_conformance(Engine engine) {
  for (const ConformanceCase& known : conformance_cases()) {
    for (Options options : relations()) {
      options.engine = engine;
      const std::string relation = name_of(options);
      CAPTURE(engine, known.name, relation);
      CHECK(compare(known.left, known.right, options).related == known.related.at(relation));
      if (!is_equivalence(options.costs)) continue;
      CHECK(minimize(known.right, options).quotient.state_count() ==
            known.right_classes.at(relation));
    }
  }
}

}  // namespace

TEST_CASE("the fast engine gives every conformance verdict and class count") {
  check_conformance(Engine::fast);
}

TEST_CASE("the reference engine gives every conformance verdict and class count", "[slow]") {
  check_conformance(Engine::reference);
}

}  // namespace cpa::test
