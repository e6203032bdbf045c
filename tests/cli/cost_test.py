"""`cpa cost`."""

import json

from command import TWO, CommandCase

FROM_H0 = ("cost", TWO, "--from", "h0", "--action")


class CostTest(CommandCase):
    def test_least_costs(self) -> None:
        self.assertEqual(self.json(0, *FROM_H0, "hop", "--to", "h2")["cost"], "36")
        self.says(0, r"costs 45/2 \(about 22.5\)", *FROM_H0, "tau", "--to", "3/4 h1 + 0.25 h2")
        self.assertIsNone(self.json(1, *FROM_H0, "tau", "--to", "idle")["cost"])
        self.says(0, r"costs 37\.", *FROM_H0, "tau", "--to", "idle", "--hide", "receive")
        self.says(
            0, "as dear as one likes", *FROM_H0, "tau", "--to", "idle", "--hide-all", "--range"
        )
        spread = ("--from", "1/2 h0 + 1/2 h1", "--action", "tau", "--to", "h2")
        self.says(0, r"costs 27\.", "cost", TWO, *spread)

    def test_bad_questions(self) -> None:
        self.says(2, "unknown state 'h9'", *FROM_H0, "tau", "--to", "h9")
        self.says(2, "unknown action 'jump'", *FROM_H0, "jump", "--to", "h1")
        self.says(2, "--to.*5/6", *FROM_H0, "tau", "--to", "1/2 h1 + 1/3 h2")
        self.says(2, "--to.* a state or a distribution", *FROM_H0, "tau", "--to", "h0 -> h1")

    def test_side_files(self) -> None:
        files = ("--scheduler", "s.json", "--dot", "n.dot", "--lp", "n.lp")
        self.says(0, r"costs 37\.", *FROM_H0, "receive", "--to", "idle", *files)
        scheduler = json.loads(self.text("s.json"))
        self.assertEqual((scheduler["cost"], scheduler["after"]), ("37", {}))
        actions = {state: [c["action"] for c in cs] for state, cs in scheduler["before"].items()}
        self.assertEqual(actions, {"h0": ["hop"], "h1": ["hop"], "h2": ["receive"]})
        self.assertIn('label="cost 9"', self.text("n.dot"))
        self.assertRegex(self.text("n.lp"), r"(?s)Minimize\n cost:.* 9 x\d.*Subject To.*End\n$")

    def test_an_lp_file_changes_no_number_to_0_or_infinity(self) -> None:
        for cost, size in (("1e-400", "small"), ("1e-310", "small"), ("1e400", "large")):
            model = self.file("m.cpa", f"s a -> t cost {cost}\n")
            question = ("cost", model, "--from", "s", "--action", "a", "--to", "t")
            self.says(2, f"too {size} for a double", *question, "--lp", "n.lp")
            self.assertFalse((self.folder / "n.lp").exists())

    def test_the_first_selected_structure_counts(self) -> None:
        model = self.file("m.cpa", "costs time fuel\ns a -> t cost 1 5\ns a -> t cost 2 3\n")
        question = ("cost", model, "--from", "s", "--action", "a", "--to", "t")
        self.says(0, "costs 1 in time", *question)
        self.says(0, "costs 3 in fuel", *question, "--structures", "fuel,time")
