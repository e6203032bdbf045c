#include "io/language/programs.hpp"

namespace cpa::test {

TEST_CASE("types are static") {
  check_errors({{"yes + 1", "type error: an operand of '+' must be a number, but 'yes' is a bool"},
                {"yes", "a reward must be a number"},
                {"-yes", "an operand of '-' must be a number"},
                {"!one ? 1 : 0", "an operand of '!' must be a bool, but 'one' is an int"},
                {"yes & 1 ? 1 : 0", "an operand of '&' must be a bool"},
                {"yes < no ? 1 : 0", "an operand of '<' must be a number"},
                {"1 < 2 < 3 ? 1 : 0", "'<' cannot compare a bool with an int"},
                {"yes = 1 ? 1 : 0", "'=' cannot compare a bool with an int"},
                {"one ? 1 : 0", "the condition of '?' must be a bool"},
                {"true ? 1 : false", "one value of '?' is an int, but 'false' is a bool"},
                {"mod(4/2, 2)", "an operand of 'mod' must be an int, but '4/2' is a double"},
                {"mod(true ? 1 : 0.5, 2)", "is a double"},
                {"mod(min(1, 2.0), 2)", "is a double"},
                {"mod(log(4, 2), 2)", "is a double"},
                {"sqrt(4)", "unknown function 'sqrt'"},
                {"floor(1, 2)", "'floor' takes 1 argument, not 2"},
                {"pow(2)", "'pow' takes 2 arguments, not 1"},
                {"false ? three : 0", "no constant, formula or variable named 'three'"}});
  check_refusals({{"const p = 0.5;", "m:1:11: type error: the constant 'p' must be an int"},
                  {"const bool b = 1;", "must be a bool"},
                  {"const double d = 2; const int i = d;", "'d' is a double"},
                  {"formula unused = 1 & 2;", "type error"},
                  {"label \"l\" = 1;", "a label must be a bool"},
                  {"global g : [0..2.0];", "a bound of 'g' must be an int"},
                  {"global g : bool init 1;", "the initial value of 'g' must be a bool"},
                  {"init 1 endinit", "must be a bool"},
                  {"module n y:[0..4]; [] true -> (y'=y/2); endmodule", "/ always gives one"},
                  {"module n y:bool; [] true -> (y'=1); endmodule", "the new value of 'y' must be"},
                  {"module n [] 1 -> true; endmodule", "a guard must be a bool"},
                  {"module n [] true -> x : true; endmodule", "a probability must be a number"}},
                 "", " module m x : bool; endmodule");
}

}  // namespace cpa::test
