"""Minimises the corpus models, and compares the class counts with models/expected.jsonl.

Usage: corpus_rows.py COMMAND CORPUS [--all]. Without --all, models of over 10,000 states get only
their strong rows.
"""

import json
import subprocess
import sys
from pathlib import Path

SKIPPED = 77


def main(command: str, corpus: str = "", scope: str = "") -> int:
    if not corpus:
        print("skipped: configure with -DCPA_CORPUS=<folder>")
        return SKIPPED
    models = Path(corpus) / "models"
    passed = failed = 0
    for line in (models / "expected.jsonl").read_text().splitlines():
        row = json.loads(line)
        step, costs = row["relation"].split("/")
        if scope != "--all" and row["states"] > 10_000 and step != "strong":
            continue
        flags = ["--relation", step, "--costs", costs, *row["options"]]
        output = subprocess.check_output(
            [command, "minimize", models / row["model"], "--json", *flags]
        )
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
