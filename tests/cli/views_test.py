"""--rename and --hide in each command."""

from command import CommandCase


class ViewsTest(CommandCase):
    def actions(self, *arguments: str) -> list[str]:
        return list(self.json(0, "info", *arguments)["external_actions"])

    def test_the_forms_of_rename(self) -> None:
        model = self.file("m.cpa", 's a -> s\ns b -> s\ns "f(x=1)" -> s\ns "G !x=1" -> s\n')
        names = ("a=b", "b = a", "f(x=1)=f", r"G !x\=1=g")
        renamed = self.actions(model, *(f"--rename={name}" for name in names))
        self.assertEqual(renamed, ["b", "a", "f", "g"])
        for bad in ("a", "a=", "a=x,b=y"):
            self.says(2, "one OLD=NEW at a time", "info", model, "--rename", bad)
        self.says(2, "two new names", "info", model, "--rename", "a=x", "--rename", "a=y")
        self.says(2, "--rename OLD=NEW", "convert", model, "m.drn")

    def test_compose_renames_before_and_hides_after_synchronising(self) -> None:
        left = self.file("l.cpa", "s a|log -> t\ns a -> u\nt out -> s\nu out -> s\n")
        right = self.file("r.cpa", "s a|log -> s\ns in -> s\n")
        want = self.file("want.cpa", "s a -> t\nt in -> s\n")
        options = ("--rename", "out=in", "--hide", "log", "-o", "p.cpa")
        self.assertEqual(self.json(0, "compose", left, right, *options)["transitions"], 4)
        self.cpa(0, "compare", "p.cpa", want, "--relation", "strong")
        small = self.json(0, "compose", left, right, *options, "--minimize")
        self.assertEqual((small["states"], small["transitions"]), (2, 2))
        self.cpa(0, "compare", "p.cpa", want, "--relation", "strong")

    def test_a_certificate_is_checked_with_the_same_options(self) -> None:
        model = self.file("m.aut", 'des (0,2,2)\n(0,"log|put",1)\n(1,"x",0)\n')
        view = ("--rename", "x=put", "--hide", "log")
        files = ("-o", "q.drn", "--certificate", "c.json", "--input-format", "aut")
        self.assertEqual(self.json(0, "minimize", model, *view, *files)["classes"], 1)
        self.cpa(0, "check", "c.json", model, "q.drn", *view)
        self.says(1, "same options", "check", "c.json", model, "q.drn")
