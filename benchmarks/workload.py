"""The models that the benchmarks run on, in the forms that each tool reads."""

import json
import lzma
import re
import subprocess
from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path

import families


@dataclass
class View:
    """A model with either its actions or its label `goal` visible."""

    name: str
    states: int
    drn: Path
    hidden: bool
    structure: str | None = None
    expected: dict[str, list[int]] = field(default_factory=dict)

    @property
    def title(self) -> str:
        return f"{self.name}, {'hidden' if self.hidden else 'visible'}"

    @property
    def flags(self) -> list[str]:
        visible = ["--hide-all", "--labels", "goal"] if self.hidden else ["--no-labels"]
        return visible + (["--structures", self.structure] if self.structure else [])


class Workload:
    def __init__(self, command: Path, corpus: Path | None, scratch: Path) -> None:
        self.command = command
        self.scratch = scratch
        self.views = self.read_corpus(corpus / "models") if corpus else self.generate()

    def between(self, least: int, most: int = 10**10) -> list[View]:
        return [view for view in self.views if least <= view.states <= most]

    def save(self, name: str, lines: Iterable[str]) -> Path:
        path = self.scratch / name
        path.write_text("".join(f"{line}\n" for line in lines))
        return path

    def convert(self, source: Path, name: str, flags: list[str]) -> Path:
        target = self.scratch / name
        subprocess.run(
            [self.command, "convert", source, target, *flags], check=True, capture_output=True
        )
        return target

    def read_corpus(self, models: Path) -> list[View]:
        views: dict[tuple[str, bool], View] = {}
        for line in (models / "expected.jsonl").read_text().splitlines():
            row = json.loads(line)
            drn = self.scratch / row["model"].removesuffix(".xz")
            if not drn.exists():
                drn.write_bytes(lzma.decompress((models / row["model"]).read_bytes()))
            hidden = "--hide-all" in row["options"]
            view = views.setdefault((drn.stem, hidden), View(drn.stem, row["states"], drn, hidden))
            view.expected[row["relation"]] = row["classes"]
            if "--structures" in row["options"]:
                view.structure = row["options"][-1]
        return list(views.values())

    def generate(self) -> list[View]:
        views = []
        for capacity in (5, 250, 600):
            name = f"queues-{capacity}"
            drn = self.convert(
                self.save("queues.cpa", families.queues(capacity)), f"{name}.drn", []
            )
            views += [
                View(name, (capacity + 1) ** 2, drn, hidden, "time") for hidden in (True, False)
            ]
        return views

    def as_aut(self, view: View) -> Path:
        """.aut has no labels, so a goal state gets a loop with the action `goal`."""
        path = self.convert(view.drn, "model.aut", view.flags)
        if view.hidden:
            goals = re.findall(r"^state (\d+).* goal\b", view.drn.read_text(), re.MULTILINE)
            header, _, body = path.read_text().partition("\n")
            start, count, states = header.rsplit(",", 2)
            loops = "".join(f'({state},"goal",{state})\n' for state in goals)
            path.write_text(f"{start},{int(count) + len(goals)},{states}\n{body}{loops}")
        return path
