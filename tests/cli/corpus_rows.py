"""Minimises the corpus models, and compares the class counts with models/expected.jsonl and
qvbs/branching.tsv.

Usage: corpus_rows.py COMMAND CORPUS [--all]. Without --all, models of over 10,000 states get only
their strong and branching rows.
"""

import csv
import json
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

SKIPPED = 77


def rows(corpus: Path) -> Iterator[dict[str, Any]]:
    for line in (corpus / "models" / "expected.jsonl").read_text().splitlines():
        row = json.loads(line)
        yield row | {"model": corpus / "models" / row["model"]}
    lines = (corpus / "qvbs" / "branching.tsv").read_text().splitlines()
    for row in csv.DictReader(lines, delimiter="\t"):
        yield row | {
            "model": corpus / "qvbs" / row["model"],
            "options": row["options"].split(),
            "classes": [int(row["classes"])] * 2,
        }


def main(command: str, corpus: str = "", scope: str = "") -> int:
    if not corpus:
        print("skipped: configure with -DCPA_CORPUS=<folder>")
        return SKIPPED
    passed = failed = 0
    for row in rows(Path(corpus)):
        step, costs = row["relation"].split("/")
        if scope != "--all" and step not in ("strong", "branching") and row["states"] > 10_000:
            continue
        flags = ["--relation", step, "--costs", costs, *row["options"]]
        output = subprocess.check_output([command, "minimize", row["model"], "--json", *flags])
        classes = json.loads(output)["classes"]
        least, most = row["classes"]
        if least <= classes <= most:
            passed += 1
        else:
            failed += 1
            print(f"{row['model']} {' '.join(flags)}: {classes} classes, not {least} to {most}")
    print(f"{passed} passed, {failed} failed")
    return 0 if passed > 0 and failed == 0 else 1


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
