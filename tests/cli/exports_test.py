"""What the other tool will compute on an export is what it would on the source, or cpa says so."""

from command import ROOT, CommandCase

RELAY = str(ROOT / "tests" / "compatibility" / "models" / "relay.pm")


class ExportsTest(CommandCase):
    def test_convert_keeps_state_rewards_under_their_new_name(self) -> None:
        view = ("--rename-structure", "time=wait", "--structures", "energy,wait")
        result = self.cpa(0, "convert", RELAY, "m.tra", *view)
        self.assertNotIn("moved", result.stderr)
        self.assertRegex(self.text("m2.srew"), r'"wait"\n.*\n4 2\n0 5\n2 5\n$')
        self.cpa(0, "convert", "m.tra", "m.drn")
        self.assertIn("state 0 [0, 5] init\n\taction send [3, 0]\n", self.text("m.drn"))
        self.assertIn("state 1 [0, 0] deadlock\n", self.text("m.drn"))

    def test_a_quotient_or_a_product_tells_that_they_have_moved(self) -> None:
        self.says(0, "state rewards of time are moved", "minimize", RELAY, "-o", "q.drn")
        self.says(0, "state rewards of time are moved", "compose", RELAY, RELAY, "-o", "q.tra")

    def test_deadlock_counts_where_it_is_named(self) -> None:
        view = ("--hide-all", "--labels", "deadlock")
        relation = ("--costs", "ignore")
        for name in ("q.cpa", "q.drn", "q.tra", "q.umb"):
            found = self.json(
                0, "minimize", RELAY, *view, *relation, "-o", name, "--certificate", "c"
            )
            self.assertEqual(found["classes"], 3)
            self.cpa(0, "check", "c", RELAY, name, *view)
        self.assertEqual(self.text("q.drn").count("deadlock"), 1)
        self.says(0, "'deadlock' need not mean what it did", "minimize", RELAY, "-o", "q.drn")
        self.assertEqual(self.json(0, "info", RELAY)["labels"], ["done"])
        renamed = self.json(0, "info", RELAY, "--rename-label", "deadlock=lost")
        self.assertEqual(renamed["labels"], ["done", "lost"])

    def test_every_writer_takes_numbers(self) -> None:
        for command in (
            ("convert", RELAY),
            ("minimize", RELAY, "--relation", "strong", "-o"),
            ("compose", RELAY, RELAY, "-o"),
            ("compose", RELAY, RELAY, "--minimize", "--relation", "strong", "-o"),
        ):
            self.cpa(0, *command, "m.drn", "--numbers", "double")
            self.assertNotRegex(self.text("m.drn"), r"\d/\d")
            self.cpa(0, *command, "m.tra", "--numbers", "exact")
            self.assertRegex(self.text("m.tra"), r"\d/\d")
            self.cpa(0, "compare", "m.drn", "m.tra", "--relation", "strong")
        self.says(2, "not in {exact,double}", "convert", RELAY, "m.drn", "--numbers", "float")
        self.says(0, "--numbers has no effect", "minimize", RELAY, "--numbers", "double")
