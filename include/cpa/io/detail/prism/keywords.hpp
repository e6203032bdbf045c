#pragma once

#include <string>
#include <string_view>

#include <cpa/io/detail/common/text.hpp>

namespace cpa::detail {

inline bool is_prism_keyword(const std::string& name) {
  constexpr std::string_view keywords =
      " A array bool C clock const ctmc double dtmc E endinit endinvariant endmodule "
      "endobservables endrewards endsystem F false filter formula func G global I init int "
      "invariant label max maxmax maxmin mdp min minmax minmin module nondeterministic observable "
      "observables of P Pmax Pmaxmax Pmaxmin Pmin Pminmax Pminmin pomdp popta prob probabilistic "
      "pta R rate rewards Rmax Rmaxmax Rmaxmin Rmin Rminmax Rminmin S stochastic system true U W "
      "X ";
  return keywords.find(' ' + name + ' ') != not_found;
}

}  // namespace cpa::detail
