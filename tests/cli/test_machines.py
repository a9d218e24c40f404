"""What differs between users' machines: vector instructions, builds of OpenBLAS and launchers."""
import json
import os
import pathlib
import platform
import unittest

from harness import EXAMPLES, TestCase, report_of, run, solve

SINEXP = EXAMPLES / "sinexp.yaml"
CAP = "DDELM_VECTOR_INSTRUCTIONS"


def levels_of_cpu():
    """The cap's values that this CPU can follow, with their names in `ddelm info`."""
    flags = set(pathlib.Path("/proc/cpuinfo").read_text().split())
    count = 1 if not {"avx2", "fma"} <= flags else 3 if "avx512f" in flags else 2
    return dict([("sse2", "SSE2"), ("avx2", "AVX2"), ("avx512", "AVX-512")][:count])


@unittest.skipUnless(platform.machine() == "x86_64", "the levels are those of x86-64")
class VectorLevels(TestCase):
    def test_the_cap_lowers_the_level_and_never_raises_it(self):
        levels = levels_of_cpu()
        best = list(levels.values())[-1]
        for cap in ("sse2", "avx2", "avx512", ""):
            self.assertEqual(report_of("info", env={CAP: cap})["vector_instructions"],
                             levels.get(cap, best))

    def test_openblas_follows_unless_its_own_variable_is_set(self):
        usual = report_of("info", env={CAP: ""})["blas"]
        for cap, core in (("sse2", "Prescott"), ("avx2", "Haswell")):
            blas = report_of("info", env={CAP: cap})["blas"]
            if "OPENBLAS_CORETYPE" in os.environ or "DYNAMIC_ARCH" not in usual:
                self.assertEqual(blas, usual)
            elif cap in levels_of_cpu():
                self.assertIn(core, blas)

    def test_each_level_runs_other_code_to_the_same_accuracy(self):
        errors = [solve(SINEXP, env={CAP: cap})["error"]["l2"] for cap in levels_of_cpu()]
        self.assertLess(max(errors), 1e-9)
        self.assertEqual(len(set(errors)), len(errors))

    def test_an_unknown_level_is_refused(self):
        for words in (["info"], ["check", SINEXP], ["solve", SINEXP]):
            self.assert_refused(run(*words, env={CAP: "avx3"}), f"{CAP}: 'avx3'", "avx2")


class BlasBuilds(TestCase):
    """Debian installs its three builds side by side."""

    def using(self, build, **env):
        folder = pathlib.Path(f"/usr/lib/{platform.machine()}-linux-gnu/openblas-{build}")
        if not (folder / "libopenblas.so.0").exists():
            self.skipTest(f"install libopenblas0-{build}")
        path = filter(None, [str(folder), os.environ.get("LD_LIBRARY_PATH")])
        return {"LD_LIBRARY_PATH": ":".join(path), **env}

    def assert_solves(self, env):
        """Below AVX-512 the products are OpenBLAS's, and these are large enough for its threads."""
        for solver in ("fronts", "cholmod"):
            report = solve(SINEXP, "--subdomains", 4, "--neurons", 400, "--basis", "independent",
                           "--method", "direct", "--sparse-solver", solver,
                           env={CAP: "avx2", **env}, timeout=60)
            self.assertLess(report["error"]["l2"], 1e-9)
        return report

    def test_the_threaded_builds_serve_several_workers(self):
        for build in ("pthread", "openmp"):
            env = self.using(build, STARPU_NCPU=2, OMP_NUM_THREADS=4)
            self.assertEqual("USE_OPENMP" in report_of("info", env=env)["blas"], build == "openmp")
            self.assertEqual(self.assert_solves(env)["workers"]["cpu"], 2)

    def test_the_serial_build_gets_one_worker(self):
        env = self.using("serial")
        report = self.assert_solves(env)
        self.assertEqual(report["workers"]["cpu"], 1)
        if report_of("info", env=self.using("pthread"))["workers"]["cpu"] > 1:
            self.assertIn("libopenblas0-pthread", report["warnings"][0])
        self.assert_refused(run("solve", SINEXP, env={**env, "STARPU_NCPU": 2}), "STARPU_NCPU: ",
                            "serial build")


class Launchers(TestCase):
    def warnings(self, env, ranks=None):
        result = run("solve", SINEXP, "--json", env=env, ranks=ranks)
        self.assertEqual(result.returncode, 0, result.stderr)
        found = [text for text in json.loads(result.stdout)["warnings"] if "not join" in text]
        for text in found:
            self.assertIn(text, result.stderr)
        return found

    def test_copies_that_mpi_did_not_join_say_so(self):
        for name, remedy in (("SLURM_STEP_NUM_TASKS", "--mpi=pmix"), ("PMI_SIZE", "mpirun")):
            (warning,) = self.warnings({name: 3})
            for part in ("3 processes", name, "same files", remedy):
                self.assertIn(part, warning)

    def test_a_batch_script_and_a_single_task_are_no_copies(self):
        self.assertEqual(self.warnings({"SLURM_NTASKS": 3}), [])
        self.assertEqual(self.warnings({"SLURM_STEP_NUM_TASKS": 1}), [])

    def test_the_nearest_launcher_counts(self):
        for ranks in (1, 2):
            self.assertEqual(self.warnings({"SLURM_STEP_NUM_TASKS": 3}, ranks), [])
