#pragma once

#include <cstddef>
#include <string>
#include <string_view>

#include <cpa/io/detail/common/text.hpp>
#include <cpa/model/detail/names.hpp>

namespace cpa::detail {

/// Why a model is refused, from its kind as a file names it.
inline std::string unsupported_kind(std::string_view kind) {
  const std::string name = lower_case(kind);
  std::string description = "a model of type " + shown(kind);
  if (name == "ctmc") description = "a continuous-time Markov chain (CTMC)";
  if (name == "ctmdp") description = "a continuous-time MDP (CTMDP)";
  if (name == "ma" || name == "markov automaton") {
    description = "a Markov automaton, which has continuous time (MA)";
  }
  if (name == "pta") description = "a probabilistic timed automaton (PTA)";
  if (name == "pomdp") description = "a partially observable MDP (POMDP)";
  if (name == "parametric") description = "a parametric model";
  if (name == "interval" || name == "imdp" || name == "idtmc") description = "an interval model";
  if (name == "popta") description = "a partially observable timed automaton (POPTA)";
  if (name == "game" || name == "s2pg") description = "a stochastic game";
  if (name == "smg") description = "a stochastic game (SMG)";
  if (name == "csg") description = "a concurrent stochastic game (CSG)";
  std::string remedy;
  if (name == "ctmc") remedy = "; its embedded DTMC has the same untimed probabilities";
  if (name == "parametric") remedy = "; give each parameter a value, and export it again";
  return "this is " + description + "; only DTMCs, MDPs and transition systems are supported" +
         remedy;
}

[[noreturn, gnu::noinline]] inline void refuse_kind(std::string_view kind) {
  throw InvalidArgument(unsupported_kind(kind));
}

inline std::string unnamed_structure(std::size_t position) {
  return "rew" + std::to_string(position);
}

}  // namespace cpa::detail
