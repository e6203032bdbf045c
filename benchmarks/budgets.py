"""The directed relations against a budget, hard inputs, and growth, in CPU seconds.

A model's budget is 100 times the whole run of its strong minimisation, or 2 s if that is more.
"""

import lzma
import subprocess
from collections.abc import Callable, Iterator
from pathlib import Path

import families
import relations
from measure import Argument, heading, row, worst_and_mean
from relations import VIEWS, cheaper_copy

FOLDERS = ("qvbs", "models")
DIRECTED = {
    "strong minor": ["--relation", "strong", "--costs", "minor"],
    "weak minor": ["--costs", "minor"],
    "stepwise": ["--costs", "stepwise"],
}
SLOW = {
    "pair1": "preserve",
    "pair2": "minor",
    "pair3": "minor",
    "model1": "preserve",
    "model2": "preserve",
}


class Budgets(relations.Benchmarks):
    def views(self, most_states: int) -> Iterator[tuple[str, Path, str, bool]]:
        """A title, the model, its view, and whether it has costs."""
        for drn, info in self.models(FOLDERS, most_states):
            for view in VIEWS if info["external_actions"] else ["hidden"]:
                yield f"{drn.stem}, {view}", drn, view, bool(info["structures"])

    def compare(self, left: Path, right: Path, flags: list[str]) -> float:
        return self.cpa("compare", left, right, *flags, "--verdict-only")[0]

    def directed(self) -> None:
        columns = [f"{name}, s" for name in [*DIRECTED, "stepwise with the quotient"]]
        heading("Directed relations, both ways round", "Model", "Budget, s", *columns)
        model, copy, quotient = (
            self.scratch / f"{name}.cpa" for name in ("model", "copy", "small")
        )
        in_budgets: dict[str, dict[str, float]] = {name: {} for name in DIRECTED}
        of_allowance = {}
        for title, drn, view, has_costs in self.views(100_000):
            if not has_costs:
                continue
            budget = self.budget(drn, view)
            self.cpa("convert", drn, model, *VIEWS[view])
            copy.write_text(cheaper_copy(model.read_text()))
            cells = []
            for name, flags in DIRECTED.items():
                first, second = self.compare(copy, model, flags), self.compare(model, copy, flags)
                in_budgets[name] |= {f"{title}, copy first": first / budget}
                in_budgets[name] |= {f"{title}, copy second": second / budget}
                cells.append(f"{first:.3f} / {second:.3f}")
            minimising = self.cpa("minimize", model, "--costs", "cheapest", "-o", quotient)[0]
            first = self.compare(quotient, model, DIRECTED["stepwise"])
            second = self.compare(model, quotient, DIRECTED["stepwise"])
            of_allowance[title] = max(first, second) / max(3 * minimising, budget)
            row(title, budget, *cells, f"{first:.3f} / {second:.3f}")
        for name, ratios in in_budgets.items():
            worst_and_mean(f"{name}, in budgets", ratios)
        worst_and_mean("With the quotient, over 3 minimisations or the budget", of_allowance)

    def slow(self) -> None:
        heading("Small models with dense internal cycles", "Input", "Costs", "Seconds")
        for name, costs in SLOW.items():
            files = []
            for packed in sorted((self.corpus / "slow").glob(f"{name}*.xz")):
                files.append(self.scratch / packed.stem)
                files[-1].write_bytes(lzma.decompress(packed.read_bytes()))
            job = ["minimize"] if len(files) == 1 else ["compare", "--verdict-only"]
            row(name, costs, self.cpa(*job, *files, "--costs", costs)[0])

    def generated(self) -> None:
        print(flush=True)
        subprocess.run([self.command.with_name("cpa-inflated"), "1000", "5000"], check=True)

    def growth(self) -> None:
        def channels(n: int) -> list[Path]:
            short, long = families.channel(3 * n, 4), families.channel(2 * n, 9)
            return [self.save("short", short), self.save("long", long)]

        def minimizing(name: str, costs: str) -> Callable[[int], list[Argument]]:
            family = families.GROWING[name]
            return lambda n: ["minimize", self.save(name, family(n)), "--costs", costs]

        stepwise = ["compare", "--costs", "stepwise", "--verdict-only"]
        jobs: dict[str, Callable[[int], list[Argument]]] = {
            "channels, stepwise holds": lambda n: [*stepwise, *channels(n)],
            "channels, stepwise fails": lambda n: [*stepwise, *channels(n)[::-1]],
        }
        for name in families.GROWING:
            for costs in ("ignore", "preserve"):
                jobs[f"{name}, weak {costs}"] = minimizing(name, costs)
        heading("Growth", "Job", "n = 1,000, s", "10,000", "100,000", "Last ratio")
        ratios = {}
        for title, job in jobs.items():
            times = [self.cpa(*job(n))[0] for n in (1_000, 10_000, 100_000)]
            ratios[title] = times[2] / times[1]
            row(title, *times, ratios[title])
        worst_and_mean("Ten times the size", ratios)

        heading("The least cost across a grid", "Side", "Seconds", "Digits of the answer")
        for side in (17, 55):
            ends = ["--from", "0.0", "--action", "tau", "--to", f"{side - 1}.{side - 1}"]
            seconds, result = self.cpa("cost", self.save("grid", families.grid(side)), *ends)
            row(side, seconds, len(result["cost"]) if result else None)
