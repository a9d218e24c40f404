"""Mixed runs on the CPUs and an OpenCL device, for which pocl stands in."""
import csv
import fcntl
import functools
import json
import os
import pathlib
import random
import shutil
import socket
import subprocess
import tempfile
import unittest
import unittest.mock

import harness
import samples

POISSON = harness.EXAMPLES / "sinexp.yaml"
PLATE = """
domain: {rectangle: [[0, 0], [1, 1]]}
equation: {type: biharmonic, source: manufactured}
boundary: {default: {value: manufactured, laplacian: manufactured}}
exact: sin(pi*x) * sin(pi*y) + x*y
"""
VARYING = """
domain: {rectangle: [[0, 0], [2, 1]]}
equation: {diffusion: 2 + sin(x*y), source: manufactured}
boundary: {default: {value: manufactured}}
exact: sin(x) * exp(y)
"""
SIZES = ("--subdomains", "4x4", "--neurons", 100, "--basis", "independent", "--method", "nn")
PRODUCTS = {"coarse_load", "coarse_extend", "coarse_restrict", "coarse_correct", "delta_flux",
            "delta_transpose", "delta_gram", "neumann_apply", "neumann_transpose"}
FACTORING = {"assemble", "qr_panel", "reduce_panel", "reduce_interface", "pack_operator"}
DEVICE = {"STARPU_OPENCL_ON_CPUS": 1, "STARPU_NOPENCL": 1, "STARPU_NCPU": 1}
NO_DEVICE = {"STARPU_NOPENCL": 0}


def setUpModule():
    with tempfile.TemporaryDirectory(prefix="ddelm-test-") as models:
        result = harness.run("info", "--json", env={**DEVICE, "STARPU_PERF_MODEL_DIR": models})
    if "no OpenCL device" in result.stdout or "without OpenCL" in result.stdout:
        raise unittest.SkipTest("no OpenCL device: install pocl-opencl-icd")


@functools.cache
def library(name, *packages):
    """Compiles a C file of this folder, to be preloaded."""
    if not shutil.which("cc"):
        raise unittest.SkipTest("no C compiler")
    folder = tempfile.mkdtemp(prefix="ddelm-test-")
    unittest.addModuleCleanup(shutil.rmtree, folder)
    flags = harness.output_of("pkg-config", "--cflags", *packages).split() if packages else []
    harness.output_of("cc", "-shared", "-fPIC", "-D_GNU_SOURCE", "-DCL_TARGET_OPENCL_VERSION=120",
                      *flags, pathlib.Path(__file__).with_name(f"{name}.c"), "-o",
                      f"{folder}/{name}.so", "-ldl")
    return f"{folder}/{name}.so"


def preloading(*libraries):
    asan = os.environ.get("ASAN_OPTIONS", "") + ":verify_asan_link_order=0"
    return {**DEVICE, "LD_PRELOAD": " ".join(libraries), "ASAN_OPTIONS": asan}


@functools.cache
def placement_library():
    major, minor, *_ = harness.report_of("info")["starpu"]["version"].split(".")
    return library("forced_placement", f"starpu-{major}.{minor}")


def placed(placement):
    """The variables that run all that can be on the "device", or about half of it if "mixed"."""
    return {**preloading(placement_library()), "PLACEMENT": placement}


class DeviceCase(harness.TestCase):
    def setUp(self):
        super().setUp()
        draw = random.Random(1).random
        rows = "".join(f"{draw()},{draw()}\n" for _ in range(300))
        self.points = self.write("points.csv", "x,y\n" + rows)

    def variables(self, env):
        """Calibrated models would rightly keep most tasks from pocl, so each test has new ones."""
        return {"STARPU_PERF_MODEL_DIR": self.folder / "models", **env}

    def solve(self, problem, *args, env, ranks=None):
        """The report, and u at the points."""
        output = self.folder / "u.csv"
        report = harness.solve(problem, *args, "--at", self.points, "-o", output,
                               env=self.variables(env), ranks=ranks)
        with output.open() as rows:
            return report, [float(row["u"]) for row in csv.DictReader(rows)]

    def assert_close(self, found, expected):
        self.assertEqual(len(found), len(expected))
        largest = max(map(abs, expected))
        for a, b in zip(found, expected):
            self.assertLessEqual(abs(a - b), 1e-9 * largest)

    def assert_mixed_run_agrees(self, problem, *args, env=None, ranks=None):
        _, expected = self.solve(problem, *args, env=NO_DEVICE)
        report, found = self.solve(problem, *args, env={**DEVICE, **(env or {})}, ranks=ranks)
        self.assertEqual([w for w in report["warnings"] if "OpenCL" in w], [])
        self.assertEqual(report["workers"]["opencl"], ranks or 1)
        self.assertGreater(report["tasks"]["opencl"], 0)
        self.assertGreater(report["tasks"]["cpu"], 0)
        self.assert_close(found, expected)

    def device_codelets(self, path, report):
        """The names of the tasks that a trace shows on devices."""
        events = json.loads(path.read_text())["traceEvents"]
        lanes = {(e["pid"], e["tid"]) for e in events
                 if e["name"] == "thread_name" and "opencl" in e["args"]["name"].lower()}
        tasks = [e for e in events if e["ph"] == "X" and (e["pid"], e["tid"]) in lanes]
        self.assertEqual(len(tasks), report["tasks"]["opencl"])
        return {task["name"] for task in tasks}


