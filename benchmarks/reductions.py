"""`branching` and the weak equivalences beside the same model's strong minimisation, with all its
cost structures, and `branching` beside mCRL2. Times are CPU seconds of whole runs."""

import json
import random
import re
import shutil
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import families
import relations
from measure import Argument, heading, row, run_once, worst_and_mean

VIEWS = {"hidden": ["--hide-all"], "visible": []}
SLOW_PROGRAMS = {"counters.nm": "N=30", "wells.nm": "N=20", "workshop.nm": "N=96"}
BRANCHING = ["--relation", "branching"]
Ratios = dict[str, float]
Job = tuple[str, list[Argument], bool]  # a title, the model with its flags, and if it has costs


class Reductions(relations.Benchmarks):
    def programs(self) -> Iterator[tuple[str, list[Argument]]]:
        """Of each program, the largest instance that the corpus lists; then our own."""
        largest: dict[Path, tuple[int, str]] = {}
        for folder, key in (("language", "model"), ("properties", "program")):
            for line in (self.corpus / folder / "expected.jsonl").read_text().splitlines():
                known = json.loads(line)
                path = self.corpus / folder / known[key]
                instance = known["states"], known["constants"]
                largest[path] = max(largest.get(path, instance), instance)
        largest |= {self.corpus / "slow" / name: (0, at) for name, at in SLOW_PROGRAMS.items()}
        largest |= {path: (0, "") for path in sorted((relations.HERE / "programs").glob("*.nm"))}
        for path, (_, constants) in largest.items():
            text = path.read_text()
            # Some constants are those of the properties.
            own = [c for c in constants.split(",") if re.search(rf"\b{c.split('=')[0]}\s*;", text)]
            flags: list[Argument] = ["--const", ",".join(own)] if constants and own else []
            if path.stem == "zeroconf":
                flags += ["--define", "goal=l=4&ip=1"]
            yield path.name, [path, *flags]

    def jobs(self) -> Iterator[Job]:
        def views(name: str, model: list[Argument], info: Any) -> Iterator[Job]:
            for view in VIEWS if info["external_actions"] else ["hidden"]:
                yield f"{name}, {view}", [*model, *VIEWS[view]], bool(info["structures"])

        for drn, info in self.models(("qvbs", "models")):
            yield from views(drn.stem, [drn], info)
        for name, model in self.programs():
            if re.search(self.pattern, name):
                yield from views(name, model, self.cpa("info", *model)[1])

    def megabytes(self, *arguments: Argument) -> float:
        result = run_once([self.command, *arguments], self.limit)
        return result.megabytes if result else float("inf")

    def branching(self) -> None:
        columns = "Costs", "Strong, s", "branching, s", "Strong, MB", "branching, MB"
        heading("branching beside strong", "Model", *columns)
        times: Ratios = {}
        long_times: Ratios = {}
        memory: Ratios = {}
        for title, model, has_costs in self.jobs():
            for costs in ("ignore", "preserve") if has_costs else ("ignore",):
                jobs: list[list[Argument]] = [
                    ["minimize", *model, "--costs", costs, "--relation", step]
                    for step in ("strong", "branching")
                ]
                strong, ours = (self.cpa(*job)[0] for job in jobs)
                case = f"{title}, {costs}"
                times[case] = ours / strong
                sizes = [self.megabytes(*job) for job in jobs] if ours > 0.1 else []
                row(title, costs, strong, ours, *sizes)
                long_times |= {case: times[case]} if ours > 0.5 else {}
                memory |= {case: sizes[1] / sizes[0]} if sizes else {}
        worst_and_mean("branching over strong", times)
        worst_and_mean("The same where it takes over 0.5 s", long_times)
        worst_and_mean("Its memory over strong's, where it takes over 0.1 s", memory)

    def weak(self) -> None:
        heading("Weak beside strong", "Model", "Costs", "Strong, s", "weak, s", "weak-div, s")
        times: Ratios = {}
        long_times: Ratios = {}
        for title, model, has_costs in self.jobs():
            strong = self.cpa("minimize", *model, "--relation", "strong")[0]
            for costs in ("ignore", "preserve", "cheapest") if has_costs else ("ignore",):
                cells: list[float | str] = []
                for step in ("weak", "weak-div"):
                    ours, result = self.cpa(
                        "minimize", *model, "--costs", costs, "--relation", step
                    )
                    cells.append(ours if result else f"over {self.limit:g}")
                    case = f"{title}, {step}/{costs}"
                    times[case] = ours / strong
                    long_times |= {case: times[case]} if ours > 2 else {}
                row(title, costs, strong, *cells)
        worst_and_mean("Weak over strong", times)
        worst_and_mean("The same where it takes over 2 s", long_times)

    def long(self) -> None:
        heading("Long internal paths", "Job", "n", "Seconds", "For 10 n", "Ratio")
        jobs = [(name, "branching", 100_000) for name in families.LONG]
        jobs += [(name, "weak", 10_000) for name in families.LONG]
        ratios = {}
        for name, step, size in jobs:
            times = []
            for n in (size, 10 * size):
                model = self.save(name, families.LONG[name](n))
                times.append(self.cpa("minimize", model, "--relation", step)[0])
            ratios[f"{name}, {step}"] = times[1] / times[0]
            row(f"{name}, {step}", size, *times, times[1] / times[0])
        worst_and_mean("Ten times the size", ratios)

    def beside_mcrl2(self, aut: Path) -> tuple[float, float]:
        """The seconds of both, whose quotients must be strongly bisimilar and of one size."""
        ours, theirs = self.scratch / "ours.aut", self.scratch / "theirs.aut"
        seconds, result = self.cpa("minimize", aut, *BRANCHING, "-o", ours)
        their_job: list[Argument] = ["ltsconvert", "-edpbranching-bisim", aut, theirs]
        their_seconds = relations.cpu_seconds(their_job, self.limit)[0]
        same = relations.cpu_seconds(
            [self.command, "compare", ours, theirs, "--relation", "strong", "--json"], self.limit
        )[1]
        states = int(re.findall(r"\d+", theirs.read_text().partition("\n")[0])[-1])
        if not json.loads(same)["related"] or states != result["classes"]:
            raise RuntimeError(f"mCRL2 has another quotient of\n{aut.read_text()[:1000]}")
        return seconds, their_seconds

    def lts(self) -> None:
        if shutil.which("ltsconvert") is None:
            print("\nmCRL2 is missing: ltsconvert is not on the PATH.")
            return
        aut = self.scratch / "model.aut"
        seeds = 300
        for seed in range(seeds):
            aut.write_text(aut_text(list(families.random_lts(random.Random(seed)))))
            self.beside_mcrl2(aut)
        print(f"\nmCRL2 finds the same quotients of {seeds} random transition systems.")
        heading("branching without probabilities", "Model", "Whole run, s", "mCRL2")
        ratios = {}
        for title, steps in self.transition_systems():
            aut.write_text(aut_text(steps))
            ours, theirs = self.beside_mcrl2(aut)
            ratios[title] = ours / theirs
            row(title, ours, theirs)
        worst_and_mean("Ours over mCRL2's", ratios)

    def transition_systems(self) -> Iterator[tuple[str, list[families.Step]]]:
        """The larger models with a step for each branch, and every other action hidden."""
        aut = self.scratch / "branches.aut"
        for drn, info in self.models(("qvbs", "models"), 400_000):
            if info["states"] < 20_000:
                continue
            hidden = ",".join(info["external_actions"][::2])
            self.cpa("convert", drn, aut, *(["--hide", hidden] if hidden else []))
            found = re.findall(r'^\((\d+),"(.*)",(.*)\)$', aut.read_text(), re.MULTILINE)
            yield drn.stem, [(s, a, t) for s, a, targets in found for t in targets.split()[::2]]
        for name in ("internal cycle", "own exits", "visible way on"):
            words = (line.split() for line in families.LONG[name](300_000))
            yield name, [(s, a, t) for s, a, _, t in words]


def aut_text(steps: list[families.Step]) -> str:
    """The first source is the initial state."""
    numbers: dict[str, int] = {}
    lines = [
        f'({numbers.setdefault(s, len(numbers))},"{a}",{numbers.setdefault(t, len(numbers))})\n'
        for s, a, t in steps
    ]
    return f"des (0,{len(lines)},{len(numbers)})\n" + "".join(lines)
