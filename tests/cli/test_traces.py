"""Traces of real runs, read by a JSON parser and by pj_dump."""
import collections
import json
import shutil
import subprocess
import unittest

from harness import EXAMPLES, TestCase, report_of, solve

SINEXP = EXAMPLES / "sinexp.yaml"
OPTIONS = ["--subdomains", "16x16", "--basis", "independent", "--neurons", 64, "--points", 14,
           "--method", "nn"]


class Traces(TestCase):
    def traced(self, *options, **kw):
        """The report, and the tasks by their numbers."""
        self.path = self.folder / "trace.json"
        report = solve(SINEXP, *options, "--trace", self.path, **kw)
        events = json.loads(self.path.read_text())["traceEvents"]
        return report, {e["args"]["id"]: e for e in events if e["ph"] == "X"}

    @staticmethod
    def ancestors(tasks, task):
        """Those in the task's own iteration."""
        found, waiting, iteration = {}, [task], task["args"]["iteration"]
        while waiting:
            for number in waiting.pop()["args"]["after"]:
                earlier = tasks[number]
                if number not in found and earlier["args"]["iteration"] == iteration:
                    found[number] = earlier
                    waiting.append(earlier)
        return [earlier["name"] for earlier in found.values()]

    def test_every_task_of_every_rank_is_on_one_clock(self):
        report, tasks = self.traced(*OPTIONS, ranks=3)
        self.assertEqual(len(tasks), report["tasks"]["cpu"])
        self.assertEqual({task["pid"] for task in tasks.values()}, {0, 1, 2})
        across = 0
        for task in tasks.values():
            for earlier in map(tasks.get, task["args"]["after"]):
                self.assertLessEqual(earlier["ts"] + earlier["dur"], task["ts"] + 0.01)
                across += earlier["pid"] != task["pid"]
        self.assertGreater(across, report["iterations"])
        self.assertEqual(report_of("trace", self.path)["iterations"], report["iterations"])

    @unittest.skipUnless(shutil.which("pj_dump"), "needs pajeng")
    def test_pj_dump_finds_the_same_tasks(self):
        paje = self.folder / "trace.paje"
        _, tasks = self.traced(*OPTIONS, "--trace", paje, ranks=2)
        dump = subprocess.run(["pj_dump", paje], check=True, capture_output=True, text=True).stdout
        states = [line.split(", ")[-1] for line in dump.splitlines() if line.startswith("State")]
        self.assertEqual(collections.Counter(states),
                         collections.Counter(task["name"] for task in tasks.values()))

    def coarse_solves_before(self, tasks, name):
        return {self.ancestors(tasks, task).count("coarse_solve") for task in tasks.values()
                if task["name"] == name and task["args"]["iteration"] == 3}

    def test_the_delta_products_do_not_wait_for_their_coarse_solve(self):
        _, tasks = self.traced(*OPTIONS)
        for name, solves in (("delta_flux", 0), ("delta_gram", 0), ("delta_transpose", 1),
                             ("cg_update", 2)):
            self.assertEqual(self.coarse_solves_before(tasks, name), {solves}, name)

    def test_without_overlap_they_do_and_the_bits_are_the_same(self):
        report, tasks = self.traced(*OPTIONS, "--no-overlap")
        for name, solves in (("delta_flux", 1), ("delta_gram", 1), ("delta_transpose", 2)):
            self.assertEqual(self.coarse_solves_before(tasks, name), {solves}, name)
        self.assertEqual(report_of("trace", self.path)["coarse_overlap"], 0)
        self.assertEqual(report["error"], solve(SINEXP, *OPTIONS)["error"])

    def test_a_factorization_waits_for_its_own_assembly_alone(self):
        _, tasks = self.traced(*OPTIONS)
        reductions = [task for task in tasks.values() if task["name"] == "reduce_interface"]
        self.assertGreater(len(reductions), 1)
        for task in reductions:
            self.assertEqual(sorted(self.ancestors(tasks, task)),
                             ["assemble", "qr_panel", "reduce_panel"])

    def test_a_large_qr_is_many_tasks(self):
        _, tasks = self.traced("--subdomains", 1, "--neurons", 1024)
        self.assertEqual(sum(task["name"] == "qr_update" for task in tasks.values()), 3 + 2 + 1)

    def test_every_codelet_has_a_performance_model(self):
        models = self.folder / "models"
        _, tasks = self.traced(*OPTIONS,
                               env={"STARPU_SCHED": "dmda", "STARPU_PERF_MODEL_DIR": models})
        saved = {path.name.split(".")[0] for path in models.glob("codelets/*/*")}
        self.assertGreater(len(saved), 10)
        self.assertLessEqual({"ddelm_" + task["name"] for task in tasks.values()}, saved)
