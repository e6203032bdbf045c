#include <cpa/number/detail/value_pool.hpp>

#include "support/catch.hpp"

namespace cpa::test {

TEST_CASE("doubles within the tolerance share an id only on request") {
  detail::ValuePool<double> pool;
  CHECK(pool.intern(0.1 + 0.2) != pool.intern(0.3));
  CHECK(pool.intern_near(0.1 + 0.2) == pool.intern_near(0.3));
  CHECK(pool.intern_near(0.3) != pool.intern_near(0.3 + 1e-8));
  CHECK(pool.intern_near(1e-300) != detail::zero_value);
  CHECK(pool.intern_near(1e-300) != pool.intern_near(1.001e-300));
  CHECK(pool.intern_near(1e-300) == pool.intern_near(1e-150 * 1e-150));
}

}  // namespace cpa::test
