// Minimises one model over exact rationals and over doubles, and prints for each the number of
// classes and the seconds. Usage: cpa-number-types MODEL RELATION COSTS

#include <chrono>
#include <exception>
#include <iostream>

#include <cpa/bisim/minimize.hpp>
#include <cpa/io.hpp>
#include <cpa/model/number_cast.hpp>

namespace {

template <class Number>
void measure(const cpa::Automaton<Number>& model, const cpa::Options& options) {
  const auto start = std::chrono::steady_clock::now();
  const std::size_t classes = cpa::minimize(model, options).quotient.state_count();
  const std::chrono::duration<double> elapsed = std::chrono::steady_clock::now() - start;
  std::cout << classes << ' ' << elapsed.count() << '\n' << std::flush;
}

}  // namespace

int main(int argc, char** argv) try {
  if (argc != 4) throw cpa::InvalidArgument("usage: cpa-number-types MODEL RELATION COSTS");
  const cpa::Automaton<> model = cpa::read(argv[1]);
  const cpa::Options options{.step = cpa::step_named(argv[2]), .costs = cpa::costs_named(argv[3])};
  measure(model, options);
  measure(cpa::number_cast<double>(model), options);
  return 0;
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 2;
}
