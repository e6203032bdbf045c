// fuzzer-certificates CORPUS
//
// The parser must throw ParseError or give a certificate, and the checker must accept it only if it
// states the right verdict.

#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <filesystem>
#include <string>

#include <cpa/bisim/compare.hpp>
#include <cpa/evidence.hpp>
#include <cpa/io/cpa_format.hpp>
#include <cpa/io/file.hpp>

namespace {

const cpa::Automaton<>& left() {
  static const auto model = cpa::parse_cpa(
      "s a -> 1/2 u + 1/2 v cost 1\ns tau -> s cost 1\nu tau -> v cost 2\nv b -> s\n");
  return model;
}

const cpa::Automaton<>& right() {
  static const auto model =
      cpa::parse_cpa("s a -> u cost 2\nu tau -> 1/2 u + 1/2 v cost 1\nv b -> s\nv b -> s cost 3\n");
  return model;
}

}  // namespace

extern "C" int LLVMFuzzerInitialize(int* argc, char*** argv) {
  if (*argc < 2 || !std::filesystem::is_directory((*argv)[1])) return 0;
  for (const char* step : cpa::detail::step_names) {
    for (const char* costs : cpa::detail::costs_names) {
      const cpa::Options options{.step = cpa::step_named(step), .costs = cpa::costs_named(costs)};
      cpa::write_file(std::filesystem::path((*argv)[1]) / (std::string(step) + costs),
                      cpa::to_json(cpa::certify(left(), right(), options)));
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
  if (!cpa::check(claim, left(), right()).valid) return 0;
  const cpa::Options options{.step = claim.step, .costs = claim.costs};
  if (claim.related != cpa::compare(left(), right(), options).related) std::abort();
  return 0;
}
