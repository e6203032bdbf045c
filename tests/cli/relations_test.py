"""The relations that answer a user's question: weak-div, --keep and amortised."""

from command import CommandCase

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
