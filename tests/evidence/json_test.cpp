#include <string>

#include <cpa/evidence/certify.hpp>
#include <cpa/evidence/json.hpp>

#include "support/catch.hpp"
#include "support/channels.hpp"

namespace cpa::test {

TEST_CASE("a malformed certificate gets a clear error") {
  const auto two = wireless_channel(2, 3, Rational(1, 2));
  const std::string text =
      to_json(certify(wireless_channel(2, 2, Rational(1, 2)), two, {.costs = Costs::stepwise}));
  for (std::size_t length = 0; length + 1 < text.size(); ++length) {
    REQUIRE_THROWS_WITH(parse_certificate(text.substr(0, length), "p.json"), says("p.json:1: "));
  }
  const auto changed = [&](const std::string& from, const std::string& to) {
    return parse_certificate(std::string(text).replace(text.find(from), from.size(), to));
  };
  CHECK_THROWS_WITH(parse_certificate("[]"), says("not a certificate"));
  CHECK_THROWS_WITH(changed("\"version\":2", "\"version\":3"), says("only versions 1 and 2"));
  CHECK_THROWS_WITH(changed("\"related\":true,", ""), says("'related' is missing"));
  CHECK_THROWS_WITH(changed("\"cheaper\"", "\"dearer\""), says("with_costs: item 0: expected no"));
  CHECK_THROWS_WITH(changed("\"blocks\":[0", "\"blocks\":[-1"),
                    says("blocks: item 0: expected an"));
  CHECK_THROWS_WITH(changed("\"weak\"", "\"feeble\""), says("feeble"));
  CHECK_THROWS_AS(changed("\"1\"", "\"1/0\""), ParseError);
}

}  // namespace cpa::test
