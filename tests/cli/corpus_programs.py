"""Builds the corpus programs, and compares sizes, labels and costs with language/expected.jsonl.

Usage: corpus_programs.py COMMAND CORPUS [--all]. Without --all, programs of over 250,000 states get
only their sizes checked.
"""

import json
import re
import subprocess
import sys
from collections import Counter
from fractions import Fraction
from pathlib import Path
from typing import Any

SKIPPED = 77


def output(command: str, *arguments: str | Path) -> str:
    return subprocess.run([command, *arguments], capture_output=True, text=True, check=True).stdout


def facts(command: str, program: Path, flags: list[str], in_full: bool) -> dict[str, Any]:
    found: dict[str, Any] = json.loads(output(command, "info", program, "--json", *flags))
    labels, structures = found.pop("labels"), found["structures"]
    found["initial"] = found["initial_count"]
    if not in_full:
        return found
    bare = json.loads(output(command, "info", program, "--json", "--drop-deadlock-loops", *flags))
    found["deadlocks"] = found["transitions"] - bare["transitions"]
    text = output(command, "convert", program, "-", "--output-format", "drn", *flags)
    held = Counter(" ".join(re.findall(r"\nstate \d+(?: \[.*\])?(.*)", text)).split())
    found["labels"] = {label: held[label] for label in labels}
    # A state's reward is paid on each of its choices.
    costs = Counter(re.findall(r"\taction \S+ \[(.*)\]", text))
    for state in text.split("\nstate ")[1:] if structures else []:
        costs[state[state.index("[") + 1 : state.index("]")]] += state.count("\taction ")
    found["cost_sums"] = {
        name: str(sum(Fraction(row.split(", ")[i]) * count for row, count in costs.items()))
        for i, name in enumerate(structures)
    }
    return found


def main(command: str, corpus: str = "", scope: str = "") -> int:
    if not corpus:
        print("skipped: configure with -DCPA_CORPUS=<folder>")
        return SKIPPED
    folder = Path(corpus) / "language"
    passed = failed = 0
    for row in map(json.loads, (folder / "expected.jsonl").read_text().splitlines()):
        flags = ["--const", row["constants"]] if row["constants"] else []
        in_full = scope == "--all" or row["states"] <= 250_000
        found = facts(command, folder / row["model"], flags, in_full)
        for key in row.keys() & found.keys():
            if found[key] == row[key]:
                passed += 1
            else:
                failed += 1
                print(f"{row['model']} {row['constants']}: {key} is {found[key]}, not {row[key]}")
    print(f"{passed} passed, {failed} failed")
    return 0 if passed > 0 and failed == 0 else 1


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
