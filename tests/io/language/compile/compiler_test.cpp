#include "io/language/programs.hpp"

namespace cpa::test {

TEST_CASE("a command writes its module's variables and the global ones") {
  CHECK(choices(built("global g:[0..2]; module m x:bool; [] g=0 -> (g'=1) & (x'=true); endmodule "
                      "module n = m [x=y] endmodule")) ==
        "tau (g=1,x=false,y=true); tau (g=1,x=true,y=false)");
  check_refusals(
      {{"[] true -> (x'=true);", "the module 'n' cannot write 'x'"},
       {"[] true -> (c'=1);", "there is no variable named 'c'"},
       {"[] false -> (y'=y) & (y'=true);", "the update sets 'y' twice"},
       {"[] \"l\" -> true;", "cannot use labels"}},
      "const c=1; global g:bool; label \"l\"=g; module m x:bool; endmodule module n y:bool;",
      "endmodule");
}

TEST_CASE("in one step, only one module may write a global variable") {
  const auto with_partner = [](const std::string& commands) {
    return "global g:[0..2]; global h:bool; module m [a] g=0 -> 1/2:(g'=1) + 1/2:(g'=2); endmodule "
           "module n " +
           commands + " endmodule";
  };
  for (const std::string commands :
       {"[a] true -> (h'=true);", "[a] g=0 -> (h'=true); [a] g=1 -> (g'=0);",
        "[a] true -> g:(g'=0) + 1-g:(h'=true); [b] g>0 -> (g'=0);"}) {
    CHECK(choices(built(with_partner(commands))) == "a 1/2 (g=1,h=true) + 1/2 (g=2,h=true)");
  }
  for (const std::string update : {"(g'=1)", "(g'=g)", "1/2:true + 1/2:(g'=0)"}) {
    CHECK_THAT(refusal(with_partner("[a] true -> " + update + ';')),
               says("'m' and 'n' both write the global variable 'g' in one step"));
  }
  CHECK(built(with_partner("[a] g=0 -> (g'=1);") + " system m ||| n endsystem").state_count() == 3);
}

TEST_CASE("rewards add up, by state and by action") {
  const auto model = built(
      "module m x:[0..2]; [a] x=0 -> (x'=1); [] x=0 -> (x'=2); [b] x=1 -> true; endmodule\n"
      "module n [a] true -> true; endmodule\n"
      "rewards \"r\" true : 1; x<2 : x/2; [a] true : 10; [a] x=0 : 20; [a] x=1 : 1/0; [] true : "
      "100;"
      "endrewards rewards [b] true : -3; endrewards rewards endrewards");
  CHECK(model.structures() == std::vector<std::string>{"r", "rew1", "rew2"});
  CHECK(choices(model) == "a (x=1) r=31; tau (x=2) r=101");
  CHECK(choices(model, model.state("(x=1)")) == "b (x=1) r=3/2 rew1=-3");
  CHECK(choices(model, model.state("(x=2)")) == "tau (x=2) r=1");
}

TEST_CASE("labels exist even where they hold nowhere, and the caller can add some") {
  const std::string program =
      "formula odd = mod(x,2)=1; const K=2; label \"never\" = false; label \"odd\" = odd;\n"
      "module m x:[0..3]; [] x<3 -> (x'=x+1); endmodule";
  const auto model =
      built(program, {.defined_labels = {{"goal", "x=K|x=0"}, {"both", "\"odd\" & x>K"}}});
  CHECK(model.labels() == std::vector<std::string>{"never", "odd", "goal", "both"});
  CHECK(model.labelled(0).empty());
  CHECK(names_of(model, model.labelled(1)) == "(x=1)(x=3)");
  CHECK(names_of(model, model.labelled(2)) == "(x=0)(x=2)");
  CHECK(names_of(model, model.labelled(3)) == "(x=3)");
  const auto with = [&](const std::string& name, const std::string& expression) {
    return refusal(program, {.defined_labels = {{name, expression}}});
  };
  CHECK_THAT(with("g", "x+1"), says("m: in the definition of 'g', column 1: type error"));
  CHECK_THAT(with("g", "x=1 & y=2"), says("serves no input: m has nothing named 'y'"));
  CHECK_THAT(with("odd", "x=1"), says("there is already a label named 'odd'"));
  CHECK_THAT(with("init", "x=1"), says("a label cannot be named 'init'"));
}

TEST_CASE("faults in labels and rewards are refused") {
  check_refusals({{"label \"init\" = x;", "the label 'init' is built in"},
                  {"label \"deadlock\" = x;", "the label 'deadlock' is built in"},
                  {"label \"l\" = x; label \"l\" = x;", "there is already a label named 'l'"},
                  {"rewards [a] true : 1; endrewards", "m:1:10: no module has the action 'a'"},
                  {"rewards \"rew1\" endrewards rewards endrewards", "already a reward structure"}},
                 "", " module m x : bool; endmodule");
}

}  // namespace cpa::test
