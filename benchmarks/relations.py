#!/usr/bin/env python3
"""Measures `minimize --keep` beside Storm, weak-div beside weak, and amortised, in CPU seconds."""

import argparse
import json
import lzma
import random
import re
import resource
import statistics
import subprocess
import sys
import tempfile
from collections.abc import Iterator, Sequence
from fractions import Fraction
from pathlib import Path
from typing import Any

import families
from measure import Argument, figure, heading, row, summary

HERE = Path(__file__).resolve().parent
OBJECTIVES = ("Pmin", "Pmax", "Rmin", "Rmax")
VIEWS = {"hidden": ["--hide-all", "--labels", "goal"], "visible": []}


def cpu_seconds(command: Sequence[Argument], limit: float) -> tuple[float, str]:
    """The command's seconds and output. It is killed, and has no output, soon after the limit."""

    def used() -> float:
        usage = resource.getrusage(resource.RUSAGE_CHILDREN)
        return usage.ru_utime + usage.ru_stime

    before = used()
    result = subprocess.run(
        ["prlimit", f"--cpu={int(limit) + 1}:{int(limit) + 10}", *command],
        capture_output=True,
        text=True,
    )
    if result.returncode > 0 and "Traceback" in result.stderr:
        raise RuntimeError(f"{command} failed:\n{result.stderr}")
    return used() - before, result.stdout


def cheaper_copy(text: str) -> str:
    """A .cpa model renumbered, with the costs of one state in fifty halved."""
    lines = [line for line in text.splitlines() if not line.startswith("states")]
    steps = [line for line in lines if line.split()[2:3] == ["->"]]
    others = [line for line in lines if line.split()[2:3] != ["->"]]
    draws = random.Random(1)
    halved = {state for state in sorted({s.split()[0] for s in steps}) if draws.random() < 1 / 50}
    draws.shuffle(steps)  # states are numbered as they first appear
    for at, line in enumerate(steps):
        step, mark, costs = line.partition(" cost ")
        if mark and step.split()[0] in halved:
            steps[at] = step + mark + " ".join(str(Fraction(cost) / 2) for cost in costs.split())
    return "\n".join(steps + others) + "\n"


