import subprocess
import sys

from support import BETA, HOSTILE_METHOD, ODD, PLUGIN, SOURCE, TODA, CommandTest

COMMANDS = ["solve", "bench", "score", "orbit", "spectrum", "check", "reproduce", "list"]
RK4 = "solve --data double --time 1 --method rk4 --dt 0.1"


class Usage(CommandTest):
    def test_version(self):
        self.assertRegex(self.out("--version"), r"^toda \d+\.\d+\.\d+")

    def test_the_man_page_and_the_manual_have_the_flags_of_the_help(self):
        overview = self.out("--help")
        for command in COMMANDS:
            self.assertIn(command, overview)
            self.assertTrue(self.out(f"{command} --help").startswith(f"Usage: toda {command}"))
        check = subprocess.run([sys.executable, SOURCE / "tools/manual.py", TODA, "--check"],
                               capture_output=True, text=True)
        self.assertEqual((check.returncode, check.stderr), (0, ""))

    def test_both_spellings_of_a_value(self):
        self.assertEqual(self.out(f"{RK4} --sites -3:3"),
                         self.out("solve --data=double --time=1 --method=rk4 --dt=.1 --sites=-3:3"))

    def test_malformed_command_lines(self):
        start = "solve --data double --method rk4"
        for line, cause in [
            ("", "no command"), ("dance", "'dance'"), ("--version x", "'x'"), ("list x", "'x'"),
            ("list --dt 1", "no flag --dt"), ("solve", "needs --data"),
            (f"{start} --dt 1", "needs --time"), (f"{start} --time 1", "rk4 needs --dt"),
            (f"{start} --time --dt 1", "--time needs a value"),
            (f"{start} --time 1 --dt 0", "--dt must not be 0"),
            (f"{start} --time 1 --dt -1", "negative"),
            (f"{start} --time nan --dt 1", "'nan' is not a finite"),
            (f"{start} --time 1e999 --dt 1", "not a finite"),
            (f"{start} --time 1x --dt 1", "'1x'"), (f"{start} --time 1 --dt 1e-300", "limit"),
            (f"{RK4} --dt 1", "twice"), (f"{RK4} --sites 3:1", "LO is above HI"),
            (f"{RK4} --sites 3", "LO:HI"), (f"{RK4} --sites 0:1e12", "limit"),
            (f"{RK4} --sites 0.5:1", "whole number"), (f"{RK4} --threads 0", "from 1 to"),
            (f"{RK4} --kernel mmx", "portable"), (f"{RK4} --compensated=1", "takes no value"),
            (f"{RK4} --plot x.gif", ".png or .svg"), (f"{RK4} --observe energy", "needs --every"),
            (f"{RK4} --potential beta", "needs --beta"), (f"{RK4} --ends free", "--particles"),
            (f"{RK4} --ends free --particles 2 --masses 1,2,3", "takes 2"),
            ("solve --data double --time 1 --method rk5 --dt 1", "unknown method 'rk5'"),
            ("bench --dt 0.1,,1", "empty item"), ("bench --method rk4,rk4", "twice"),
            ("bench --convention loose", "stated, tables"), ("bench --format xml", "table, csv"),
            ("reproduce --dt 0.3", "does not divide"), ("reproduce --time 2,1", "must rise"),
            ("reproduce --time 6000", "past the paper"), ("reproduce --data kick", "not one of"),
        ]:
            self.refuses(line, cause)

    def test_a_flag_without_effect_is_refused(self):
        for extra in ["--tol 1e-9", "--fixed-step", "--kappa 1", "--alpha 1", "--seed 1",
                      "--every 1", "--save-every 1", "--estimate", "--masses 2", "--first 0",
                      "--baths 1:1:1", "--temperature 1", f"--plugin {PLUGIN}"]:
            self.refuses(f"{RK4} {extra}", f"{extra.split()[0]} would have no effect")
        for extra in ["--dt 1", "--observe energy", "--checkpoint x", "--kernel portable"]:
            self.refuses(f"solve --data NoS --time 1 --method ist {extra}", "no effect")
        self.refuses(f"{RK4} --observe energy --every 1 --view qp", "--view would have no effect")
        self.refuses("solve --data NoS --time 1 --method ist --every 1 --observe q",
                     "only the state")
        self.refuses("bench --figure dt", "needs --plot")
        self.refuses("bench --tol 1e-9", "adaptive")

    def test_bad_data_and_chains(self):
        (self.folder / "negative.csv").write_text("n,a,b\n0,0.5,0\n1,-1,0\n")
        start = "solve --time 1 --method rk4 --dt 0.1 --data"
        self.refuses(f"{start} triple", "unknown data 'triple'", 1)
        self.refuses(f"{start} negative.csv", "line 3", 1)
        self.refuses(f"{start} kick {BETA}", "rk4", 1)
        self.refuses("solve --data dirac --time 100 --method rk4 --dt 2", "t = ", 1)

    def test_a_failed_write_is_an_error(self):
        for line in ["list", "--help", RK4, f"{RK4} --observe energy --every 0.1"]:
            with self.subTest(line), open("/dev/full", "w") as full:
                self.assertIn("No space left", self.toda(line, stdout=full, code=1)[1])

    def test_progress_is_shown_on_a_terminal(self):
        _, shown = self.first_progress(f"solve --data kick {BETA} --method sb3a --dt 0.1 "
                                       "--time 1e12")
        self.assertRegex(shown, r"solve: [0-9.]+%, .* left")
        self.assertEqual(self.toda(RK4)[1], "")


class Plugins(CommandTest):
    def test_list(self):
        names = {line.split()[0] for line in self.out(f"list --plugin {PLUGIN}").splitlines()
                 if line.strip()}
        self.assertLessEqual({"rk4", "taylor", "ist", "dirac", "thermal", "lyapunov", "heun",
                              HOSTILE_METHOD}, names)

    def test_check_tells_true_claims_from_false(self):
        self.assertIn("heun passes", self.out(f"check --plugin {PLUGIN} --method heun,sv2symp"))
        self.assertRegex(self.out(f"check --plugin {PLUGIN} --method boastful", code=1),
                         r"fail +order")

    def test_control_characters_are_escaped(self):
        name, shown = "red\x1b[31m\n\x9b", r"red\x1b[31m\n\xc2\x9b"
        (self.folder / name).write_text("n,a,b\n0,0.6,0\n")
        bench = "bench --time 1 --dt 0.5"
        for line, words, code in [
            (f"list --plugin {PLUGIN}", [], 0),
            (f"check --plugin {PLUGIN} --method", [name], 0),
            (f"{bench} {BETA} --data kick --plugin {PLUGIN} --method", [name], 0),
            (f"{bench} {BETA} --data kick --format csv --plugin {PLUGIN} --method", [name], 0),
            (f"{bench} --method rk4 --reference extended --data", [name], 0),
            (f"{bench} --method rk4 --reference extended --format csv --data", [name], 0),
            ("solve --time 1 --method taylor --data", [f"{name}.csv"], 1),
        ]:
            with self.subTest(line):
                text = "".join(self.toda(line, *words, code=code, env=ODD))
                self.assertIn(shown, text)
                self.assertNotRegex(text, r"[\x00-\x09\x0b-\x1f\x7f-\x9f]")

    def test_what_is_no_plugin(self):
        (self.folder / "text.so").write_text("text")
        self.refuses("check --plugin absent.so", "absent.so", 1)
        self.refuses("check --plugin text.so", "text.so", 1)
