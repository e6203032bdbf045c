#pragma once

#include <string>
#include <string_view>

#include <cpa/io/detail/common/text.hpp>

namespace cpa::detail {

/// Why a model is refused, from its kind as a file names it.
inline std::string unsupported_kind(std::string_view kind) {
  const std::string name = lower_case(kind);
  std::string description = "a model of type " + shown(kind);
  if (name == "ctmc") description = "a continuous-time Markov chain (CTMC)";
  if (name == "ctmdp") description = "a continuous-time MDP (CTMDP)";
  if (name == "ma" || name == "markov automaton") {
    description = "a Markov automaton, which has continuous time";
  }
  if (name == "pta") description = "a probabilistic timed automaton (PTA)";
  if (name == "pomdp") description = "a partially observable MDP (POMDP)";
  if (name == "parametric") description = "a parametric model";
  if (name == "interval" || name == "imdp" || name == "idtmc") description = "an interval model";
  if (name == "game" || name == "smg" || name == "s2pg") description = "a stochastic game";
  return "this is " + description + "; only DTMCs, MDPs and transition systems are supported";
}

}  // namespace cpa::detail
