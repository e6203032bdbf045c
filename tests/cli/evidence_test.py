"""Certificates, explanations and pictures through the command."""

from command import THREE, TWO, CommandCase


class EvidenceTest(CommandCase):
    def test_a_yes_is_certified(self) -> None:
        self.says(0, "^Yes", "compare", THREE, TWO, "--costs", "minor", "--certificate", "yes.gz")
        self.assertIs(self.json(0, "check", "yes.gz", THREE, TWO)["valid"], True)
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

    def test_a_quotient_is_certified_as_written(self) -> None:
        for quotient in ("q.cpa", "q.drn", "q.aut", "q.umb"):
            options = ("--costs", "ignore", "--hide", "hop", "--certificate", "q.json")
            self.assertEqual(
                self.json(0, "minimize", THREE, "-o", quotient, *options)["classes"], 2
            )
            self.says(0, "^Valid", "check", "q.json", THREE, quotient, "--hide", "hop")
        proof = ("--certificate", "lost.json")
        self.says(2, "as written is not related", "minimize", THREE, "-o", "q.aut", *proof)
        self.says(2, "needs -o FILE", "minimize", THREE, *proof)
        self.assertFalse((self.folder / "lost.json").exists())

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
