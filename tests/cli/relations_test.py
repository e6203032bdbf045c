"""The relations that answer a user's question: weak-div, --keep and amortised."""

from command import THREE, TWO, CommandCase

DAWDLER = "s tau -> t\ns tau -> s\nt go -> u cost 1\nlabel goal u\n"


class KeepTest(CommandCase):
    def test_weak_div_sees_divergence(self) -> None:
        files = self.file("a.cpa", DAWDLER), self.file("b.cpa", "t go -> u cost 1\nlabel goal u\n")
        self.says(0, "Yes", "compare", *files)
        self.says(1, "No.*divergence-sensitive", "compare", *files, "--relation", "weak-div")
        self.says(2, "not defined", "compare", *files, "--relation", "weak-div", "--costs", "minor")

    def test_keep_chooses_the_relation_and_says_which(self) -> None:
        model = self.file("a.cpa", DAWDLER)
        for values, expected in {
            "Pmax": ("weak", "ignore", 2),
            "Pmax,Rmin": ("weak", "cheapest", 2),
            "Pmin": ("weak-div", "ignore", 3),
            "Rmin,Rmax": ("weak-div", "preserve", 3),
        }.items():
            result = self.json(0, "minimize", model, "--hide-all", "--keep", values)
            self.assertEqual((result["relation"], result["costs"], result["classes"]), expected)
        self.says(0, "--relation weak-div --costs ignore", "minimize", model, "--keep", "Pmin")

    def test_keep_tells_of_visible_actions(self) -> None:
        keep = "minimize", self.file("a.cpa", DAWDLER), "--keep", "Pmin"
        self.assertIn("--hide-all", self.cpa(0, *keep).stderr)
        self.assertEqual(self.cpa(0, *keep, "--hide-all").stderr, "")

    def test_keep_refuses_misuse(self) -> None:
        keep = "minimize", self.file("a.cpa", DAWDLER), "--keep"
        self.says(2, "unknown value 'Smin'.*Pmin", *keep, "Smin")
        self.says(2, "excludes", *keep, "Pmin", "--relation", "weak")
        self.says(2, "excludes", *keep, "Pmin", "--costs", "ignore")


class AmortisedTest(CommandCase):
    def test_credit_and_factor_set_the_claim(self) -> None:
        early = self.file("early.cpa", "s send -> t cost 5\nt receive -> s\n")
        late = self.file("late.cpa", "s send -> t\nt receive -> s cost 10\n")
        compare = "compare", early, late, "--costs", "amortized"
        result = self.json(1, *compare)
        self.assertEqual((result["credit"], result["factor"]), ({"cost": "5"}, {"cost": "1"}))
        self.says(1, "No.*can be dearer.*\n.*as much as right, plus 5", *compare)
        self.says(0, "Yes", *compare, "--credit", "5")
        self.says(1, "No", *compare, "--credit", "any", "--factor", "0.49")
        result = self.json(1, *compare, "--factor", "least")
        self.assertEqual(result["factor"], {"cost": "infinity"})
        self.says(0, "at most 1/2 of right, plus 5", *compare, "--factor=least", "--credit=any")

    def test_other_behaviour_is_explained(self) -> None:
        files = self.file("a.cpa", "s a -> s cost 1\n"), self.file("b.cpa", "s b -> s\n")
        result = self.json(1, "compare", *files, "--costs", "amortised")
        self.assertEqual(result["credit"], {"cost": "infinity"})
        self.assertIn("explanation", result)

    def test_models_without_costs_have_no_numbers(self) -> None:
        model = self.file("a.aut", 'des (0,1,1)\n(0,"a",0)\n')
        result = self.json(0, "compare", model, model, "--costs", "amortised")
        self.assertEqual((result["credit"], result["factor"]), ({}, {}))

    def test_time_runs_out(self) -> None:
        def ring(cost: int) -> str:
            return "".join(f"{i} a -> {(i + 1) % 999} cost {cost + i}\n" for i in range(999))

        files = self.file("a.cpa", ring(1)), self.file("b.cpa", ring(2))
        slowly = "--engine", "reference", "--timeout", "0.3"
        result = self.json(2, "compare", *files, "--costs", "amortised", *slowly)
        self.assertEqual((result["related"], result["credit"]), (None, {"cost": None}))
        self.assertEqual(result["bounds"]["credit"]["cost"], {"lower": "0", "upper": "infinity"})

    def test_misuse_is_refused(self) -> None:
        compare = "compare", THREE, TWO
        self.says(2, "need --costs amortised", *compare, "--credit", "1")
        self.says(2, "--credit takes.*'any'", *compare, "--costs", "amortised", "--credit=-1")
        self.says(2, "--factor takes.*'least'", *compare, "--costs", "amortised", "--factor", "any")
