"""Runs the code in the manual.

A `console` block holds commands after "$ ", each followed by its exact output. A `cpa` block is a
model. A `cpp` block is a whole program; `extract` writes those out for the build to compile.
"""

import os
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page: Path, language: str) -> list[str]:
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text(), re.MULTILINE | re.DOTALL)


def extract(folder: Path) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    for page in PAGES:
        for number, program in enumerate(blocks(page, "cpp"), 1):
            source = folder / f"{page.stem.lower()}-{number}.cpp"
            if not source.exists() or source.read_text() != program:
                source.write_text(program)
            print(source)


def faults_of(page: Path, command: Path, scratch: Path) -> list[str]:
    found = []
    environment = {**os.environ, "PATH": f"{command.parent}{os.pathsep}{os.environ['PATH']}"}
    for session in blocks(page, "console"):
        for step in re.split(r"^\$ ", session.replace("\\\n", ""), flags=re.MULTILINE)[1:]:
            line, _, expected = step.partition("\n")
            result = subprocess.run(
                line, shell=True, cwd=scratch, env=environment, capture_output=True, text=True
            )
            if result.stdout != expected or result.returncode > 1:
                found.append(f"{page.name}: {line}\n{result.stdout}{result.stderr}")
    for model in blocks(page, "cpa"):
        result = subprocess.run([command, "info", "-"], input=model, capture_output=True, text=True)
        if result.returncode != 0:
            found.append(f"{page.name}: {result.stderr}")
    for link in re.findall(r"\]\((?!https?:)([^)#]+)", page.read_text()):
        if not (page.parent / link).exists():
            found.append(f"{page.name}: broken link to {link}")
    return found


def run(command: Path) -> str:
    found = []
    for page in PAGES:
        with tempfile.TemporaryDirectory() as scratch:
            shutil.copytree(ROOT / "examples" / "models", Path(scratch) / "examples" / "models")
            found += faults_of(page, command, Path(scratch))
    return "\n".join(found)


if __name__ == "__main__":
    if sys.argv[1] == "extract":
        extract(Path(sys.argv[2]))
    else:
        sys.exit(run(Path(sys.argv[2]).resolve()) or 0)
