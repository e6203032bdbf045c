#include <array>
#include <charconv>
#include <cstddef>
#include <cstdint>
#include <string>
#include <vector>

#include "io/files.hpp"
#include "support/random.hpp"

namespace cpa::test {
namespace {

using Texts = std::vector<std::string>;

std::string file_with_row(const Texts& row) {
  std::string text = "dtmc\n";
  for (std::size_t i = 0; i < row.size(); ++i)
    text += "0 " + std::to_string(i) + ' ' + row[i] + '\n';
  return text;
}

Texts recovered(const Texts& row) {
  const auto model = parsed(file_with_row(row));
  Texts values;
  for (const auto& branch : model.target_of(0)) values.push_back(to_string(branch.probability));
  return values;
}

std::string printed(double value, int digits) {
  std::array<char, 40> text{};
  return {text.data(), std::to_chars(text.data(), text.data() + text.size(), value,
                                     std::chars_format::general, digits)
                           .ptr};
}

}  // namespace

TEST_CASE("rounded decimals become the fractions they stand for") {
  CHECK(recovered({"0.6666666667", "0.3333333333"}) == Texts{"2/3", "1/3"});
  CHECK(recovered({"0.3333333333", "0.3333333333", "0.3333333333"}) == Texts(3, "1/3"));
  CHECK(recovered({"0.333333", "0.333333", "0.333333"}) == Texts(3, "1/3"));
  CHECK(recovered({"0.6666666666", "0.3333333333"}) == Texts{"2/3", "1/3"});
  CHECK(recovered({"0.06000000000000005", "0.94"}) == Texts{"3/50", "47/50"});
  CHECK(recovered({"0.30000000000000004", "0.7"}) == Texts{"3/10", "7/10"});
  CHECK(recovered({"0.005126312336", "0.9948736877"}) == Texts{"125/24384", "24259/24384"});
}

TEST_CASE("exact decimals and tiny values stay as they are") {
  const Texts tiny{"9999999999999/10000000000000", "1/10000000000000"};
  CHECK(recovered({"0.9999999999999", "1e-13"}) == tiny);
  CHECK(recovered({"1", "1e-13"}) == tiny);
  CHECK(recovered({"1", "1.25001e-7"})[1] == "125001/1000000000000");
  CHECK(recovered({"0.9999999999998999", "9.999999999999999e-14"}) == tiny);
  CHECK(recovered({"0.99999999", "1.0000000050247593e-08"})[1] == "1/100000000");
  CHECK(recovered({"0.12345678000000004", "0.87654322"})[0] == "6172839/50000000");
  CHECK(recovered({"0.333", "0.667"}) == Texts{"333/1000", "667/1000"});
  CHECK(recovered({"0.5000000001", "0.4999999999"}) ==
        Texts{"5000000001/10000000000", "4999999999/10000000000"});
  CHECK(recovered({"0.123456", "0.876544"}) == Texts{"1929/15625", "13696/15625"});
  CHECK(recovered({"0.9999999999999999", "1e-16"})[1] == "1/10000000000000000");
  CHECK(recovered({"1", "1e-300"})[1] == "1/1" + std::string(300, '0'));
}

TEST_CASE("a row that misses 1 by more than rounding explains is refused") {
  check_refused(
      {{file_with_row({"0.3", "0.3", "0.3"}), "m:2: the probabilities sum to 9/10 = 0.9,"},
       {file_with_row({"0.5", "0.6"}), "sum to 11/10 = 1.1,"},
       {file_with_row({"0.33", "0.33", "0.33"}), "= 0.99,"},
       {file_with_row({"0.5", "0.5000001"}), "= 1.0000001,"},
       {file_with_row({"0.3333333333", "0.6666666"}), "= 0.9999999333,"},
       {file_with_row({"0.5", "0.5", "1e-6"}), "= 1.000001,"},
       {file_with_row({"1/3", "6666666666/10000000000"}), "not 1"},
       {file_with_row({"0"}), "sum to 0"}});
}

TEST_CASE("rounding is told once, and only where it happened") {
  Heard heard;
  const std::string start = "@type: DTMC\n@reward_models\nr\n@nr_states\n1\n@model\nstate 0 init\n";
  CHECK(meaning(start + "action a [0.333333]\n0 : 0.25\n0 : 0.75", {.notice = heard.listener()}) ==
        "0 a -> 0 r=333333/1000000; initial 0");
  CHECK(heard.text.empty());
  CHECK(meaning(start + "action a [66.66666667]\n0 : 0.3333333333\n0 : 0.6666666667",
                {.notice = heard.listener()}) == "0 a -> 0 r=200/3; initial 0");
  CHECK(heard.text ==
        "m: rounded decimals are read as the fractions they stand for, such as 66.66666667 as "
        "200/3\n");
}

TEST_CASE("any printed row is accepted, in any order, and simple ones come back exactly") {
  Random random(7);
  for (int round = 0; round < 1500; ++round) {
    const bool simple = round % 2 == 0;
    const int digits = simple ? random.pick<int>({10, 12, 16, 17}) : random.between(8, 17);
    std::vector<long> weights(random.below(5) + 2);
    long total = 0;
    for (long& weight : weights) {
      weight = simple ? random.between(1, 300)
                      : 1 + static_cast<long>(random.bits() >> (14 + random.below(40)));
      total += weight;
    }
    Texts row;
    for (const long weight : weights)
      row.push_back(printed(Rational(weight, total).to_double(), digits));
    INFO(file_with_row(row));
    const Texts values = recovered(row);
    REQUIRE(values.size() == weights.size());
    for (std::size_t i = 0; i < values.size(); ++i) {
      const Rational error = abs(parse_rational(values[i]) - Rational(weights[i], total));
      CHECK(error <= (simple ? 0 : 10 * detail::power_of_ten(-std::min(digits, 14))));
    }
    const Texts backwards = recovered({row.rbegin(), row.rend()});
    CHECK(Texts(backwards.rbegin(), backwards.rend()) == values);
  }
}

TEST_CASE("an automaton of doubles is written with rows that sum to 1") {
  CHECK_THAT(through_doubles("a x -> 0.2 a + 0.8 b cost 1/3\nb x -> 1/7 a + 6/7 b"),
             says("a x -> 1/5 a + 4/5 b cost 1/3\nb x -> 1/7 a + 6/7 b"));
}

TEST_CASE("rows of 32-bit floats stand for their fractions, however they are printed") {
  for (const int digits : {8, 9, 10, 17}) {
    for (int bottom = 2; bottom <= 30; ++bottom) {
      INFO(digits << " digits of 1/" << bottom);
      const Texts row(static_cast<std::size_t>(bottom),
                      printed(1.0F / static_cast<float>(bottom), digits));
      CHECK(recovered(row) == Texts(row.size(), "1/" + std::to_string(bottom)));
    }
  }
  CHECK(recovered({"0.10000000149011612", "0.8999999761581421"}) == Texts{"1/10", "9/10"});
  CHECK(recovered({"0.14285715", "0.85714287"}) == Texts{"1/7", "6/7"});
  CHECK(recovered({"0.33333334", "0.6666666"}) == Texts{"1/3", "2/3"});
  CHECK(recovered({"0.09003057", "0.24472848", "0.66524094", "0"})[0] == "9003057/100000000");
  CHECK(recovered({"0.0320586", "0.08714432", "0.23688284", "0.6439143"})[0] == "160293/5000000");
  CHECK(recovered({"9.926608e-01", "7.339257e-03"})[1] == "7339257/1000000000");
  check_refused({{file_with_row({"0.33333334", "0.6666676"}), "not 1"},
                 {file_with_row({"0.333333333", "0.66666675"}), "not 1"}});
}

}  // namespace cpa::test
