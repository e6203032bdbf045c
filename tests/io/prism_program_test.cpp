#include <cpa/io/prism_program.hpp>

#include "io/language/programs.hpp"

namespace cpa::test {

static_assert(Model<PrismProgram>);

TEST_CASE("exploring a program as a model gives the automaton that the reader builds") {
  for (const std::string type : {"mdp", "dtmc"}) {
    const std::string text =
        type +
        " const N; module m x:[0..N]; [a] x<N -> 1/3:(x'=x+1) + 2/3:true; [] x=1 -> (x'=0);"
        "[] x=1 -> (x'=0); [never] false -> true; endmodule module n b:bool; [a] true -> (b'=!b);"
        "endmodule init x<2 & !b endinit label \"top\" = x=N; label \"nowhere\" = false;"
        "rewards \"r\" [a] true : x/2; b : 1; endrewards";
    const ReadOptions options{.constants = {{"N", "3"}}};
    const PrismProgram program(text, options);
    const Automaton<> read = built(text, options);
    const auto [explored, states] = explore(program);
    CHECK(behaviour(explored) == behaviour(read));
    CHECK(behaviour(program.automaton()) == behaviour(read));
    CHECK(explored.actions() == read.actions());
    CHECK(explored.labels() == std::vector<std::string>{"top"});
    CHECK(program.automaton().labels() == read.labels());
    CHECK(program.variables() == std::vector<std::string>{"x", "b"});
    CHECK(states.at(read.state("(x=2,b=true)")) == PrismProgram::State{2, 1});
    CHECK(explored.state_name(4) == read.state_name(4));
  }
}

TEST_CASE("a program gives the transitions of any state, however many there are") {
  const PrismProgram counter("module m x:int; y:[0..1]; [up] true -> (x'=x+1); endmodule");
  CHECK(counter.transitions({1'000'000'000, 1}).at(0).target.at(0).state ==
        PrismProgram::State{1'000'000'001, 1});
  CHECK_THROWS_AS(counter.transitions({2'147'483'647, 0}), ParseError);
  CHECK_THROWS_WITH(counter.transitions({0}), says("1 values for 2 variables"));
  CHECK_THROWS_WITH(counter.name({0, 2}), says("the value 2 of 'y' is out of its range"));
}

}  // namespace cpa::test
