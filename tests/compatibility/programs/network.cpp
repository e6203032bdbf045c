// Builds the paper's example network, and writes network.dot and network.lp. Then try
//
//     dot -Tsvg network.dot -o network.svg
//     glpsol --lp network.lp

#include <cstddef>
#include <fstream>

#include <cpa/lp/default_solver.hpp>
#include <cpa/lp/lp_file.hpp>
#include <cpa/model/partition.hpp>
#include <cpa/transition/min_cost_lp.hpp>
#include <cpa/transition/network_dot.hpp>
#include <cpa/transition/weak_transition.hpp>

#include "channel.hpp"
#include "checks.hpp"

int main() {
  Checks check;
  const auto wcc = channel(2, 5, {3, 4});
  const cpa::StateId h1 = wcc.state("h1");
  const auto network = cpa::build_network(wcc, h1, wcc.action("receive"),
                                          cpa::Distribution<>::dirac(wcc.state("idle")),
                                          cpa::Partition({0, 1, 1, 1}));
  const auto problem = cpa::min_cost_lp(network);
  const auto solution = cpa::DefaultSolver().solve(problem);
  check.equal("least cost", solution.objective, {103, 3});

  for (std::size_t arc = 0; arc < network.arcs.size(); ++arc) {
    const auto& tail = network.vertices[network.arcs[arc].from];
    const auto& head = network.vertices[network.arcs[arc].to];
    if (tail.state != h1 || head.state != h1) continue;
    if (head.kind == cpa::Network<>::Kind::transition) {
      check.equal("flow through the hop", solution.values[arc], {4, 3});
    } else {
      check.equal("flow back", solution.values[arc], {1, 3});
    }
  }

  const auto weak = cpa::extract_transition(wcc, network, solution.values);
  check.equal("in h1 the scheduler hops with probability",
              weak.scheduler.choices(cpa::Phase::before, h1).at(0).probability, 1);

  std::ofstream drawing("network.dot");
  cpa::write_network_dot(drawing, wcc, network, solution.values);
  std::ofstream program("network.lp");
  cpa::lp::write_lp(program, problem);
  check.holds("files written", drawing.flush() && program.flush());
  return check.exit_status();
}
