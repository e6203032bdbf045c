"""Storm's sparse builder, on one PRISM program. Prints the seconds to parse and build it.

Usage: storm_builder.py PROGRAM CONSTANTS double|exact
"""

import sys
import time

import stormpy


def main(path: str, constants: str, numbers: str) -> None:
    start = time.perf_counter()
    program = stormpy.parse_prism_program(path)
    if constants:
        program = stormpy.instantiate_constants(program, constants)[0]
    model = stormpy.build_model[stormpy.Rational if numbers == "exact" else float](program)
    print(model.nr_states, time.perf_counter() - start)


if __name__ == "__main__":
    main(*sys.argv[1:])
