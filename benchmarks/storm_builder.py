"""Storm's sparse builder, on one PRISM program.

Prints the states, the CPU seconds to parse and build, and the megabytes held before that.

Usage: storm_builder.py PROGRAM CONSTANTS double|exact
"""

import resource
import sys
import time

import stormpy


def main(path: str, constants: str, numbers: str) -> None:
    idle = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    start = time.process_time()
    program = stormpy.parse_prism_program(path)
    if constants:
        program = stormpy.instantiate_constants(program, constants)[0]
    model = stormpy.build_model[stormpy.Rational if numbers == "exact" else float](program)
    print(model.nr_states, time.process_time() - start, idle)


if __name__ == "__main__":
    main(*sys.argv[1:])