class Benchmarks:
    def __init__(self, arguments: argparse.Namespace, scratch: Path) -> None:
        self.command: Path = arguments.command
        self.corpus: Path = arguments.corpus
        self.pattern: str = arguments.models
        self.limit: float = arguments.limit
        self.scratch = scratch

    def cpa(self, *arguments: Argument, limit: float = 0) -> tuple[float, Any]:
        """The seconds, best of three if short, and the JSON result unless time ran out."""
        runs: list[tuple[float, str]] = []
        while len(runs) < 3 and sum(seconds for seconds, _ in runs) < 0.3:
            runs.append(cpu_seconds([self.command, *arguments, "--json"], limit or self.limit))
        seconds, output = min(runs)
        return seconds, json.loads(output) if output else None

    def models(
        self, folders: Sequence[str], most_states: int = 10**9
    ) -> Iterator[tuple[Path, Any]]:
        """Each as a plain DRN file, with what `info` says of it."""
        for folder in folders:
            for packed in sorted((self.corpus / folder).glob("*.drn.xz")):
                if not re.search(self.pattern, packed.name):
                    continue
                with lzma.open(packed, "rt") as text:
                    states = re.findall(r"@nr_states\s+(\d+)", text.read(10_000))[0]
                if int(states) <= most_states:
                    drn = self.scratch / packed.stem
                    drn.write_bytes(lzma.decompress(packed.read_bytes()))
                    yield drn, self.cpa("info", drn)[1]

    def save(self, name: str, lines: families.Lines) -> Path:
        path = self.scratch / f"{name}.cpa"
        path.write_text("\n".join(lines))
        return path

    def budget(self, drn: Path, view: str) -> float:
        return max(2, 100 * self.cpa("minimize", drn, *VIEWS[view], "--relation", "strong")[0])

    def storm_check(self, drn: Path, objective: str) -> tuple[float, str | None]:
        script = [sys.executable, HERE / "storm_check.py", drn, objective]
        words = cpu_seconds([str(word) for word in script], self.limit)[1].split()
        return (float(words[-1]), words[-2]) if words else (self.limit, None)

    def storm(self) -> None:
        heading("Storm on the model / cpa + Storm on the quotient", "Model", "States", *OBJECTIVES)
        lines = (self.corpus / "qvbs" / "values.jsonl").read_text().splitlines()
        known = {values["model"]: values for values in map(json.loads, lines)}
        quotient = self.scratch / "quotient.drn"
        ratios = []
        for drn, info in self.models(["qvbs"]):
            cells = []
            for objective in OBJECTIVES:
                whole, value = self.storm_check(drn, objective)
                keep = [*VIEWS["hidden"], "--keep", objective]
                ours, result = self.cpa("minimize", drn, *keep, "-o", quotient)
                rest, kept = self.storm_check(quotient, objective) if result else (0, None)
                if {value, kept} - {None, known[f"{drn.name}.xz"][objective]}:
                    raise RuntimeError(f"{objective} of {drn.stem} is {value}, and then {kept}")
                before = f"{whole:.3f}" if value else f"over {self.limit:g}"
                after = f"{ours:.3f} + {rest:.3f}" if kept else f"over {self.limit:g}"
                cells.append(f"{before} / {after}")
                ratios.append(whole / (ours + rest))
            row(drn.stem, info["states"], *cells)
        summary("Storm alone over cpa and Storm", ratios)
        print(f"The quotient wins on {sum(ratio > 1 for ratio in ratios)} of {len(ratios)}.")

    def divergence(self) -> None:
        heading("weak-div beside weak", "Model", "Costs", "weak, s", "weak-div, s", "Budget, s")
        ratios = []
        for drn, info in self.models(["qvbs", "models"]):
            for view, flags in VIEWS.items():
                budget = self.budget(drn, view)
                for costs in ("ignore", "preserve") if info["structures"] else ("ignore",):
                    (weak, first), (sensitive, second) = (
                        self.cpa("minimize", drn, *flags, "--relation", step, "--costs", costs)
                        for step in ("weak", "weak-div")
                    )
                    times = weak if first else "out of time", sensitive if second else "out of time"
                    row(f"{drn.stem}, {view}", costs, *times, budget)
                    ratios += [sensitive / weak] if first and second else []
        summary("weak-div over weak", ratios)

    def amortised(self) -> None:
        columns = "Model", "Budget, s", "Copy on the left, s", "Copy on the right, s"
        heading("amortised, against a cheaper copy", *columns)
        original, copy = self.scratch / "original.cpa", self.scratch / "copy.cpa"
        exact: list[float] = []
        count = 0
        for drn, info in self.models(["qvbs", "models"], 30_000):
            views = list(VIEWS) if info["external_actions"] else ["hidden"]
            for view in views if info["structures"] else []:
                budget = self.budget(drn, view)
                self.cpa("convert", drn, original, *VIEWS[view])
                copy.write_text(cheaper_copy(original.read_text()))
                cells: list[float | str] = []
                for pair in ((copy, original), (original, copy)):
                    limit = min(self.limit, 10 * budget)
                    asked = ["--costs", "amortised", "--verdict-only", "--timeout", str(limit)]
                    seconds, result = self.cpa("compare", *pair, *asked, limit=2 * limit)
                    count += 1
                    if "bounds" in result:
                        cells.append(f"after {figure(seconds)}: {bounds_text(result)}")
                    else:
                        cells.append(seconds)
                        exact.append(seconds / budget)
                row(f"{drn.stem}, {view}", budget, *cells)
        middle = figure(statistics.median(exact))
        print(f"\nExact on {len(exact)} of {count}; the median of those took {middle} budgets.")

    def channels(self) -> None:
        heading("amortised on the channels", "Left", "Asked", "n = 1,000, s", "10,000", "Ratio")
        for short_first in (True, False):
            for asked in (["--factor", "1"], ["--factor", "least", "--credit", "any"]):
                times = []
                for n in (1_000, 10_000):
                    pair = [self.scratch / "short.cpa", self.scratch / "long.cpa"]
                    pair[0].write_text("\n".join(families.channel(3 * n, 4)))
                    pair[1].write_text("\n".join(families.channel(2 * n, 9)))
                    pair = pair if short_first else pair[::-1]
                    times.append(self.cpa("compare", *pair, "--costs", "amortised", *asked)[0])
                left = "3n hops at 4" if short_first else "2n hops at 9"
                row(left, " ".join(asked), *times, times[1] / times[0])


def bounds_text(result: Any) -> str:
    def rounded(number: str) -> str:
        return "∞" if number == "infinity" else f"{float(Fraction(number)):.3g}"

    return ", ".join(
        f"{rounded(bounds['lower'])} to {rounded(bounds['upper'])}"
        for bounds in result["bounds"]["credit"].values()
    )


def main() -> None:
    suites = ["storm", "divergence", "amortised", "channels"]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("command", type=Path, help="the cpa command")
    parser.add_argument("--corpus", type=Path, required=True, help="folder with qvbs/ and models/")
    parser.add_argument("--only", nargs="+", choices=suites, default=suites)
    parser.add_argument("--models", default="", help="a pattern, such as 'wlan|csma'")
    parser.add_argument("--limit", type=float, default=60, help="seconds for one run")
    arguments = parser.parse_args()
    sys.set_int_max_str_digits(0)
    with tempfile.TemporaryDirectory() as scratch:
        benchmarks = Benchmarks(arguments, Path(scratch))
        for suite in arguments.only:
            getattr(benchmarks, suite)()


if __name__ == "__main__":
    main()
