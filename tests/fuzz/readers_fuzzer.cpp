// fuzzer-readers CORPUS --reader=NAME, where NAME is a format, or "any" to go by the content.
//
// A reader must throw IoError or give a sound model, which must then come back from each writer
// as it went in. The input of the two formats with siblings is several files, parted by form feeds.

#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <iostream>
#include <optional>
#include <sstream>
#include <string>
#include <string_view>
#include <vector>

#include <cpa/io.hpp>

#include "io/behaviour.hpp"
#include "io/scratch.hpp"

namespace {

using cpa::Format;

std::optional<Format> reader;

constexpr std::string_view sample = R"(initial a
internal hop
costs time energy
label goal b c
a send -> 1/3 b + 2/3 c cost 1 0.5
a hop -> a
b "get" -> 0.25 a + 75e-2 d cost 0 2 # remark
)";

std::string written(const cpa::Automaton<>& model, Format format) {
  std::ostringstream out;
  cpa::write(model, out, {.format = format});
  return out.str();
}

std::vector<std::string> seeds() {
  const auto model = cpa::parse_cpa(sample);
  std::vector<std::string> all;
  const auto add = [&](Format format, const std::string& text) {
    if (reader.value_or(format) == format) all.push_back(text);
  };
  for (const Format format : {Format::cpa, Format::drn, Format::aut, Format::prism, Format::umb}) {
    add(format, written(model, format));
  }
  add(Format::cpa, std::string(sample) + "initial 1/2 a + 1/2 \"\\\"\"\nstates e\nexternal x\n");
  add(Format::aut,
      "des (0 1/2 1, 3, 2)\n(1, i, 0)\n(0,\"b|a(1, 2)\",0 1 / 3 1)\n(0, x; prob 0.5, 1)\4");
  add(Format::drn,
      "@type: DTMC\n@value_type: double\n@placeholders\n$p : 0.3333333333\n@nr_states\n2\n@model\n"
      "state 0 [1.5] init (x = 1) \"y z\"\naction 0 [2]\n0 : $p\n1 : 0.6666666667\nstate 1 "
      "deadlock\n");
  add(Format::prism,
      "2 3\n- 1 -\n0 0 0.06 a\n0 1 0.9399999999999999 b\n1 1 1\f0=\"init\" 1=\"deadlock\"\n1: 0 1\f"
      "# Reward structure \"r\"\n2 1\n0 1e-13\f2 1\n0 1 4");
  add(Format::prism, "# Transitions (LTS)\n2 2 2\n0 0 1 a\n0 1 0\n\n# States\n(x)\n0:(1)\n");
  add(Format::storm,
      "mdp\n0 0 0 0.333333\n0 0 1 0.666667\n0 1 1 1\f#DECLARATION\ninit goal\n#END\n0 init\n1 "
      "goal\f"
      "0 2\f0 0 1 3\f#DECLARATION\na b\n#END\n0 1 a b");
  add(Format::storm, "dtmc\n0 1 1\n0 0 0\n1 2 1");
  add(Format::program,
      "dtmc const N = 2; prob p = 1/3; global g : bool; formula f = x > y ? min(x, 1) : mod(y, 2);"
      "module m x : [0..N]; [a] x < N => !g -> p : (x'=f) + 1-p : true; [] x = 1 -> (g'=!g);"
      "endmodule module n = m [x=y, y=x] endmodule init x + y <= floor(log(5, 2)) endinit "
      "system (m {a<-b} |[a]| n) / {b} endsystem label \"l\" = g <=> x^2 != 1;"
      "rewards \"r\" [a] true : pow(4, .5); g : round(x/2); endrewards");
  if (reader) return all;
  all.emplace_back(
      "\xff\xfe"
      "a\0 \0b\0 \0-\0>\0 \0\x3d\xd8\x00\xde\r\0",
      22);
  const cpa::test::Scratch scratch;
  for (const char* name : {"m.drn.gz", "m.aut.xz", "m.cpa.bz2", "m.pexp.zst", "m.umb"}) {
    cpa::write(model, scratch / name);
    all.push_back(cpa::test::bytes_of(scratch / name));
  }
  return all;
}

cpa::Automaton<> read_input(std::string_view bytes) {
  const cpa::ReadOptions options{
      .format = reader,
      .cadp = bytes.size() % 7 == 0,
      .drop_deadlock_loops = bytes.size() % 3 == 0,
      .limits = {.isolated_states = 1000, .unpacked_size = 1U << 20U, .states = 1000},
      .numbered_actions = bytes.size() % 11 == 0};
  if (reader != Format::prism && reader != Format::storm) return cpa::parse(bytes, options);
  const auto names = reader == Format::prism
                         ? std::vector{"m.tra", "m.lab", "m1.srew", "m1.trew", "m2.trew"}
                         : std::vector{"m.tra", "m.lab", "m.state.rew", "m.r.trans.rew", "m.chlab"};
  const auto files = cpa::detail::split(bytes, '\f');
  if (files.size() == 1) return cpa::parse(bytes, options);
  cpa::test::Scratch scratch;
  for (std::size_t i = 0; i < std::min(names.size(), files.size()); ++i)
    scratch.put(names[i], files[i]);
  return cpa::read(scratch / "m.tra", options);
}

void check_round_trip(const cpa::Automaton<>& model, Format format) {
  // In the other tools' formats, that label marks loops to drop, and counts only on request.
  if (format != Format::cpa && cpa::detail::has_deadlock_label(model)) return;
  std::string bytes;
  try {
    bytes = written(model, format);
  } catch (const cpa::IoError&) {
    return;  // a name or a number that the format cannot hold
  }
  const auto copy = cpa::parse(bytes, {.drop_deadlock_loops = true});
  if (copy.state_count() == model.state_count() + 1) return;  // it needed a new initial state
  const bool annotated = format != Format::aut;
  if (cpa::test::behaviour(copy, annotated) == cpa::test::behaviour(model, annotated)) return;
  std::cerr << "the model changed in " << to_string(format) << ":\n" << bytes;
  std::abort();
}

}  // namespace

extern "C" int LLVMFuzzerInitialize(int* argc, char*** argv) {
  std::filesystem::path corpus;
  for (int i = 1; i < *argc; ++i) {
    std::string_view argument = (*argv)[i];
    if (cpa::detail::take(argument, "--reader=")) {
      if (argument != "any") reader = cpa::format_named(argument);
    } else if (corpus.empty() && std::filesystem::is_directory(argument)) {
      corpus = argument;
    }
  }
  if (corpus.empty()) return 0;
  int count = 0;
  for (const auto& seed : seeds())
    cpa::write_file(corpus / ("seed" + std::to_string(count++)), seed);
  return 0;
}

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  std::optional<cpa::Automaton<>> model;
  try {
    model = read_input({reinterpret_cast<const char*>(data), size});
  } catch (const cpa::IoError&) {
    return 0;
  }
  for (const cpa::TransitionId transition : model->transitions()) {
    for (const auto& branch : model->target_of(transition)) {  // which throws unless the sum is 1
      if (branch.target >= model->state_count()) std::abort();
    }
  }
  const std::vector formats{Format::cpa, Format::drn, Format::aut, Format::pexp, Format::umb};
  check_round_trip(*model, formats[size % formats.size()]);
  return 0;
}
