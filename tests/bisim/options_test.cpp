#include <stop_token>
#include <string>
#include <vector>

#include <cpa/bisim/options.hpp>

#include "support/catch.hpp"
#include "support/channels.hpp"
#include "support/engines.hpp"

namespace cpa::test {

TEST_CASE("a caller sees progress and can stop the work") {
  const auto channel = wireless_channel(50, 2, {1, 2});
  std::stop_source source;
  std::vector<std::string> phases;
  Options options{.stop = source.get_token()};
  options.progress = [&](const Progress& progress) { phases.emplace_back(progress.phase); };
  const Statistics statistics = minimize(channel, options).statistics;
  CHECK(statistics.phases.at(0).name == phases.at(0));
  options.progress = [&](const Progress&) { source.request_stop(); };
  CHECK_THROWS_AS(minimize(channel, options), Stopped);
  CHECK_THROWS_AS(compare(channel, channel, options), Stopped);
  CHECK_THROWS_WITH(minimize(channel, {.costs = Costs::minor}), says("directed"));
}

}  // namespace cpa::test