class Calibration(harness.TestCase):
    def test_a_process_waits_while_another_of_its_host_starts_starpu(self):
        env = harness.environment({"STARPU_PERF_MODEL_DIR": self.folder})
        with self.write(f"ddelm-{socket.gethostname()}.lock", "").open() as lock:
            fcntl.flock(lock, fcntl.LOCK_EX)
            process = subprocess.Popen(harness.command("info"), env=env, stdout=subprocess.DEVNULL)
            self.assertRaises(subprocess.TimeoutExpired, process.wait, 1)
            self.assertEqual(list(self.folder.glob("bus/*")), [])
        self.assertEqual(process.wait(60), 0)
        self.assertNotEqual(list(self.folder.glob("bus/*")), [])


class MixedRuns(DeviceCase):
    def test_devices_are_used_only_on_request(self):
        unset = {name: value for name, value in os.environ.items() if name not in DEVICE}
        with unittest.mock.patch.dict(os.environ, unset, clear=True):
            report, _ = self.solve(POISSON, *SIZES, env={})
        self.assertEqual((report["workers"]["opencl"], report["tasks"]["opencl"]), (0, 0))
        self.assertEqual(report["warnings"], [])

    def test_schedulers(self):
        for scheduler in ("lws", "eager", "dmda", "dmdas"):
            for ranks in (None, 2):
                with self.subTest(scheduler=scheduler, ranks=ranks):
                    shutil.rmtree(self.folder / "models", ignore_errors=True)
                    self.assert_mixed_run_agrees(POISSON, *SIZES, ranks=ranks,
                                                 env={"STARPU_SCHED": scheduler})

    def test_schemes_and_methods(self):
        for scheme in ("balanced", "paper"):
            for method in ("ddelm", "cs", "nn", "direct"):
                with self.subTest(scheme=scheme, method=method):
                    self.assert_mixed_run_agrees(
                        POISSON, "--subdomains", "3x3", "--neurons", 100, "--scheme", scheme,
                        "--method", method, "--tolerance", 1e-12, env=placed("mixed"))

    def test_plate(self):
        self.assert_mixed_run_agrees(self.write("plate.yaml", PLATE), "--subdomains", "3x3",
                                     "--neurons", 150, "--method", "nn", env=placed("device"))

    def test_a_solid(self):
        self.points = self.write("points.csv", "x,y,z\n0.2,0.9,0.1\n0.9,0.1,0.4\n0.3,0.3,0.3\n")
        self.assert_mixed_run_agrees(self.write("solid.yaml", samples.SOLID.text), "--size", 0.25,
                                     "--neurons", 100, "--method", "nn", env=placed("mixed"))

    def test_long_runs_of_shared_classes(self):
        self.assert_mixed_run_agrees(POISSON, "--subdomains", "24x24", "--neurons", 50,
                                     env=placed("device"))

    def test_several_panels(self):
        """The paper's scheme has a ridge at this size, and a second sweep."""
        for scheme, placement in (("balanced", "mixed"), ("paper", "device")):
            with self.subTest(scheme=scheme):
                self.assert_mixed_run_agrees(
                    POISSON, "--subdomains", "2x2", "--neurons", 530, "--weight-range", 4,
                    "--scheme", scheme, "--method", "nn", "--tolerance", 1e-12,
                    env=placed(placement))

    def test_two_ranks_with_all_on_their_devices(self):
        self.assert_mixed_run_agrees(POISSON, *SIZES, env=placed("device"), ranks=2)

    def test_an_overflow_is_refused_as_on_a_cpu(self):
        results = [harness.run("solve", POISSON, *SIZES, "--weight-range", 1e-200,
                               env=self.variables(env)) for env in (NO_DEVICE, placed("device"))]
        for result in results:
            self.assert_refused(result, "exactly singular or overflows")

    def test_refinement_with_varying_coefficients(self):
        self.assert_mixed_run_agrees(self.write("varying.yaml", VARYING), "--accuracy", 1e-11)

    def test_a_device_can_do_most_of_the_work(self):
        path = self.folder / "trace.json"
        sizes = ("--subdomains", "16x16", "--neurons", 144, "--basis", "independent")
        _, expected = self.solve(POISSON, *sizes, env=NO_DEVICE)
        report, found = self.solve(POISSON, *sizes, "--trace", path, env=placed("device"))
        self.assert_close(found, expected)
        self.assertEqual(self.device_codelets(path, report),
                         PRODUCTS | FACTORING | {"project_data", "recover", "evaluate"})
        self.assertGreaterEqual(report["work"]["device_flops"], 0.85 * report["work"]["flops"])

    def test_classes_share_their_launches(self):
        """Four times the classes make about as many groups, and so launches."""
        env = {**placed("device"), **preloading(library("faulty_opencl"), placement_library())}
        launches = []
        for subdomains in ("6x6", "12x12"):
            log = self.folder / f"{subdomains}.txt"
            self.solve(POISSON, "--subdomains", subdomains, "--neurons", 144, "--basis",
                       "independent", "--method", "direct", env={**env, "KERNEL_LOG": log})
            launches.append(log.read_text().split())
        self.assertIn("reflect", launches[0])
        self.assertLess(len(launches[1]), 2 * len(launches[0]))

    def test_models_are_kept_for_both_workers_without_the_skipped_tasks(self):
        """StarPU starts a model again if its times scatter, which would make this a timed test."""
        patient = {"STARPU_CALIBRATE_MINIMUM": 2, "STARPU_HISTORY_MAX_ERROR": 10**9}
        for _ in range(2):
            self.solve(POISSON, *SIZES, env={**DEVICE, **patient, "STARPU_SCHED": "dmda"})
        [path] = (self.folder / "models").glob("codelets/*/ddelm_delta_gram.*")
        model = path.read_text().lower()
        self.assertIn("model for cpu", model)
        self.assertIn("model for opencl", model)
        self.assertRegex(model, r"(?m)^ffffffff\s")


