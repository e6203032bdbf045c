#include <vector>

#include <cpa/transition/evaluate.hpp>
#include <cpa/transition/product_transitions.hpp>

#include "support/catch.hpp"
#include "support/parts.hpp"
#include "support/random.hpp"
#include "transition/schedulers.hpp"

namespace cpa::test {

TEST_CASE("the paper's two weak transitions compose to 1/8 four times and 1/4 twice") {
  const Product product(composition_figure());
  std::vector<WeakTransition<>> own;
  for (const auto& part : product.parts()) {
    own.push_back(induced_transition(part, 0, uniform_scheduler(part)));
  }
  const auto joint = compose_transitions(product, own);
  const auto mass = [&](const char* state) {
    return joint.target.probability(product.automaton().state(state));
  };
  for (const char* state : {"(x0,x1)", "(y0,x1)", "(x0,w1)", "(y0,w1)"}) {
    CHECK(mass(state) == Rational(1, 8));
  }
  for (const char* state : {"(z0,x1)", "(z0,w1)"}) CHECK(mass(state) == Rational(1, 4));
  require_induced(product.automaton(), joint);

  own[1] = induced_transition(product.parts()[1], 0, MemorylessScheduler<>(product.parts()[1]));
  CHECK_THROWS_WITH(compose_transitions(product, own),
                    says("one takes 'a', and that of model 2 takes 'tau'"));
  CHECK_THROWS_WITH(project_transition(product, joint, 2), says("unknown part 2"));
}

TEST_CASE("weak transitions compose and project, and their costs add up") {
  Random random(36);
  int composed = 0;
  int projected = 0;
  for (int round = 0; round < 300; ++round) {
    const Product product(std::vector{random_part(random, {"a"}), random_part(random, {"b"}, 2),
                                      random_part(random, {"a"}, 2)});
    const auto& parts = product.parts();
    const ActionId action = random.below(2);
    std::vector<WeakTransition<>> own;
    for (std::size_t i = 0; i < 3; ++i) {
      const auto weak =
          random_transition(random, parts[i], parts[i].initial()[0], i == 1 ? tau : action);
      if (weak) own.push_back(*weak);
    }
    if (own.size() == 3) {
      ++composed;
      const auto joint = compose_transitions(product, own);
      require_induced(product.automaton(), joint);
      REQUIRE(joint.cost() == own[0].cost() + own[1].cost() + own[2].cost());
      for (const auto& [state, mass] : joint.target) {
        Rational expected = 1;
        for (std::size_t i = 0; i < 3; ++i) {
          expected *= own[i].target.probability(product.part_state(state, i));
        }
        REQUIRE(mass == expected);
      }
    }
    const auto joint =
        random_transition(random, product.automaton(), Distribution<>::dirac(0), action);
    if (!joint) continue;
    ++projected;
    Rational total;
    for (std::size_t i = 0; i < 3; ++i) {
      const auto seen = project_transition(product, *joint, i);
      require_induced(parts[i], seen);
      REQUIRE(seen.action == (i == 1 ? tau : action));
      REQUIRE(seen.target ==
              joint->target.mapped([&](StateId s) { return product.part_state(s, i); }));
      total += seen.cost();
    }
    REQUIRE(total == joint->cost());
  }
  CHECK((composed > 100 && projected > 100));
}

}  // namespace cpa::test
