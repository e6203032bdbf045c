#!/usr/bin/env python3
"""Measures the reader of the PRISM language beside stormpy, and prints the tables of the manual."""

import argparse
import json
import sys
from pathlib import Path
from typing import Any

from measure import Argument, Run, heading, row, run, run_once, summary

HERE = Path(__file__).resolve().parent
LARGE = 50_000
LIMIT = 900.0


def finished(result: Run | None) -> Run:
    if result is None:
        sys.exit(f"a run took more than {LIMIT} s")
    return result


def beside_storm(command: Path, folder: Path) -> None:
    columns = ("cpa s", "Storm exact s", "Storm double s", "cpa MB", "Storm exact MB")
    heading("Building", "Program", "States", *columns, "Storm double MB")
    speedups: dict[str, list[float]] = {"exact": [], "double": []}
    for line in (folder / "expected.jsonl").read_text().splitlines():
        expected: dict[str, Any] = json.loads(line)
        if expected["states"] < LARGE:
            continue
        program, constants = folder / expected["model"], expected["constants"]
        flags = ["--const", constants] if constants else []
        ours = finished(run([command, "info", program, *flags, "--json"], LIMIT))
        for key in expected.keys() & {"states", "transitions", "branches"}:
            if ours.json()[key] != expected[key]:
                sys.exit(f"{program} has {ours.json()[key]} {key}, not {expected[key]}")
        storm: list[Argument] = [sys.executable, HERE / "storm_builder.py", program, constants]
        theirs = [finished(run_once([*storm, numbers], LIMIT)) for numbers in speedups]
        seconds = [float(result.output.split()[-1]) for result in theirs]
        for ratios, their_seconds in zip(speedups.values(), seconds, strict=True):
            ratios.append(their_seconds / ours.seconds)
        megabytes = (result.megabytes for result in (ours, *theirs))
        row(program.stem, expected["states"], ours.seconds, *seconds, *megabytes)
    for numbers, ratios in speedups.items():
        summary(f"Storm's {numbers} builder over cpa", ratios)


def scale(command: Path, folder: Path) -> None:
    columns = ("States", "Classes", "Build s", "Minimise s", "Whole run s", "Bytes a state")
    heading("Scale", "Deadline", *columns)
    for deadline in (200, 400):
        program: list[Argument] = [folder / "firewire_impl_dl.nm", "--json"]
        program += ["--const", f"deadline={deadline},delay=36"]
        states = finished(run_once([command, "info", *program], LIMIT)).json()["states"]
        flags = ["--hide-all", "--relation", "strong"]
        result = finished(run_once([command, "minimize", *program, *flags], LIMIT))
        classes, seconds = result.json()["classes"], result.json()["seconds"]
        size = result.megabytes * 2**20 / states
        row(deadline, states, classes, seconds["read"], seconds["minimize"], result.seconds, size)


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
