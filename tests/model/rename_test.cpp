#include <cpa/model/rename.hpp>

#include "model/samples.hpp"

namespace cpa::test {

TEST_CASE("actions are renamed all at once") {
  const auto channel = wireless_channel(1, 1, 1);
  const auto swapped = rename_actions(channel, {{"send", "receive"}, {"receive", "send"}});
  CHECK(swapped.actions()[swapped.action_of(0)] == "receive");
  const auto merged = rename_actions(channel, {{"send", "receive"}});
  CHECK(merged.actions() == Names{"tau", "hop", "receive"});
  CHECK(merged.action_of(0) == merged.action_of(2));
  CHECK_THROWS_WITH(rename_actions(channel, {{"hop", "send"}}), says("both internal and external"));
  CHECK_THROWS_WITH(rename_actions(channel, {{"tau", "x"}}), says("'tau' cannot be renamed"));
  CHECK_THROWS_WITH(rename_actions(channel, {{"jump", "x"}}), says("unknown action 'jump'"));
}

}  // namespace cpa::test
