"""Certifies quotients of corpus models. Usage: corpus_certificates.py COMMAND CORPUS"""

import subprocess
import sys
import tempfile
from pathlib import Path

SKIPPED = 77
VIEW = ("--hide-all", "--labels", "goal")
RELATIONS = (
    ("weak", "ignore"),
    ("weak", "preserve"),
    ("weak", "cheapest"),
    ("branching", "ignore"),
    ("branching", "preserve"),
)


def main(command: str, corpus: str = "") -> int:
    if not corpus:
        print("skipped: configure with -DCPA_CORPUS=<folder>")
        return SKIPPED
    with tempfile.TemporaryDirectory() as folder:
        quotient, proof = Path(folder, "q.drn"), Path(folder, "q.json")
        for name in ("coin2-k2", "csma2-2", "firewire-3", "herman7", "wlan0"):
            model = Path(corpus, "models", f"{name}.drn.xz")
            for relation, costs in RELATIONS:
                flags = ("--relation", relation, "--costs", costs)
                files = ("-o", quotient, "--certificate", proof)
                subprocess.check_call([command, "minimize", model, *VIEW, *flags, *files])
                subprocess.check_call([command, "check", proof, model, quotient, *VIEW])
    return 0


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
