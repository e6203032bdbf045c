#undef CPA_PRECOMPILED  // which hides the definition

#include <cpa/transition/detail/eigen_lu.hpp>

namespace cpa::detail {

template std::vector<double> solve_with_eigen(std::vector<SparseVector<double>>,
                                              std::vector<double>, Monitor&);

}  // namespace cpa::detail
