"""`cpa compose`."""

from command import MODELS, THREE, TWO, CommandCase

SYSTEM = ("compose", str(MODELS / "sender.cpa"), TWO)


class ComposeTest(CommandCase):
    def test_minimising_by_parts_keeps_the_relation(self) -> None:
        whole = self.json(0, *SYSTEM, "--hide", "send", "-o", "whole.cpa")
        self.assertEqual(whole, {"states": 5, "transitions": 5, "branches": 7})
        free = ("--minimize", "--costs", "ignore", "-o", "free.cpa")
        self.assertEqual(self.json(0, *SYSTEM, "--hide-all", *free)["states"], 1)
        self.assertEqual(self.json(0, *SYSTEM, "--hide", "send", *free)["states"], 2)
        self.cpa(0, "compare", "whole.cpa", "free.cpa", "--costs", "ignore")
        self.cpa(1, "compare", "whole.cpa", "free.cpa")
        self.cpa(0, *SYSTEM, "--hide", "send", "--minimize", "-o", "exact.cpa")
        self.cpa(0, "compare", "whole.cpa", "exact.cpa")

    def test_bad_parts(self) -> None:
        self.says(2, "unknown action 'jump'", *SYSTEM, "--hide", "jump", "-o", "x.cpa")
        self.says(2, "'hop' is internal to model 1", "compose", TWO, THREE, "-o", "x.cpa")
        self.says(2, "MODEL", "compose", TWO, "-o", "x.cpa")

    def test_generators(self) -> None:
        parts = [self.file(f"{cost}.cpa", f"s a -> t cost {cost}\n") for cost in (2, 5)]
        pair = ("compose", *parts, "-o", "pair.cpa", "--generator")
        costs = {"sum": "7", "max": "5", "scaled-sum:1/2": "7/2", "bilinear:1,2": "27"}
        for generator, cost in costs.items():
            self.says(0, "2 states", *pair, generator)
            self.assertIn(f"(s,s) a -> (t,t) cost {cost}\n", self.text("pair.cpa"))
        self.says(0, "2 states", *pair, "max", "--minimize", "--relation", "strong")
        self.says(2, "weak/preserve survives .* is distributive", *pair, "max", "--minimize")
        self.says(2, "unknown generator 'min'", *pair, "min")
        self.says(2, "factor -1 is negative", *pair, "scaled-sum:-1")
