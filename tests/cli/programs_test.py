"""Every command takes programs in the PRISM language, and names states by their valuations."""

import gzip
import json

from command import MODELS, TWO, CommandCase

RELAY, DIRECT, STATIONS = (str(MODELS / name) for name in ("relay.nm", "direct.nm", "stations.pm"))
ENDLESS = "module m x : int; [] true -> (x'=x+1); endmodule"
COUNTER = "const N; module m x : [0..N]; b : bool; [up] x<N -> (x'=x+1) & (b'=!b); endmodule"


class ProgramsTest(CommandCase):
    def test_the_content_tells_a_program(self) -> None:
        packed = gzip.compress(b"\xef\xbb\xbfdtmc\r\n" + COUNTER.encode())
        (self.folder / "m.tra").write_bytes(packed)
        self.assertEqual(self.json(0, "info", "m.tra", "--const", "N=4")["states"], 5)
        self.says(2, "only read", "convert", DIRECT, "copy.nm")

    def test_constants_serve_any_input(self) -> None:
        self.cpa(0, "compare", RELAY, DIRECT, "--const", "HOPS=1")
        self.cpa(1, "compare", DIRECT, RELAY, "--const", "HOPS=min(2, 3)")
        self.file("m.nm", "const double p;" + COUNTER)
        for flags in (["--const", "N=2,p=1/3"], ["--const", "N = 2", "--const=p=.5"]):
            self.assertEqual(self.json(0, "info", "m.nm", *flags)["states"], 3)
        three = ("--const", "HOPS=1,N=1,p=1")
        self.says(2, "m.nm:1:14: no values for the constants p, N", "info", "m.nm")
        self.says(2, "'K' serves no input", "compare", RELAY, DIRECT, "--const", "HOPS=1,K=2")
        self.says(2, r"\Acpa: the value of the constant 'p'", "info", RELAY, "--const=HOPS=1,p=1")
        self.says(0, "relay.nm: the constant 'p' keeps", "compose", RELAY, "m.nm", *three, "-o-")
        self.says(2, "none is a PRISM program", "info", TWO, "--const", "K=2")
        self.says(2, "--const takes NAME=VALUE, not 'N'", "info", "m.nm", "--const", "N")

    def test_a_slip_in_any_input_shows_before_exploration(self) -> None:
        endless = self.file("m.nm", ENDLESS)
        self.says(2, "no value for the constant HOPS", "compare", endless, RELAY, "--max-states=9")
        self.says(2, "nothing named 'y'", "info", endless, "--define", "a=y=1", "--max-states=9")

    def test_definitions_add_labels(self) -> None:
        both = ("compare", RELAY, DIRECT, "--const", "HOPS=1", "--define", "there=hop=HOPS")
        self.says(1, "direct.nm: the definition of 'there' does not apply", *both)
        self.cpa(0, *both, "--define", "there=stage=2")
        found = self.json(0, "info", STATIONS, "--define", 'a="done"|min(senders,1)=1')
        self.assertEqual(found["labels"], ["done", "a"])
        self.says(2, "--define takes NAME=CONDITION", "info", DIRECT, "--define", "there")

    def test_limits(self) -> None:
        endless = self.file("m.nm", ENDLESS)
        self.says(2, "more states than the limit of 1000;", "info", endless, "--max-states", "1e3")
        self.says(2, "the time limit is up", "info", endless, "--timeout", "0.05")
        self.says(2, "a whole number above 0", "info", endless, "--max-states", "-1")
        hard = self.file("hard.nm", "module m x : int; y : int; endmodule init x<y & y<x endinit")
        self.says(2, r"more than the limit of \d+ steps; narrow", "info", hard, "--max-states=9")

    def test_hints(self) -> None:
        self.file("m.nm", COUNTER + " rewards true : 1; endrewards")
        hidden = ("minimize", "m.nm", "--const=N=2", "--hide-all")
        self.says(0, "nothing to observe.*--define", *hidden, "--costs=ignore")
        for flags in ([], ["--costs=ignore", "--define=goal=b"], ["--costs=ignore", "--no-labels"]):
            self.assertNotIn("--define", self.cpa(0, *hidden, *flags).stderr)
        self.file("m.props", "Pmax=? [ F b ]")
        for command in ("minimize", "info", "compare"):
            self.says(
                2, "m.props: this is a file of properties", command, "m.nm", "m.props", hidden[2]
            )
        self.says(2, "with commas", "info", "m.nm", "--const", "N=2;K=3")

    def test_a_quotient_has_a_certificate_and_a_map(self) -> None:
        flags = ("--const", "HOPS=2", "--define", "sent=busy", "--costs", "ignore")
        self.cpa(0, "minimize", RELAY, *flags, "-o", "q.drn", "--certificate=c", "--map=map")
        self.assertTrue(self.json(0, "check", "c", RELAY, "q.drn", *flags[:4])["valid"])
        found = json.loads(self.text("map"))
        self.assertEqual(found["classes"], ["(busy=false,hop=0)", "(busy=true,hop=0)"])
        self.assertEqual(found["states"]["(busy=true,hop=2)"], 1)

    def test_explanations_and_pictures_name_valuations(self) -> None:
        self.says(1, r"\(stage=\d\)", "compare", DIRECT, RELAY, "--const", "HOPS=2")
        self.cpa(0, "convert", DIRECT, "m.dot")
        self.assertIn("(stage=2)", self.text("m.dot"))

    def test_cost_takes_valuations(self) -> None:
        query = ("cost", RELAY, "--const", "HOPS=3", "--action", "tau", "--from")
        half = "1/2 (busy=true,hop=0) + 1/2 (hop=1,busy=true)"
        self.assertEqual(self.json(0, *query, "hop=0, busy=true", "--to", half)["cost"], "4")
        self.says(2, "does not reach it", *query, "(busy=false,hop=1)", "--to", half)
        self.says(2, r"as in \(busy=false,hop=0\)", *query, "(hop=1)", "--to", half)

    def test_prism_files_get_the_valuations(self) -> None:
        self.file("m.nm", COUNTER)
        self.assertNotIn("names", self.cpa(0, "convert", "m.nm", "m.tra", "--const=N=1").stderr)
        self.assertEqual(self.text("m.sta"), "(x,b)\n0:(0,false)\n1:(1,true)\n")
        self.cpa(0, "convert", "m.nm", "m.pexp", "--const=N=1")
        self.assertIn("# States\n" + self.text("m.sta"), self.text("m.pexp"))
        self.cpa(0, "compare", "m.nm", "m.pexp", "--const=N=1", "--relation=strong")
        self.cpa(0, "convert", TWO, "m.tra")
        self.assertFalse((self.folder / "m.sta").exists())

    def test_a_product_joins_valuations(self) -> None:
        user = self.file("u.nm", "module u n : [-1..0]; [send] n<0 -> (n'=0); endmodule")
        self.cpa(0, "compose", user, DIRECT, "-o", "p.cpa")
        self.assertIn("(n=-1,stage=0) send -> (n=0,stage=1)", self.text("p.cpa"))
        self.cpa(0, "compose", DIRECT, DIRECT, "-o", "p.cpa")
        self.assertIn("initial ((stage=0),(stage=0))", self.text("p.cpa"))

    def test_a_deadlock_loop_is_hinted_at(self) -> None:
        pair = ("compare", self.file("m.nm", COUNTER), self.file("m.cpa", "a up -> b"))
        flags = ("--const", "N=1", "--relation", "strong")
        self.says(1, "try --drop-deadlock-loops", *pair, *flags)
        self.cpa(0, *pair, *flags, "--drop-deadlock-loops")
