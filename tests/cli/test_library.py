"""The C examples, and the library inside a program that runs MPI itself."""
import pathlib
import re
import subprocess

from harness import DDELM, TestCase, environment

BUILD = pathlib.Path(DDELM).parent


class Library(TestCase):
    def output_of(self, program, ranks=None):
        launcher = ["mpirun", "--oversubscribe", "-n", str(ranks)] if ranks else []
        env = environment({"OMPI_MCA_mpi_yield_when_idle": 1})
        done = subprocess.run([*launcher, BUILD / program], env=env, cwd=self.folder,
                              stdin=subprocess.DEVNULL, capture_output=True, text=True, timeout=120)
        self.assertEqual(done.returncode, 0, done.stdout + done.stderr)
        return done.stdout

    def test_the_first_example_gives_the_value_of_the_fourier_series(self):
        self.assertAlmostEqual(float(self.output_of("examples/first").split("=")[1]), 0.07367135,
                               delta=2e-7)

    def test_an_operator_with_a_c_function_is_solved_on_one_rank_and_on_two(self):
        for ranks in (None, 2):
            errors = re.findall(r"error (\S+)", self.output_of("examples/anisotropic", ranks))
            self.assertEqual(len(errors), ranks or 1)
            for error in errors:
                self.assertLess(float(error), 1e-10)

    def test_heaters_at_mirrored_places_read_nearly_alike(self):
        readings = re.findall(r"reads (\S+)", self.output_of("examples/many_sources"))
        far_left, left, right, far_right = map(float, readings)
        self.assertTrue(0 < far_right < far_left < right < left < 1.2 * right)

    def test_the_hosts_mpi_and_starpu_are_shared_on_two_ranks(self):
        if not (BUILD / "tests/unit/test_api_hosting").exists():
            self.skipTest("the unit tests are not built")
        output = self.output_of("tests/unit/test_api_hosting", 2)
        self.assertEqual(output.count("OK ] the_hosts_starpu_is_used_and_left_running"), 2)
