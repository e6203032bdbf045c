#pragma once

namespace cli {

/// Makes the command end with its error status and a sentence, where GMP would abort for lack of
/// memory. Call it before any number is made.
void exit_when_gmp_runs_out_of_memory();

}  // namespace cli
