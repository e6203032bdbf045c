#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

#include <cpa/bisim/options.hpp>

namespace cpa {

/// What a model checker may be asked about reaching a label.
enum class Objective {
  p_min,  ///< the least probability
  p_max,  ///< the greatest probability
  r_min,  ///< the least expected cost
  r_max,  ///< the greatest expected cost
};

/// `options` with the coarsest equivalence whose quotients keep these values, for every label and
/// cost structure: `minimize(model, keeping({Objective::p_min}))`. Visible actions still tell
/// states apart, so hide them first. Throws `InvalidArgument` if nothing is to be kept.
inline Options keeping(const std::vector<Objective>& objectives, Options options = {}) {
  if (objectives.empty()) throw InvalidArgument("name some of Pmin, Pmax, Rmin and Rmax to keep");
  const auto asked = [&](Objective objective) {
    return std::find(objectives.begin(), objectives.end(), objective) != objectives.end();
  };
  options.step = asked(Objective::p_min) || asked(Objective::r_max) ? Step::weak_div : Step::weak;
  options.costs = asked(Objective::r_min) ? Costs::cheapest : Costs::ignore;
  if (asked(Objective::r_max)) options.costs = Costs::preserve;
  return options;
}

namespace detail {
inline constexpr std::array objective_names{"Pmin", "Pmax", "Rmin", "Rmax"};
}  // namespace detail

/// The names that PRISM, Storm and the command use. An unknown one throws `InvalidArgument`.
inline std::string to_string(Objective objective) {
  return detail::objective_names.at(static_cast<std::size_t>(objective));
}
inline Objective objective_named(std::string_view name) {
  return detail::enumerator_named<Objective>("value", detail::objective_names, name);
}

}  // namespace cpa
