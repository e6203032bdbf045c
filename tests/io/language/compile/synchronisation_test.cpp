#include "io/language/programs.hpp"

namespace cpa::test {

namespace {

/// Each module can set its variable, by `a` or by an action of its own.
std::string three_modules(const std::string& rest) {
  return "module X x:[0..1]; [a] x=0 -> (x'=1); [p] x=0 -> (x'=1); endmodule\n"
         "module Y = X [x=y, p=q] endmodule module Z = X [x=z, p=r] endmodule\n" +
         rest;
}

/// The first choices, each as its action and the variables that it sets.
std::string first_steps(const std::string& systems) {
  const auto model = built(three_modules(systems));
  std::vector<std::string> steps;
  for (const TransitionId transition : model.transitions(0)) {
    const std::string target = model.state_name(model.branches_of(transition)[0].target);
    std::string& step = steps.emplace_back(model.actions()[model.action_of(transition)] + ':');
    for (std::size_t i = 2; i < target.size(); ++i) {
      if (target[i] == '1') step += target[i - 2];
    }
  }
  return sorted_list(steps, " ");
}

}  // namespace

TEST_CASE("an action needs a command of each module that has it") {
  const auto model = built(
      "module m x:[0..2]; [a] x=0 -> 1/2:(x'=1) + 1/2:(x'=2); [a] x=0 -> true; [b] true -> true;"
      "endmodule module n y:bool; [a] true -> 1/3:(y'=x=0) + 2/3:true; [b] false -> true; "
      "endmodule");
  CHECK(choices(model) ==
        "a 1/3 (x=0,y=true) + 2/3 (x=0,y=false); "
        "a 1/3 (x=1,y=false) + 1/3 (x=2,y=false) + 1/6 (x=1,y=true) + 1/6 (x=2,y=true)");
  CHECK(model.actions() == std::vector<std::string>{"tau", "a", "b"});
}

TEST_CASE("system blocks say who synchronises") {
  for (const auto& [system, steps] :
       TextPairs{{"X || Y || Z", "a:xyz p:x q:y r:z"},
                 {"X ||| Y ||| Z", "a:x a:y a:z p:x q:y r:z"},
                 {"X ||| Y || Z", "a:x a:yz p:x q:y r:z"},
                 {"X || Y ||| Z", "a:xy a:z p:x q:y r:z"},
                 {"(X ||| Y) || Z", "a:xz a:yz p:x q:y r:z"},
                 {"X |[p]| Y || Z", "a:xz a:yz q:y r:z"},
                 {"X |[a,q]| Y ||| Z", "a:xy a:z p:x r:z"},
                 {"X |[q]| Y || Z {r<-q}", "a:xz a:yz p:x"},
                 {"X |[r]| Y || Z", "a:xz a:yz p:x q:y r:z"},
                 {"(X || Y) / {a} || Z", "a:z p:x q:y r:z tau:xy"},
                 {"X || Y / {a, q} || Z", "a:xz p:x r:z tau:y"},
                 {"X {a<-p, p<-a} || Y {q<-p} || Z", "a:xyz p:xy r:z"},
                 {"X {p<-n} {n<-q} / {a} || Y || Z", "a:yz q:xy r:z tau:x"},
                 {"(X ||| Y) {p<-r, q<-r} || Z", "a:xz a:yz r:xz r:yz"}}) {
    INFO(system);
    CHECK(first_steps("system " + system + " endsystem") == steps);
  }
}

TEST_CASE("the model is the system without a name, or else the first") {
  const std::string part = "system \"part\" X ||| Y endsystem ";
  const std::string steps = "a:xz a:yz p:x q:y r:z";
  CHECK(first_steps(part + "system \"part\" || Z endsystem") == steps);
  CHECK(first_steps("system \"all\" \"part\" || Z endsystem " + part) == steps);
  CHECK(first_steps("system \"all\" (X ||| Y) || Z endsystem system \"all\" endsystem") == steps);
}

TEST_CASE("rewards and the alphabet follow hiding and renaming") {
  const auto model = built(three_modules(
      "system ((X || Y || Z) / {a}) {p<-n} |[q]| idle endsystem module idle endmodule\n"
      "rewards \"c\" [a] true : 1; [] true : 2; [p] true : 4; [n] true : 8; endrewards"));
  CHECK(choices(model) == "n (x=1,y=0,z=0) c=8; r (x=0,y=0,z=1); tau (x=1,y=1,z=1) c=2");
  CHECK(sorted_list(model.actions(), " ") == "n q r tau");
}

TEST_CASE("faults in system blocks are refused") {
  check_refusals({{"X || Y", "the system lacks the module 'Z'"},
                  {"X || Y || Z || X", "the system has the module 'X' twice"},
                  {"X || Y || W", "there is no module named 'W'"},
                  {"X || Y || \"s\"", "there is no system named 's'"},
                  {"X || Y || Z / {b}", "no module has the action 'b'"},
                  {"X || Y || Z {a<-b, a<-c}", "the action 'a' is listed twice"},
                  {"X |[a]| Y |[a]| Z", "expected '||', '|||' or 'endsystem'"},
                  {"X || Y || Z endsystem system X", "a second system without a name"},
                  {"X || Y || Z endsystem system \"s\" \"s\"", "cycle"}},
                 three_modules("system "), " endsystem");
}

}  // namespace cpa::test
