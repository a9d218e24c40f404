"""Settings and files on which StarPU itself would abort."""
import pathlib
import re
import resource

from harness import DDELM, EXAMPLES, TestCase, output_of, run

SOLVE = ("solve", EXAMPLES / "sinexp.yaml", "--subdomains", 2, "--neurons", 64)


def names_known_to_starpu():
    """Whatever looks like a variable in the libraries that ddelm loads."""
    library = pathlib.Path(DDELM).parent / ".libs/libddelm.so"
    paths = re.findall(r"=> (\S*libstarpu\S*)", output_of("ldd", library))
    return {name.decode() for path in paths
            for name in re.findall(rb"(STARPU_[A-Z0-9_]+)\0", pathlib.Path(path).read_bytes())}


class Variables(TestCase):
    def test_no_variable_with_a_word_or_a_missing_path_for_its_value_aborts(self):
        # All are set at once, and each that is refused is dropped, until the solve runs.
        env = names_known_to_starpu()
        refused = set()
        for value in ("x", "no/such/path"):
            env = dict.fromkeys(env, value)
            while (result := run(*SOLVE, env=env, cwd=self.folder)).returncode == 2:
                name = result.stderr.split(":")[0]
                refused.add(name)
                del env[name]
            self.assertEqual(result.returncode, 0, result.stderr)
        self.assertLess({"STARPU_SILENT", "STARPU_CALIBRATE", "STARPU_WORKERS_CPUID"}, refused)
        result = run(*SOLVE, env=env, cwd=self.folder, ranks=2)
        self.assertEqual(result.returncode, 0, result.stderr)

    def test_a_refusal_names_the_variable_and_its_value(self):
        for name, value in (("SILENT", "true"), ("CALIBRATE", "-1"), ("NCPU", 2**32),
                            ("SCHED_BETA", "1,5"), ("WORKERS_CPUID", ""), ("WORKERS_CPUID", "0;1"),
                            ("WORKERS_OPENCLID", "first"), ("NTHREADS_PER_CORE", 0),
                            ("NTHREADS_PER_CORE", 99), ("LIMIT_OPENCL_0_MEM", "1G"),
                            ("WORKER_STATS_FILE", "no/folder"), ("BUS_STATS_FILE", ".")):
            self.assert_refused(run(*SOLVE, env={f"STARPU_{name}": value}, cwd=self.folder),
                                f"STARPU_{name}: ", f"'{value}'")

    def test_good_values_and_the_names_of_others_pass(self):
        env = {"STARPU_SILENT": 1, "STARPU_CALIBRATE": "", "STARPU_SCHED_BETA": "1.5",
               "STARPU_WORKERS_CPUID": "0-1, 0", "STARPU_NTHREADS_PER_CORE": 1,
               "STARPU_PROFILING": 1, "STARPU_WORKER_STATS": 1, "STARPU_WORKER_STATS_FILE": "stats",
               "STARPU_ROOT": "/opt/starpu", "STARPU_VERSION": "1.4.x"}
        result = run(*SOLVE, env=env, cwd=self.folder)
        self.assertEqual(result.returncode, 0, result.stderr)
        self.assertIn("CPU 0", (self.folder / "stats").read_text())


class Models(TestCase):
    def solve(self, **popen):
        return run(*SOLVE, env={"XDG_CACHE_HOME": self.folder, "STARPU_SCHED": "dmda"}, **popen)

    def assert_solves(self):
        result = self.solve()
        self.assertEqual((result.returncode, result.stderr), (0, ""))

    def files(self, pattern):
        found = sorted((self.folder / ".starpu/sampling").glob(pattern))
        self.assertNotEqual(found, [])
        return found

    def test_files_that_a_full_disk_has_cut_short_are_made_again(self):
        self.assert_solves()
        for pattern in ("bus/*.config", "bus/*.affinity", "bus/*.latency", "bus/*.bandwidth",
                        "codelets/*/ddelm_*"):
            for share, whole_lines in ((0, False), (0.5, False), (0.5, True), (0.9, True)):
                with self.subTest(pattern=pattern, share=share, whole_lines=whole_lines):
                    for path in self.files(pattern):
                        text = path.read_text()
                        text = text[:int(share * len(text))]
                        path.write_text(text[:text.rfind("\n") + 1] if whole_lines else text)
                    self.assert_solves()

    def test_whole_files_are_kept(self):
        self.assert_solves()
        kept = self.files("bus/*.latency") + self.files("codelets/*/ddelm_*")
        written = [path.stat().st_mtime_ns for path in kept]
        self.assertEqual(run("info", env={"XDG_CACHE_HOME": self.folder}).returncode, 0)
        self.assertEqual([path.stat().st_mtime_ns for path in kept], written)

    def test_a_run_without_room_spoils_no_later_one(self):
        for size in (0, 100, 1000, 5000):
            with self.subTest(size=size):
                self.setUp()
                result = self.solve(preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE,
                                                                          (size, size)))
                if result.returncode != 0:
                    self.assert_refused(result, "make room", status=1)
                self.assert_solves()
