"""Certificates, explanations and pictures through the command."""

from command import THREE, TWO, CommandCase


class EvidenceTest(CommandCase):
    def test_a_yes_is_certified(self) -> None:
        self.says(0, "^Yes", "compare", THREE, TWO, "--costs", "minor", "--certificate", "yes.gz")
        result = self.json(0, "check", "yes.gz", THREE, TWO)
        self.assertEqual((result["valid"], result["minimal"]), (True, False))
        self.says(1, "^Rejected", "check", "yes.gz", TWO, THREE)

    def test_a_no_is_explained_and_certified(self) -> None:
        question = ("compare", TWO, THREE, "--costs", "minor")
        self.says(1, "needs at least 37", *question, "--certificate", "no.json", "--dot", "no.dot")
        self.assertRegex(self.text("no.dot"), r"(?s)^digraph.*h0.* -> .*}\n$")
        gap = self.json(1, *question)["explanation"]["gap"]
        self.assertEqual((gap["challenger"], gap["defender"]), ("25", "37"))
        self.says(0, "finds no witness", "check", "no.json", TWO, THREE)
        cut = self.file("cut.json", self.text("no.json")[:100])
        self.says(2, "cut.json:1: this is not valid JSON", "check", cut, TWO, THREE)

    def test_a_least_factor_is_certified_with_its_credit(self) -> None:
        claim = ("--costs", "amortised", "--factor", "least", "--credit", "any")
        self.says(0, "^Yes", "compare", THREE, TWO, *claim, "--certificate", "factor.json")
        self.says(0, "^Valid.*\n.*13/19 of right, plus 6/19", "check", "factor.json", THREE, TWO)
        result = self.json(0, "check", "factor.json", THREE, TWO)
        self.assertEqual(
            (result["factor"], result["credit"]), ({"cost": "13/19"}, {"cost": "6/19"})
        )
        lower = self.file("lower.json", self.text("factor.json").replace('"13/19"', '"12/19"'))
        self.says(1, "^Rejected", "check", lower, THREE, TWO)

    def test_a_value_is_the_first_reason(self) -> None:
        question = ("compare", TWO, THREE, "--costs", "stepwise")
        self.says(
            1, "\nThe least expected cost to take receive is 38 on the left and 26", *question
        )
        self.assertEqual(self.json(1, *question)["explanation"]["value"]["right"], "26")

    def test_a_quotient_is_certified_as_written(self) -> None:
        for quotient in ("q.cpa", "q.drn", "q.aut", "q.umb"):
            options = ("--costs", "ignore", "--hide", "hop", "--certificate", "q.json")
            self.assertEqual(
                self.json(0, "minimize", THREE, "-o", quotient, *options)["classes"], 2
            )
            question = ("check", "q.json", THREE, quotient, "--hide", "hop")
            self.says(0, "^Valid.*\nNo two states of .* are related", *question)
            self.assertIs(self.json(0, *question)["minimal"], True)
        proof = ("--certificate", "lost.json")
        self.says(2, "as written is not related", "minimize", THREE, "-o", "q.aut", *proof)
        self.says(2, "needs -o FILE", "minimize", THREE, *proof)
        self.assertFalse((self.folder / "lost.json").exists())

    def test_branching_is_certified_and_explained(self) -> None:
        relation = ("--relation", "branching")
        left = self.file("left.cpa", "s a -> t\nt tau -> u\nu tau -> t\n")
        right = self.file("right.cpa", "s a -> t\n")
        question = ("compare", left, right, *relation)
        self.says(1, "cannot go on for ever", *question, "--certificate", "no", "--dot", "no.dot")
        self.assertIn('"2. tau", color=red3', self.text("no.dot"))
        self.assertEqual(self.json(1, *question)["explanation"]["fault"], "divergence")
        self.says(0, "^Valid.* is not related .* branching", "check", "no", left, right)
        self.says(1, "^Rejected", "check", "no", left, left)
        self.cpa(0, "minimize", left, *relation, "-o", "q.cpa", "--certificate", "yes")
        self.says(0, "^Valid.*\nNo two states", "check", "yes", left, "q.cpa")
        self.says(1, "^Rejected.*\n.*does not reach the form", "check", "yes", left, right)
        for costs in ("cheapest", "minor", "amortised"):
            self.says(2, "not defined for branching", *question, "--costs", costs)

    def test_pictures_show_every_state(self) -> None:
        self.cpa(0, "minimize", THREE, "--costs", "ignore", "--dot", "classes.dot")
        self.says(0, "^Drew 5 states", "convert", THREE, "model.dot")
        piped = self.cpa(0, "convert", THREE, "-", "--output-format", "dot").stdout
        self.assertEqual(piped, self.text("model.dot"))
        self.assertNotEqual(piped, self.text("classes.dot"))
        for picture in (piped, self.text("classes.dot")):
            self.assertTrue(picture.startswith("digraph"))
            for state in ("idle", "h0", "h1", "h2", "h3"):
                self.assertIn(f'label="{state}', picture)
