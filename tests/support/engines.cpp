#include "support/engines.hpp"

namespace cpa::test {

std::vector<Options> relations() {
  std::vector<Options> all;
  for (const Step step : {Step::strong, Step::strong_prob, Step::weak}) {
    for (const Costs costs : {Costs::ignore, Costs::preserve, Costs::cheapest, Costs::minor}) {
      all.push_back({.step = step, .costs = costs});
    }
  }
  all.push_back({.step = Step::weak, .costs = Costs::stepwise});
  return all;
}

std::vector<Options> equivalences() {
  std::vector<Options> all = relations();
  std::erase_if(all, [](const Options& options) { return !is_equivalence(options.costs); });
  return all;
}

std::vector<Options> with_divergence(std::vector<Options> others) {
  const bool directed_too = others.empty() || !is_equivalence(others.back().costs);
  for (const Costs costs : {Costs::ignore, Costs::preserve, Costs::cheapest}) {
    others.push_back({.step = Step::weak_div, .costs = costs});
  }
  if (directed_too) others.push_back({.step = Step::weak_div, .costs = Costs::stepwise});
  return others;
}

std::vector<Options> with_branching(std::vector<Options> others) {
  for (const Costs costs : {Costs::preserve, Costs::ignore}) {
    others.insert(others.begin(), {.step = Step::branching, .costs = costs});
  }
  return others;
}

std::string name_of(const Options& options) {
  return to_string(options.step) + "/" + to_string(options.costs);
}

Options relation_named(const std::string& name) {
  const std::size_t slash = name.find('/');
  return {.step = step_named(name.substr(0, slash)), .costs = costs_named(name.substr(slash + 1))};
}

}  // namespace cpa::test
