#include <cpa/model/view.hpp>

#include "model/samples.hpp"

namespace cpa::test {

TEST_CASE("a view hides actions and selects labels and structures") {
  const auto model = two_structures();
  const auto hidden = hide(model, {"a"});
  CHECK(hidden.is_internal(hidden.action("a")));
  CHECK_FALSE(hidden.is_internal(hidden.action("b")));
  CHECK(hide_all(model).is_internal(model.action("b")));
  CHECK(keep_labels(model, {"busy", "busy"}).labels() == Names{"busy"});
  CHECK(keep_labels(model, {"busy"}).labelled(0) == model.labelled(model.label("busy")));
  CHECK(keep_structures(model, {"energy"}).cost_of(0) == 2);
  CHECK(keep_structures(model, {}).cost_of(0) == 0);
  CHECK_THROWS_WITH(hide(model, {"z"}), says("tau, a, b, c, never"));
  CHECK_THROWS_WITH(model.state("z"), says("unknown state 'z'"));
}

}  // namespace cpa::test
