#pragma once

#include <chrono>
#include <concepts>
#include <optional>

#include <cpa/bisim/compare.hpp>
#include <cpa/evidence/detail/explainer.hpp>
#include <cpa/evidence/explanation.hpp>

namespace cpa {

/// Why two models are not related. Gives nothing if they are, or if no reason was found in time:
/// there are at most two searches, and each gives up after about `patience`.
template <std::same_as<Rational> Number>
std::optional<Explanation> explain(
    const Automaton<Number>& left, const Automaton<Number>& right, const Options& options = {},
    std::chrono::duration<double> patience = std::chrono::seconds(2)) {
  const DisjointUnion<Number> both = detail::checked_union(left, right, options.costs);
  detail::Patience limit(patience);
  Options watched = options;
  watched.progress = [&](const Progress& progress) {
    limit.check();
    if (options.progress) options.progress(progress);
  };
  detail::Monitor monitor(watched, watched.threads);
  const detail::Wording words(left, right, both);
  return detail::Explainer<Number>(both, words, options, limit,
                                   {detail::SolverRef<Number>(limit), monitor})
      .run();
}

}  // namespace cpa
