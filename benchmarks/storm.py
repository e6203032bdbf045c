"""Storm's strong bisimulation, on one DRN file. Prints the number of classes and the seconds.

Usage: storm.py MODEL double|exact actions|goal
"""

import sys
import time

import stormpy
from stormpy import io, transformations


def main(path: str, numbers: str, visible: str) -> None:
    reading = io.DirectEncodingParserOptions()
    reading.build_choice_labeling = visible == "actions"
    # stormpy minimises exactly only over rational functions, which here are all constants.
    number_type = stormpy.RationalFunction if numbers == "exact" else float
    model = stormpy.build_model_from_drn[number_type](path, options=reading)
    options = transformations.BisimulationOptions()
    options.prefer_signature_refinement = True
    options.preserve_choice_labels = visible == "actions"
    options.preserve_all_rewards = False
    kept = stormpy.parse_property('Pmax=? [F "goal"]' if visible == "goal" else "Pmax=? [F true]")
    start = time.perf_counter()
    quotient = transformations.perform_bisimulation(model, [kept], options=options)
    print(quotient.nr_states, time.perf_counter() - start)


if __name__ == "__main__":
    main(*sys.argv[1:])
