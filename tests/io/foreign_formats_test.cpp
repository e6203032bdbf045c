#include <string>

#include "io/files.hpp"

namespace cpa::test {

TEST_CASE("a format that is not read is named, with a way to one that is") {
  check_refused({{"{\"jani-version\": 1}", "JANI"},
                 {"{\"format\":\"cpa-certificate\"}", "cpa check"},
                 {"% buffer\nsort D = struct d1;\n", "mcrl22lps"},
                 {"strict digraph {\n a -> b\n}", "Graphviz"},
                 {"STATES 2\nTRANSITIONS 0\n", "MRMC"},
                 {"<?xml version=\"1.0\"?>", "XML"},
                 {"0=\"init\"\n0: 0", "give the .tra file"}});
  Scratch folder;
  const std::string binary("\1\0\0\2binary", 10);
  CHECK_THROWS_WITH(load(folder.put("m.bcg", binary)), says("bcg_io"));
  CHECK_THROWS_WITH(load(folder.put("m.LTS", binary)), says("ltsconvert"));
  CHECK_THROWS_WITH(load(folder.put("m.srew", "3 1\n0 2\n")), says("give the .tra file"));
}

TEST_CASE("a model is never taken for another format") {
  Scratch folder;
  CHECK(load(folder.put("m.jani", "act go -> proc")).state_count() == 2);
  CHECK_THROWS_WITH(load(folder.put("m.json", "act go -> 1/2 proc")),
                    says("m.json:1: the probabilities"));
}

TEST_CASE("what was downloaded or exported by mistake is named") {
  check_refused({{"version https://git-lfs.github.com/spec/v1\noid sha256:1\n", "git lfs pull"},
                 {"<!DOCTYPE html>\n<html>", "a web page"},
                 {"P = sparse(3,3);\nP(1,2)=1;\n", "Matlab"},
                 {"HOA: v1\nStates: 2\n", "HOA format"}});
}

}  // namespace cpa::test