class BrokenDevices(DeviceCase):
    def preload(self, fault):
        """The variables that put faulty_opencl.c between the command and the device."""
        return {**preloading(library("faulty_opencl")), "FAULT": fault, "STARPU_SCHED": "dmda"}

    def assert_warns(self, report, fragment):
        self.assertEqual(sum(fragment in w for w in report["warnings"]), 1, report["warnings"])

    def assert_cpu_run(self, env, fragment):
        _, expected = self.solve(POISSON, *SIZES, env=NO_DEVICE)
        report, found = self.solve(POISSON, *SIZES, env={**DEVICE, **env})
        self.assert_warns(report, fragment)
        self.assertEqual(report["tasks"]["opencl"], 0)
        self.assertEqual(found, expected)

    def test_missing(self):
        (self.folder / "vendors").mkdir()
        self.assert_cpu_run({"OCL_ICD_VENDORS": self.folder / "vendors"}, "no OpenCL device")

    def test_single_precision(self):
        self.assert_cpu_run(self.preload("single"), "no double precision")

    def test_kernels_do_not_build(self):
        self.assert_cpu_run({"POCL_EXTRA_BUILD_FLAGS": "-Dsum=1"}, "do not build")

    def test_kernels_lose_digits(self):
        """One constant of tanh is cut to six digits."""
        self.assert_cpu_run(self.preload("imprecise"), "self-test")

    def test_a_kernel_of_the_factorization_does_nothing(self):
        for kernel in ("add_ridge", "make_reflectors", "reflect", "add_product", "divide",
                       "cholesky", "set_entries"):
            with self.subTest(kernel=kernel):
                report = harness.report_of("info", env=self.variables(self.preload(kernel)))
                self.assert_warns(report, "its factorizations differ")

    def test_too_small(self):
        _, expected = self.solve(POISSON, *SIZES, env=NO_DEVICE)
        limited = {**DEVICE, "STARPU_LIMIT_OPENCL_MEM": 1}
        for env, ranks in ((self.preload("small"), None), (limited, None), (limited, 2)):
            with self.subTest(env=env, ranks=ranks):
                report, found = self.solve(POISSON, *SIZES, env=env, ranks=ranks)
                self.assert_warns(report, "too small")
                self.assert_close(found, expected)

    def test_an_error_in_a_task_ends_the_solve(self):
        for fault, step in (("launch", "launching a kernel"), ("kernel", "running a kernel")):
            for ranks in (None, 2):
                with self.subTest(fault=fault, ranks=ranks):
                    result = harness.run("solve", POISSON, *SIZES, ranks=ranks,
                                         env=self.variables(self.preload(fault)))
                    self.assert_refused(result, step, "STARPU_NOPENCL=0", status=1)


if __name__ == "__main__":
    unittest.main()
