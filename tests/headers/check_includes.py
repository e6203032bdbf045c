"""Checks that folders include in one direction, and other libraries only where they belong."""

import re
import sys
from pathlib import Path

LAYERS = ["support", "number", "graph", "model", "lp", "transition", "bisim", "evidence"]
ALLOWED = {layer: set(LAYERS[: rank + 1]) for rank, layer in enumerate(LAYERS)}
ALLOWED["io"] = {"support", "number", "graph", "model", "io"}
ALLOWED["evidence"].add("io")  # certificates are files
OWNERS = {
    "glpk.h": ("lp/glpk.hpp",),
    "archive.h": ("io/",),
    "nlohmann/json.hpp": ("io/", "evidence/"),
}


def faults(root: Path) -> list[str]:
    found = []
    for header in sorted(root.rglob("*.hpp")):
        name = header.relative_to(root).as_posix()
        folder, _, rest = name.partition("/")
        for included in re.findall(r"^#include <(.+)>", header.read_text(), re.MULTILINE):
            parts = included.split("/")
            backwards = (
                rest and parts[0] == "cpa" and len(parts) > 2 and parts[1] not in ALLOWED[folder]
            )
            if backwards or not name.startswith(OWNERS.get(included, "")):
                found.append(f"{name} must not include {included}")
    return found


if __name__ == "__main__":
    sys.exit("\n".join(faults(Path(__file__).parents[2] / "include" / "cpa")) or 0)
