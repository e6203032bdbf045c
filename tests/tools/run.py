"""Checks the cpa command against Storm and umbi. Exits with 77 if they are missing."""

import argparse
import importlib.util
import sys
import tempfile
from pathlib import Path

SKIPPED = 77


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("cpa", type=Path, help="the cpa command")
    parser.add_argument(
        "check",
        choices=["files", "quotients", "programs"],
        help="files: each tool loads the other's; quotients: Storm finds the values they keep; "
        "programs: cpa and Storm build the same models",
    )
    parser.add_argument(
        "--corpus", default="", help="the folder that has models/ and qvbs/ and language/"
    )
    parser.add_argument("--max-states", type=int, default=100_000)
    arguments = parser.parse_args()

    for package in ("stormpy", "umbi"):
        if importlib.util.find_spec(package) is None:
            print(f"skipped: {package} is missing; install tests/tools/requirements.txt")
            return SKIPPED
    if arguments.check != "files" and not arguments.corpus:
        print("skipped: no corpus is given")
        return SKIPPED

    import files
    import programs
    import quotients
    from harness import Harness

    with tempfile.TemporaryDirectory() as folder:
        harness = Harness(arguments.cpa.resolve(), Path(folder))
        if arguments.check == "files":
            files.check(harness)
        elif arguments.check == "programs":
            programs.check(harness, Path(arguments.corpus) / "language", arguments.max_states)
        else:
            quotients.check(harness, Path(arguments.corpus) / "models", arguments.max_states)
            quotients.check_kept_values(
                harness, Path(arguments.corpus) / "qvbs", arguments.max_states
            )
    print(f"{harness.checks} checks, {harness.failures} failed")
    return 0 if harness.checks > 0 and harness.failures == 0 else 1


if __name__ == "__main__":
    sys.exit(main())
