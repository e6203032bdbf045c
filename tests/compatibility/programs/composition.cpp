// Composes two channels in a row, and moves weak transitions between the product and its parts.

#include <vector>

#include <cpa/model/composition.hpp>
#include <cpa/model/rename.hpp>
#include <cpa/model/view.hpp>
#include <cpa/transition/product_transitions.hpp>
#include <cpa/transition/queries.hpp>

#include "channel.hpp"
#include "checks.hpp"

int main() {
  Checks check;
  const auto wcc = channel(1, 2, {1, 2});
  check.holds("two copies clash on their internal action", !cpa::compatible(wcc, wcc));

  const auto first = cpa::rename_actions(wcc, {{"hop", "hop1"}, {"receive", "pass"}});
  const auto second = cpa::rename_actions(wcc, {{"hop", "hop2"}, {"send", "pass"}});
  const auto line = cpa::hide(cpa::compose(first, second), {"pass"});
  check.equal("states", line.state_count(), 9);
  const auto through = cpa::cheapest_weak_transition(
      line, {line.state("(h0,idle)"), line.action("receive"), line.state("(idle,idle)")});
  check.equal("delivering a message costs", through.value().cost(), 8 + 2 + 8 + 1);

  // A Product remembers where its states and transitions come from.
  const cpa::Product product(std::vector{first, second});
  const cpa::StateId idle = wcc.state("idle");
  const auto give =
      cpa::cheapest_weak_transition(first, {wcc.state("h0"), first.action("pass"), idle});
  const auto take =
      cpa::cheapest_weak_transition(second, {idle, second.action("pass"), wcc.state("h1")});
  const auto joint = cpa::compose_transitions(product, {give.value(), take.value()});
  check.equal("handing over ends in", product.automaton().state_name(joint.target[0].target),
              "(idle,h1)");
  check.equal("it costs", joint.cost(), 18);
  check.equal("of which the second part pays", cpa::project_transition(product, joint, 1).cost(),
              9);
  return check.exit_status();
}
