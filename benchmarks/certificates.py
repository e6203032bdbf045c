#!/usr/bin/env python3
"""Times verdicts with and without a certificate, the checker, and the reason for each no.

Each model of up to 30,000 states is compared with a renumbered copy in which the costs of one state
in fifty are halved. Times are the CPU seconds of whole runs.
"""

import argparse
import json
import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from measure import Argument, heading, row, summary
from relations import cheaper_copy, cpu_seconds

MOST_STATES = 30_000
MOST_BYTES = 500_000  # of a packed model; larger ones have too many states
VIEWS = {"hidden": ["--hide-all", "--labels", "goal"], "visible": ["--labels", "goal"]}


@dataclass
class Timed:
    seconds: float
    json: Any  # None if time ran out


class Benchmark:
    def __init__(self, command: Path, scratch: Path, limit: int) -> None:
        self.command = command
        self.scratch = scratch
        self.limit = limit
        self.certifying: list[float] = []
        self.checking: list[float] = []
        self.shares: list[float] = []
        self.reasons: list[bool] = []

    def cpa(self, *arguments: Argument) -> Timed:
        seconds, output = cpu_seconds([self.command, *arguments, "--json"], self.limit)
        return Timed(seconds, json.loads(output) if output else None)

    def model(self, source: Path) -> None:
        model, copy = self.scratch / "model.cpa", self.scratch / "copy.cpa"
        for view, flags in VIEWS.items():
            if self.cpa("convert", source, model, *flags).json["states"] > MOST_STATES:
                return
            copy.write_text(cheaper_copy(model.read_text()))
            budget = max(2.0, 100 * self.cpa("minimize", model, "--relation", "strong").seconds)
            name = f"{source.name.partition('.')[0]}, {view}"
            for costs in ("preserve", "minor", "stepwise"):
                self.pair(f"{name}, copy on the left", copy, model, costs, budget)
                self.pair(f"{name}, copy on the right", model, copy, costs, budget)

    def pair(self, name: str, left: Path, right: Path, costs: str, budget: float) -> None:
        question = ("compare", left, right, "--costs", costs)
        plain = self.cpa(*question, "--verdict-only")
        if plain.json is None:
            row(name, costs, "out of time")
            return
        proof = self.scratch / "proof.json"
        proven = self.cpa(*question, "--verdict-only", "--certificate", proof)
        if proven.json is None:
            row(name, costs, plain.seconds, "out of time")
            return
        checked = self.cpa("check", proof, left, right)
        if not checked.json["valid"] or checked.json["related"] != plain.json["related"]:
            raise RuntimeError(f"{name}, {costs}: {checked.json}")
        allowed = max(5 * plain.seconds, 3 * budget)
        self.certifying.append(proven.seconds / plain.seconds)
        self.checking.append(checked.seconds / plain.seconds)
        self.shares.append(max(proven.seconds, checked.seconds) / allowed)
        has_reason = True
        if not plain.json["related"]:
            reason = (self.cpa(*question).json or {}).get("explanation", {})
            has_reason = bool(reason.get("opening") or reason.get("rounds"))
            self.reasons.append(has_reason)
        if proven.seconds > 1 or not has_reason:
            times = (plain.seconds, proven.seconds, checked.seconds, allowed)
            row(
                name + ("" if has_reason else "; no reason"),
                costs,
                *times,
                proof.stat().st_size // 1000,
            )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("models", type=Path, nargs="+", help="models with the label goal")
    parser.add_argument("--command", type=Path, default=Path("build/cpa"))
    parser.add_argument("--limit", type=int, default=20, help="CPU seconds for a run")
    arguments = parser.parse_args()
    heading(
        "Pairs that take over a second",
        "Pair",
        "Costs",
        "Deciding",
        "With a certificate",
        "Checking",
        "Allowed",
        "kB",
    )
    with tempfile.TemporaryDirectory() as scratch:
        benchmark = Benchmark(arguments.command.resolve(), Path(scratch), arguments.limit)
        for source in arguments.models:
            if source.stat().st_size <= MOST_BYTES:
                benchmark.model(source)
    summary(f"With a certificate over without, {len(benchmark.shares)} runs", benchmark.certifying)
    summary("Checking over deciding", benchmark.checking)
    summary("The longer of the two over what is allowed", benchmark.shares)
    print(f"\n{sum(benchmark.reasons)} of {len(benchmark.reasons)} noes came with a reason.")


if __name__ == "__main__":
    main()
