import resource
import signal

from support import HOT, PLUGIN, CommandTest, column


def without_header(text):
    return text.split("\n", 1)[1]


class Checkpoints(CommandTest):
    def test_a_resumed_run_has_the_same_bits(self):
        for line, again in [
            ("solve --data quad --method ab4 --dt 0.01 --view deviation", ""),
            (f"{HOT} --method baoab --dt 0.1 --baths 1:2:1 --seed 3", ""),
            (f"{HOT} --method sb3a --dt 0.1 --compensated --members 9", "--threads 1"),
            (f"{HOT} --method heun --dt 0.1 --plugin {PLUGIN}", f"--plugin {PLUGIN}"),
        ]:
            with self.subTest(line):
                (self.folder / "saved").unlink(missing_ok=True)
                self.toda(f"{line} --time 2 --checkpoint saved")
                self.assertEqual(self.out(f"solve --resume saved --time 5 {again}"),
                                 self.out(f"{line} --time 5"))
        self.refuses("solve --resume saved", "--plugin", 1)

    def test_rows_join_up_across_a_signal(self):
        for number, line in [
            (signal.SIGINT, f"{HOT} --method sb3a --dt 0.1 --observe lyapunov"),
            (signal.SIGTERM, f"{HOT} --method taylor --observe modes:1"),
            (signal.SIGTERM, f"{HOT} --method sb3a --dt 0.1 --observe lyapunov --members 3"),
        ]:
            with self.subTest(line):
                (self.folder / "saved").unlink(missing_ok=True)
                process = self.start(f"{line} --every 64 --time 1e9 --checkpoint saved")
                self.wait_for("saved", process)
                process.send_signal(number)
                before, err = self.finish(process, 128 + number)
                self.assertIn("--resume saved", err)
                end = float(err.split("t = ")[1].split()[0]) + 200
                after = self.out(f"solve --resume saved --time {end}")
                self.assertGreater(len(column(after, "t")), 2)
                self.assertEqual(before + without_header(after),
                                 self.out(f"{line} --every 64 --time {end}"))

    def test_a_kill_leaves_a_whole_checkpoint(self):
        line = f"{HOT} --method sb3a --dt 0.125"
        process = self.start(f"{line} --time 1e9 --checkpoint saved --save-every 0")
        self.wait_for("saved", process)
        process.kill()
        process.wait()
        resumed = self.start("solve --resume saved --observe energy --every 0.125")
        resumed.stdout.readline()
        end = float(resumed.stdout.readline().split(",")[0]) + 10
        resumed.kill()
        self.assertEqual(self.out(f"solve --resume saved --time {end}"),
                         self.out(f"{line} --time {end}"))

    def test_a_full_disk_leaves_the_last_checkpoint(self):
        self.toda(f"{HOT} --method sb3a --dt 0.1 --time 1 --checkpoint saved")
        before = (self.folder / "saved").read_bytes()
        _, err = self.toda("solve --resume saved --checkpoint saved --time 2", code=1,
                           preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (64, 64)))
        self.assertIn("saved", err)
        self.assertEqual((self.folder / "saved").read_bytes(), before)

    def test_refusals(self):
        self.toda(f"{HOT} --method sb3a --dt 0.1 --time 1 --checkpoint saved")
        for extra in ["--data quad", "--method rk4", "--seed 1", "--members 2", "--beta 2"]:
            self.refuses(f"solve --resume saved {extra}", "--resume brings")
        self.refuses(f"{HOT} --method sb3a --dt 0.1 --time 1 --checkpoint saved", "already", 1)
        whole = (self.folder / "saved").read_bytes()
        (self.folder / "short").write_bytes(whole[:-9])
        (self.folder / "bent").write_bytes(whole[:-30] + bytes([whole[-30] ^ 1]) + whole[-29:])
        self.refuses("solve --resume short", "truncated", 1)
        self.refuses("solve --resume bent", "corrupt", 1)
        self.refuses("solve --resume absent", "absent", 1)
        self.refuses(f"{HOT} --method sb3a --dt 0.1 --time 1e9 --checkpoint no/way", "no/way", 1)
