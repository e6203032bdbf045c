"""Running a program under a clock, and printing what was measured."""

import json
import statistics
import subprocess
import tempfile
import time
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

Argument = str | Path


@dataclass
class Run:
    seconds: float
    megabytes: float
    output: str
    errors: str

    def json(self) -> Any:
        return json.loads(self.output)


def run_once(command: Sequence[Argument], limit: float) -> Run | None:
    """None if time is up. GNU time gives the memory, as a child of Python inherits its peak."""
    with tempfile.NamedTemporaryFile("r") as peak:
        start = time.perf_counter()
        result = subprocess.run(
            [
                "time",
                "-qf%M",
                "-o",
                peak.name,
                "timeout",
                "-sKILL",
                "--foreground",
                str(limit),
                *command,
            ],
            capture_output=True,
            text=True,
        )
        seconds = time.perf_counter() - start
        if seconds >= limit:
            return None
        if result.returncode > 1 or "Traceback" in result.stderr:
            raise RuntimeError(f"{command} failed:\n{result.stderr}")
        return Run(seconds, int(peak.read()) / 1024, result.stdout, result.stderr)


def run(command: Sequence[Argument], limit: float) -> Run | None:
    """The best of three runs, or of as many as begin within a second."""
    runs: list[Run] = []
    while len(runs) < 3 and sum(done.seconds for done in runs) < 1:
        if (next_run := run_once(command, limit)) is None:
            return None
        runs.append(next_run)
    return min(runs, key=lambda done: done.seconds)


def figure(value: float | int | str | None) -> str:
    if value is None:
        return "-"
    if isinstance(value, float):
        return f"{value:,.0f}" if value >= 100 else f"{value:.3g}"
    return f"{value:,}" if isinstance(value, int) else value


def heading(title: str, *columns: str) -> None:
    print(f"\n### {title}\n\n| {' | '.join(columns)} |\n|{'---|' * len(columns)}", flush=True)


def row(*cells: float | int | str | None) -> None:
    print(f"| {' | '.join(map(figure, cells))} |", flush=True)


def summary(what: str, ratios: Iterable[float]) -> None:
    if values := list(ratios):
        mean, least, most = statistics.geometric_mean(values), min(values), max(values)
        print(
            f"\n{what}: geometric mean {figure(mean)}, from {figure(least)} to {figure(most)}.",
            flush=True,
        )


def worst_and_mean(what: str, ratios: dict[str, float]) -> None:
    """For ratios, by case, that should be small."""
    if ratios:
        worst = max(ratios, key=ratios.__getitem__)
        mean = statistics.geometric_mean(ratios.values())
        print(
            f"\n{what}: geometric mean {figure(mean)} of {len(ratios)}, "
            f"at worst {figure(ratios[worst])} ({worst}).",
            flush=True,
        )
