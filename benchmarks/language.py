#!/usr/bin/env python3
"""Measures the reader of the PRISM language beside stormpy, and prints the tables of the manual."""

import argparse
import json
import re
import resource
import sys
from collections.abc import Sequence
from pathlib import Path

from measure import Argument, Run, heading, row, run_once, summary

HERE = Path(__file__).resolve().parent
LARGE = 50_000
LIMIT = 1800.0
NUMBERS = ("exact", "double")


def measured(command: Sequence[Argument]) -> tuple[Run, float]:
    """A run, and the CPU seconds of all its threads."""
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    result = run_once(command, LIMIT)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    if result is None:
        sys.exit(f"a run took more than {LIMIT} s")
    return result, after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def storm(program: Path, constants: str, numbers: str, states: int) -> tuple[float, float]:
    """CPU seconds and megabytes, both without those of Python and of loading stormpy."""
    result, _ = measured([sys.executable, HERE / "storm_builder.py", program, constants, numbers])
    built, seconds, idle = map(float, result.output.split()[-3:])
    if built != states:
        sys.exit(f"Storm finds {built} states in {program}, and cpa {states}")
    return seconds, result.megabytes - idle


def beside_storm(command: Path, folder: Path) -> None:
    tools = ("cpa", *(f"Storm {numbers}" for numbers in NUMBERS))
    heading("Building", "Program", "States", *(f"{t} {u}" for u in ("s", "MB") for t in tools))
    rows = []
    for instance in map(json.loads, (folder / "expected.jsonl").read_text().splitlines()):
        if instance["states"] < LARGE:
            continue
        program, constants = folder / instance["model"], instance["constants"]
        flags = ["--const", constants] if constants else []
        ours, our_seconds = measured([command, "info", program, *flags, "--json"])
        states = ours.json()["states"]
        theirs = [storm(program, constants, numbers, states) for numbers in NUMBERS]
        seconds, megabytes = zip((our_seconds, ours.megabytes), *theirs, strict=True)
        row(program.stem, states, *seconds, *megabytes)
        rows.append({"time": seconds, "memory": megabytes})
    for what in ("time", "memory"):
        for column, tool in enumerate(tools[1:], 1):
            summary(f"{tool} over cpa, {what}", (r[what][column] / r[what][0] for r in rows))


def scale(command: Path, folder: Path) -> None:
    heading("Scale", "Deadline", "States", "Classes", "Seconds", "Bytes a state")
    for deadline, states in ((200, 6_719_773), (400, 44_366_235)):
        flags = ["--const", f"deadline={deadline},delay=36", "--hide-all", "--relation", "strong"]
        result, seconds = measured([command, "minimize", folder / "firewire_impl_dl.nm", *flags])
        found = re.search(r"the (\d+) states .* to (\d+) state", result.output)
        if found is None or int(found[1]) != states:
            sys.exit(f"expected {states} states: {result.output}")
        row(deadline, states, int(found[2]), seconds, result.megabytes * 2**20 / states)


def main() -> None:
    suites = {"storm": beside_storm, "scale": scale}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("command", type=Path, help="the cpa command")
    parser.add_argument("corpus", type=Path, help="the folder that has language/")
    parser.add_argument("--only", nargs="+", choices=list(suites), default=list(suites))
    arguments = parser.parse_args()
    for suite in arguments.only:
        suites[suite](arguments.command.resolve(), arguments.corpus / "language")


if __name__ == "__main__":
    main()
