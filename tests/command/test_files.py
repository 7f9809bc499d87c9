"""Reading --data, and writing --output."""
import struct

from support import BETA, HOT, CommandTest, column, npy_rows, rows

THREE = ("solve --potential harmonic --ends fixed --particles 3 --time 0 --method sv2symp --dt 1 "
         "--view qp")
BARE = "1,0.1,0\n2,0.2,0\n3,0.3,4\n"


class Reading(CommandTest):
    def test_columns_name_a_bare_table(self):
        (self.folder / "bare.csv").write_text(BARE)
        self.refuses(f"{THREE} --data bare.csv", "--columns", 1)
        self.assert_close(column(self.out(f"{THREE} --data bare.csv --columns n,q,p"), "q"),
                          [0.1, 0.2, 0.3], 1e-16)
        self.refuses(f"{THREE} --data rest --columns n,q,p", "a file to read")

    def test_standard_input_serves_every_member(self):
        out = self.piped(f"{THREE} --data - --columns n,q,p --members 2", BARE)
        self.assertEqual(column(out, "p"), [0, 0, 4] * 2)

    def test_an_array_is_read(self):
        header = "{'descr': '<f8', 'fortran_order': False, 'shape': (3, 2)}".ljust(117) + "\n"
        (self.folder / "state.npy").write_bytes(
            b"\x93NUMPY\x01\x00\x76\x00" + header.encode() + struct.pack("<6d", 0, 5, 0, 6, 0, 7))
        out = self.out(f"{THREE} --data state.npy --columns q,p")
        self.assertEqual(column(out, "p"), [5, 6, 7])

    def test_masses_are_taken_only_when_asked_for(self):
        table = "n,q,p,mass\n1,0,2,4\n2,0,0,1\n3,0,0,1\n"
        (self.folder / "heavy.csv").write_text(table)
        line = THREE.replace("--view qp", "--observe energy --every 1")
        out, err = self.toda(f"{line} --data heavy.csv --members 2")
        self.assertEqual((column(out, "energy"), err.count("--coefficients")), ([2, 2], 1))
        out, err = self.toda(f"{line} --data heavy.csv --coefficients heavy.csv")
        self.assertEqual((column(out, "energy"), err), ([0.5], ""))
        self.assertEqual(self.piped(f"{line} --data - --coefficients -", table), out)

    def test_sites_from_zero(self):
        (self.folder / "zero.csv").write_text("n,q,p\n0,0,0\n1,0,5\n2,0,6\n")
        out, err = self.toda(f"{THREE} --data zero.csv")
        self.assertEqual(column(out, "p"), [5, 6, 0])
        self.assertIn("--from-zero", err)
        out, err = self.toda(f"{THREE} --data zero.csv --from-zero")
        self.assertEqual((column(out, "p"), err), ([0, 5, 6], ""))


class Writing(CommandTest):
    def test_a_file_holds_what_would_be_printed(self):
        run = f"{HOT} --method sb3a --dt 0.1 --time 2"
        for line in [run, f"{run} --members 2 --observe state --every 0.5",
                     f"{run} --members 3 --mean",
                     f"solve {BETA} --data kick --time 1 --method extended --estimate"]:
            with self.subTest(line):
                printed = self.out(line)
                self.assertEqual(self.out(f"{line} --output table.csv"), "")
                self.assertEqual((self.folder / "table.csv").read_text(), printed)
                self.assertEqual(self.out(f"{line} --output table.npy"), "")
                self.assertEqual(npy_rows(self.folder / "table.npy"),
                                 [[float(cell) for cell in row.values()] for row in rows(printed)])

    def test_an_array_numbers_its_quantities(self):
        self.toda(f"{HOT} --method sb3a --dt 0.1 --time 2 --average energy,modes:2 --output a.npy")
        self.assertEqual([row[:2] for row in npy_rows(self.folder / "a.npy")],
                         [[0, 0], [1, 1], [1, 2]])

    def test_a_run_that_fails_leaves_the_file_alone(self):
        (self.folder / "old.csv").write_text("old")
        self.refuses("solve --data dirac --time 100 --method rk4 --dt 2 --output old.csv",
                     "t = ", 1)
        self.assertEqual((self.folder / "old.csv").read_text(), "old")

    def test_a_file_that_cannot_be_written_is_refused_at_once(self):
        line = f"{HOT} --method sb3a --dt 0.1 --time 1e12"
        self.refuses(f"{line} --output no/where.npy", "no/where.npy", 1)
        self.refuses(f"{line} --output .", "directory", 1)
        self.refuses(f"{line} --output x --checkpoint x", "the same file")
