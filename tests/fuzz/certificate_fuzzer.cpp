// fuzzer-certificates CORPUS
//
// The parser must throw ParseError or give a certificate, and the checker must accept it only if it
// states the right verdict.

#include <array>
#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <filesystem>
#include <string>

#include <cpa/bisim/compare.hpp>
#include <cpa/bisim/minimize.hpp>
#include <cpa/evidence.hpp>
#include <cpa/io/cpa_format.hpp>
#include <cpa/io/file.hpp>

namespace {

/// They are related in some ways and not in others, and only the second is minimal.
const std::array<cpa::Automaton<>, 3>& models() {
  static const std::array all{
      cpa::parse_cpa("s a -> 1/2 u + 1/2 v cost 1\ns tau -> s cost 1\nu tau -> v cost 2\n"
                     "v b -> s\nv tau -> w\nw tau -> v\n"),
      cpa::parse_cpa("s a -> u cost 2\nu tau -> 1/2 u + 1/2 v cost 1\nv b -> s\nv b -> s cost 3\n"),
      cpa::parse_cpa("s a -> u cost 2\nu tau -> 1/2 u + 1/2 v cost 1\nv b -> t\nv b -> s cost 3\n"
                     "t a -> u cost 2\n")};
  return all;
}

void write_seeds(const std::filesystem::path& folder, const cpa::Options& options) {
  const std::string name = cpa::to_string(options.step) + cpa::to_string(options.costs);
  const auto& [first, second, third] = models();
  cpa::write_file(folder / (name + "12"), cpa::to_json(cpa::certify(first, second, options)));
  cpa::write_file(folder / (name + "21"), cpa::to_json(cpa::certify(second, first, options)));
  if (options.costs == cpa::Costs::amortised) {
    const auto least = cpa::certify_amortised(first, second, {1, std::nullopt}, options);
    cpa::write_file(folder / (name + "least"), cpa::to_json(least));
  }
  if (!cpa::is_equivalence(options.costs)) return;
  cpa::write_file(folder / (name + "32"),
                  cpa::to_json(cpa::certify_quotient(third, second, options)));
}

bool is_true(const cpa::Certificate& claim, const cpa::Automaton<>& left,
             const cpa::Automaton<>& right) {
  const cpa::Options options{claim.step, claim.costs, cpa::Engine::reference};
  if (claim.costs == cpa::Costs::amortised && claim.allowance) {
    const auto& [credit, factor] = *claim.allowance;
    if (credit.value_or(0) < 0 || factor.value_or(0) < 0) return !claim.related;
    return claim.related == cpa::compare_amortised(left, right, {credit, factor}, options).related;
  }
  return claim.related == cpa::compare(left, right, options).related &&
         (!claim.minimal ||
          cpa::minimize(right, options).quotient.state_count() == right.state_count());
}

bool exists(cpa::Step step, cpa::Costs costs) {
  if (step == cpa::Step::branching) {
    return costs == cpa::Costs::ignore || costs == cpa::Costs::preserve;
  }
  return step != cpa::Step::weak_div || costs != cpa::Costs::minor;
}

}  // namespace

extern "C" int LLVMFuzzerInitialize(int* argc, char*** argv) {
  if (*argc < 2 || !std::filesystem::is_directory((*argv)[1])) return 0;
  for (const char* step : cpa::detail::step_names) {
    for (const char* costs : cpa::detail::costs_names) {
      const cpa::Options options{.step = cpa::step_named(step), .costs = cpa::costs_named(costs)};
      if (exists(options.step, options.costs)) write_seeds((*argv)[1], options);
    }
  }
  return 0;
}

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  cpa::Certificate claim;
  try {
    claim = cpa::parse_certificate({reinterpret_cast<const char*>(data), size});
  } catch (const cpa::ParseError&) {
    return 0;
  }
  if (!exists(claim.step, claim.costs)) return 0;
  for (const auto& left : models()) {
    for (const auto& right : models()) {
      if (cpa::check(claim, left, right).valid && !is_true(claim, left, right)) std::abort();
    }
  }
  return 0;
}
