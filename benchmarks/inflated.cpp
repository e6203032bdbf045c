// Runs the weak relations on generated models with dense internal cycles, and lists the slow runs.
// Usage: cpa-inflated [COUNT [FIRST_SEED]]

#include <array>
#include <cstdint>
#include <ctime>
#include <exception>
#include <iostream>
#include <stop_token>
#include <string>

#include <cpa/bisim/compare.hpp>
#include <cpa/bisim/minimize.hpp>

#include "support/inflation.hpp"

namespace {

constexpr double limit = 2;

double cpu_seconds() {
  return static_cast<double>(std::clock()) / CLOCKS_PER_SEC;
}

bool finishes(int seed) {
  using cpa::Costs;
  cpa::test::Random random(static_cast<std::uint64_t>(seed));
  const auto pair = cpa::test::InflatedPair::draw(random, 3000);
  const cpa::Automaton<> left = pair.left.build();
  const cpa::Automaton<> right = pair.right.build();
  constexpr std::array jobs{Costs::ignore,   Costs::preserve, Costs::cheapest, Costs::preserve,
                            Costs::cheapest, Costs::stepwise, Costs::minor};
  const std::size_t job = static_cast<std::size_t>(seed) % jobs.size();
  const bool minimizes = job < 3;

  std::stop_source stop;
  const double start = cpu_seconds();
  const auto watch = [&](const cpa::Progress&) {
    if (cpu_seconds() - start > limit) stop.request_stop();
  };
  const cpa::Options options{.costs = jobs.at(job), .stop = stop.get_token(), .progress = watch};
  try {
    if (minimizes) cpa::minimize(right, options);
    if (!minimizes) cpa::compare(left, right, options);
    if (cpu_seconds() - start <= limit) return true;
  } catch (const cpa::Stopped&) {
    std::cout << "stopped: ";
  }
  std::cout << "seed " << seed << (minimizes ? ", minimize " : ", compare ")
            << to_string(options.costs) << ", " << left.state_count() << " and "
            << right.state_count() << " states, " << left.structures().size() << " structures\n"
            << std::flush;
  return false;
}

}  // namespace

int main(int count, char** arguments) try {
  const int inputs = count > 1 ? std::stoi(arguments[1]) : 1000;
  const int first = count > 2 ? std::stoi(arguments[2]) : 0;
  int finished = 0;
  for (int seed = first; seed < first + inputs; ++seed) finished += finishes(seed) ? 1 : 0;
  std::cout << finished << " of " << inputs << " finished within " << limit << " s.\n";
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 2;
}
