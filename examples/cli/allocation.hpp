#pragma once

#include <functional>

namespace cli {

/// Makes the command end with its error status and a sentence, where GMP would abort for lack of
/// memory. Call it before any number is made.
void exit_when_gmp_runs_out_of_memory();
/// Sets what is left to do then, since no destructor runs. It may be empty.
void before_that_exit(std::function<void()> call);

}  // namespace cli
