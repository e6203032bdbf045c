"""Storm's exact value of reaching `goal` in one DRN file, and the CPU seconds without loading.

Usage: storm_check.py MODEL Pmin|Pmax|Rmin|Rmax
"""

import sys
import time
from fractions import Fraction

import stormpy


def main(path: str, objective: str) -> None:
    sys.set_int_max_str_digits(0)
    model = stormpy.build_model_from_drn[stormpy.Rational](path)
    formula = stormpy.parse_property(f'{objective}=? [F "goal"]')
    start = time.thread_time()
    result = stormpy.model_checking(model, formula)
    seconds = time.thread_time() - start
    values = [result.get_value(state) for state in model.initial_states]
    if any(stormpy.numbers.is_infinity(value) for value in values):
        print("infinity", seconds)
    else:
        print(max(Fraction(str(value)) for value in values), seconds)


if __name__ == "__main__":
    main(*sys.argv[1:])
