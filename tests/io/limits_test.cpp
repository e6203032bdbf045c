#include <string>

#include <cpa/io/detail/stream/output_file.hpp>

#include "io/language/programs.hpp"
#include "io/samples.hpp"

namespace cpa::test {

TEST_CASE("input past a limit is refused, and no promise makes us allocate") {
  check_refused(
      {{"des (0,4000000000,4000000000)\n(3999999999,a,0)\n", "but the file has 1"},
       {"des (0,1,4000000000)\n(3999999999,a,0)\n", "m:1: of 4000000000 states, more than"},
       {"des (0,0,99999999999999999999)", "past the limit of 4294967294"},
       {"@type: MDP\n@nr_states\n4000000000\n@model\nstate 0 init", "but the file has 1"},
       {"4000000000 1\n3999999999 0 1\n", "are in no transition"},
       {"dtmc\n0 4000000000 1\n", "are in no transition"},
       {"a x -> a cost 1e999999999", "exponent beyond"},
       {"a x -> a cost " + std::string(2'000'000, '7'), "is longer than"}});
  CHECK_THROWS_WITH(parsed("\nstates a b c d e", {.limits = {.line_length = 10}}),
                    says("m:2: the line is longer than the limit of 10"));
  CHECK(meaning("des (0,3,6)\n(5,a,4)\n(1,b,2)\n(5,c,3)", {.limits = {.isolated_states = 0}}) ==
        "1 b -> 2; 5 a -> 4; 5 c -> 3; initial 0");

  Scratch folder;
  save_text(folder / "bomb.gz", "initial a" + std::string(3'000'000, '\n'));
  CHECK(load(folder / "bomb.gz").state_count() == 1);
  CHECK_THROWS_WITH(load(folder / "bomb.gz", {.limits = {.unpacked_size = 1'000'000}}),
                    says("unpacks to more than the limit"));
  CHECK_THROWS_WITH(load_text(folder / "bomb.gz", {.document_size = 1000}), says("larger than"));
  CHECK(compact_json(R"([ "[[\"[" ])") == R"(["[[\"["])");
  CHECK(compact_json(std::string(100, '[') + std::string(100, ']')).size() == 200);
  CHECK_THROWS_WITH(compact_json(std::string(101, '[') + std::string(101, ']')),
                    says("j:1: the JSON is nested"));
  CHECK_THROWS_AS(compact_json("1e999"), ParseError);
}

TEST_CASE("every format takes any number of cost structures") {
  const auto model = built("module m [a] true -> true; endmodule " +
                           repeated(1001, "rewards \"r#\" [a] true : @; endrewards "));
  for (const Format format : {Format::cpa, Format::drn, Format::pexp, Format::umb}) {
    const auto copy = parsed(written(model, {.format = format}));
    REQUIRE(copy.structures() == model.structures());
    CHECK(copy.cost_of(0, 1000) == 1001);
  }
}

TEST_CASE("what compresses too well to be read is padded") {
  using detail::Compression;
  const ReadLimits limits{.unpacked_size = 1000};
  const std::string text = "initial a" + std::string(300'000, '\n');
  Scratch folder;
  for (const Compression compression :
       {Compression::gzip, Compression::xz, Compression::bzip2, Compression::zstd}) {
    std::string bytes;
    detail::produce([&](const detail::Sink& sink) { sink(text); },
                    [&](std::string_view piece) { bytes += piece; }, compression, {}, limits);
    CHECK(bytes.size() < 1520);
    CHECK(load(folder.put("m", bytes), {.limits = limits}).state_count() == 1);
  }
}

TEST_CASE("a line or a number that is too long to be read is not written") {
  detail::LengthCheck check(10);
  for (const char* piece : {"12345", "67890\n123", "\n\n12345678"}) check.see(piece);
  CHECK_THROWS_WITH(check.see("901\n"), says("a line would be longer than the limit of 10"));
  const auto write_number = [](detail::TextWriter& out) { out << std::string(1'000'001, '7'); };
  CHECK_THROWS_WITH(detail::write_text([](std::string_view) {}, write_number),
                    says("a number would be longer"));
}

}  // namespace cpa::test
