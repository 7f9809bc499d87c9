"""The library inside programs that have their own OpenMP, BLAS, limits and signal handlers."""
import glob
import os
import resource
import signal
import subprocess
import unittest

CORES = sorted(os.sched_getaffinity(0))
BOUND = {"OMP_PROC_BIND": "true", "OMP_PLACES": "threads"}
MIB = 1 << 20

needs_two_cores = unittest.skipIf(len(CORES) < 2, "needs two cores")
needs_lapack = unittest.skipUnless(os.environ["TODA_LAPACK"] == "true", "built without LAPACK")


def launch(*words, cores=CORES, stack=8 * MIB, **variables):
    def prepare():
        os.sched_setaffinity(0, cores)
        resource.setrlimit(resource.RLIMIT_STACK,
                           (stack, resource.getrlimit(resource.RLIMIT_STACK)[1]))

    environment = {name: value for name, value in os.environ.items()
                   if not name.startswith(("OMP_", "OPENBLAS_"))}
    return subprocess.run([os.environ["TODA_HOST"], *map(str, words)], preexec_fn=prepare,
                          env={**environment, **variables}, capture_output=True, text=True,
                          timeout=60)


class Hosts(unittest.TestCase):
    def numbers(self, *words, **how):
        done = launch(*words, **how)
        self.assertEqual(done.returncode, 0, done.stdout + done.stderr)
        return [float(word) for word in done.stdout.split()]

    def library(self, name):
        found = glob.glob(f"/usr/lib/{os.uname().machine}-linux-gnu/{name}")
        if not found or os.environ["TODA_GLIBC"] != "true":
            self.skipTest(f"needs glibc and Debian's {name}")
        return found[0]

    def test_all_threads_follows_the_affinity_and_the_environment(self):
        self.assertEqual(self.numbers("threads", cores=CORES[:1]), [1])
        for text, expected in [("3", 3), ("5,2", 5), ("99999", 1024), ("0", 1), ("many", 1)]:
            self.assertEqual(self.numbers("threads", cores=CORES[:1], OMP_NUM_THREADS=text),
                             [expected])

    @needs_two_cores
    def test_openmp_s_variables_pin_nothing(self):
        self.assertEqual(self.numbers("threads", **BOUND), self.numbers("threads"))
        self.assertEqual(self.numbers("stack", **BOUND), [len(CORES)])

    @needs_two_cores
    def test_workers_spread_over_the_places_of_a_host_that_is_pinned(self):
        host = {"LD_PRELOAD": self.library("libgomp.so.1"), **BOUND}
        self.assertEqual(self.numbers("threads", **host), self.numbers("threads"))
        self.assertEqual(self.numbers("stack", **host), [len(CORES)])

    def test_a_caller_inside_a_parallel_region_gets_one_thread(self):
        host = {"LD_PRELOAD": self.library("libgomp.so.1"), "OMP_NUM_THREADS": "3"}
        self.assertEqual(self.numbers("threads", **host), [3])
        self.assertEqual(self.numbers("region", **host), [1])

    def test_callbacks_have_the_main_thread_s_stack(self):
        self.assertEqual(self.numbers("stack", 7 * MIB), [len(CORES)])
        if resource.getrlimit(resource.RLIMIT_STACK)[1] != resource.RLIM_INFINITY:
            self.skipTest("the limit on the stack cannot be raised")
        for limit in (24 * MIB + 1024, resource.RLIM_INFINITY):
            self.assertEqual(self.numbers("stack", 20 * MIB, stack=limit), [len(CORES)])

    def test_a_fault_in_a_callback_reaches_the_host_s_handler(self):
        self.assertEqual(launch("crash").returncode, 100 + signal.SIGSEGV)

    @needs_lapack
    def test_a_host_s_openblas_with_long_integers_is_left_alone(self):
        theirs = self.library("openblas64-pthread/libopenblas64.so.0")
        for is_fixed in (0, 1):
            self.assertEqual(self.numbers("modes", is_fixed, LD_PRELOAD=theirs),
                             self.numbers("modes", is_fixed))

    @needs_lapack
    @needs_two_cores
    def test_modes_have_the_same_bits_on_any_cores_and_loading_pins_nothing(self):
        for kind in ("pthread", "openmp"):
            folder = os.path.dirname(self.library(f"openblas-{kind}/libopenblas.so.0"))
            path = ":".join(filter(None, [folder, os.environ.get("LD_LIBRARY_PATH")]))
            for is_fixed in (0, 1):
                alone = self.numbers("modes", is_fixed, cores=CORES[:1], LD_LIBRARY_PATH=path)
                shared = self.numbers("modes", is_fixed, LD_LIBRARY_PATH=path, **BOUND)
                self.assertEqual(shared, [len(CORES)] * 2 + alone[2:])

    @needs_lapack
    @needs_two_cores
    def test_a_host_that_shares_our_openblas_keeps_its_threads(self):
        shared = self.numbers("blas", LD_PRELOAD=self.library("openblas-pthread/libopenblas.so.0"),
                              OPENBLAS_NUM_THREADS="2")
        self.assertEqual(shared, self.numbers("modes") + [2])
