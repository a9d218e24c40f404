"""Traces of real runs, read by a JSON parser and by pj_dump, and set against StarPU's counts."""
import collections
import json
import pathlib
import re
import shutil
import struct
import subprocess
import unittest
import xml.etree.ElementTree as ElementTree

from harness import EXAMPLES, TestCase, report_of, run, solve

SINEXP = EXAMPLES / "sinexp.yaml"
FORMAT_1 = pathlib.Path(__file__).parent / "fixtures" / "format1-trace.json"
OPTIONS = ["--subdomains", "16x16", "--basis", "independent", "--neurons", 64, "--points", 14,
           "--method", "nn"]


def events_of(path, phase):
    return [e for e in json.loads(path.read_text())["traceEvents"] if e["ph"] == phase]


def nodes_of(path):
    """The tasks, messages and transfers by their numbers, each with its `dur`."""
    return {**{e["args"]["id"]: e for e in events_of(path, "X")},
            **{e["id"]: {**e, "dur": e["args"]["dur"]} for e in events_of(path, "b")
               if e["cat"] == "copy"}}


class Traces(TestCase):
    def traced(self, *options, **kw):
        """The report, and the tasks by their numbers."""
        self.path = self.folder / "trace.json"
        report = solve(SINEXP, *options, "--trace", self.path, **kw)
        return report, {e["args"]["id"]: e for e in events_of(self.path, "X")}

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

    def starpu_says(self, env, **kw):
        self.path = self.folder / "trace.json"
        result = run("solve", SINEXP, *OPTIONS, "--trace", self.path,
                     env={"STARPU_SILENT": 0, **env}, **kw)
        self.assertEqual(result.returncode, 0, result.stderr)
        return result.stderr

    def assert_is_causal(self, nodes, summary):
        for node in nodes.values():
            for earlier in map(nodes.get, node["args"]["after"] + node["args"]["copies"]):
                self.assertLessEqual(earlier["ts"] + earlier["dur"], node["ts"] + 0.01)
        self.assertLessEqual(summary["critical_path"], summary["makespan"])
        self.assertAlmostEqual(sum(summary["idle"].values()), summary["idle_fraction"], 9)

    def test_messages_agree_with_starpu(self):
        said = self.starpu_says({"STARPU_COMM_STATS": 1, "STARPU_MPI_STATS": 1}, ranks=3)
        theirs = {(int(sender), int(receiver)): int(size) for sender, receiver, size
                  in re.findall(r"\[starpu_comm_stats\]\[(\d):(\d)\]\s+(\d+)", said)}
        nodes, ours = nodes_of(self.path), collections.Counter()
        for node in nodes.values():
            if node["name"] == "message":
                ours[node["args"]["from"], node["pid"]] += node["args"]["bytes"]
        self.assertEqual(ours, theirs)
        summary = report_of("trace", self.path, "--workers", 2)
        self.assertEqual(summary["messages"]["bytes"], sum(theirs.values()))
        self.assertGreater(summary["messages"]["critical_seconds"], 0)
        self.assertGreater(summary["idle"]["messages"], 0)
        self.assertGreaterEqual(summary["predicted_limit"], summary["critical_path"])
        self.assert_is_causal(nodes, summary)

    def test_transfers_agree_with_starpu(self):
        device = {"STARPU_OPENCL_ON_CPUS": 1, "STARPU_NOPENCL": 1, "STARPU_NCPU": 1,
                  "STARPU_SCHED": "eager", "STARPU_BUS_STATS": 1, "STARPU_PROFILING": 1}
        said = self.starpu_says(device)
        summary, nodes = report_of("trace", self.path), nodes_of(self.path)
        if not any(codelet["opencl"]["count"] for codelet in summary["codelets"].values()):
            self.skipTest("no task ran on a device")
        buses = re.findall(r"transfers : (\d+) - avg ([\d.]+) MB", said)
        count = sum(int(transfers) for transfers, _ in buses)
        self.assertEqual(summary["transfers"]["count"], count)
        self.assertAlmostEqual(summary["transfers"]["bytes"] / 2**20, delta=1e-4 * count,
                               second=sum(int(n) * float(mean) for n, mean in buses))
        self.assert_is_causal(nodes, summary)
        names = [worker["name"].split()[0] for worker in summary["workers"]]
        served = {(nodes[copy]["name"], names[node["tid"]]) for node in nodes.values()
                  if node["ph"] == "X" for copy in node["args"]["copies"]}
        self.assertIn(("from_device", "CPU"), served)
        self.assertLessEqual(served, {("from_device", "CPU"), ("to_device", "OpenCL")})

    def test_a_refinement_has_its_rounds_flops_and_waits(self):
        path = self.folder / "trace.json"
        report = solve(EXAMPLES / "peak.yaml", "--trace", path, env={"STARPU_NCPU": 1})
        summary, nodes = report_of("trace", path, "--workers", 1), nodes_of(path)
        flops = sum(1e9 * c["cpu"]["gflops"] * c["seconds"] for c in summary["codelets"].values())
        self.assertAlmostEqual(flops / report["work"]["flops"], 1, 5)
        phases = summary["phases"]
        self.assertGreater(phases[-1]["round"], 0)
        for name in ["factor", "iterate", "estimate"]:
            self.assertAlmostEqual(sum(p["end"] - p["start"] for p in phases if p["name"] == name),
                                   report["seconds"][name], 5)
        waits = [e for e in events_of(path, "b") if e["name"] == "result"]
        self.assertGreater(len(waits), report["iterations"])
        for wait in waits:
            awaited = nodes[wait["args"]["task"]]
            self.assertEqual(awaited["name"], "cg_monitor")
            self.assertLess(awaited["ts"], wait["ts"] + wait["args"]["dur"])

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


class Questions(TestCase):
    def test_format_1_gives_what_it_gave(self):
        def check(then, now):
            if isinstance(then, (dict, list)):
                for key in then if isinstance(then, dict) else range(len(then)):
                    check(then[key], now[key])
            else:
                self.assertAlmostEqual(then, now, 12)
        summary = report_of("trace", FORMAT_1, "--workers", 2)
        check(json.loads(FORMAT_1.with_name("format1-trace-summary.json").read_text()), summary)
        self.assertIsNone(summary["messages"]["bytes"])
        self.assertAlmostEqual(sum(summary["idle"].values()), summary["idle_fraction"], 9)

    def test_a_window_has_the_tasks_that_reach_into_it(self):
        tasks = events_of(FORMAT_1, "X")
        start, end = (sorted(task["ts"] for task in tasks)[i] + 0.0005 for i in (100, 400))
        inside = [min(end, t["ts"] + t["dur"]) - max(start, t["ts"]) for t in tasks
                  if t["ts"] < end and t["ts"] + t["dur"] > start]
        for window in [f"{start / 1e6},{end / 1e6}", f"{start / 1e3}ms,{end}us"]:
            summary = report_of("trace", FORMAT_1, "--window", window)
            self.assertEqual(summary["tasks"], len(inside))
            self.assertAlmostEqual(summary["makespan"], (end - start) / 1e6, 12)
            self.assertAlmostEqual(sum(w["busy"] for w in summary["workers"]), sum(inside) / 1e6, 9)

    def test_two_traces_are_compared_and_drawn(self):
        slower = json.loads(FORMAT_1.read_text())
        for event in slower["traceEvents"]:
            event.update({key: 2 * event[key] for key in ["ts", "dur"] if key in event})
        other = self.write("slower.json", json.dumps(slower))
        both = report_of("trace", FORMAT_1, other, "-o", "c.svg", "-o", "c.png", cwd=self.folder)
        self.assertEqual(both["traces"], [report_of("trace", path) for path in [FORMAT_1, other]])
        for ratio in [both["ratio"]["makespan"], *both["ratio"]["codelets"].values()]:
            self.assertAlmostEqual(ratio, 2, 6)
        self.assertRegex(run("trace", FORMAT_1, other).stdout, r"\nmakespan .* 2\.00\n")
        chart = ElementTree.parse(self.folder / "c.svg").getroot()
        self.assertIn("B: Whole run", chart.itertext())
        self.assertEqual(struct.unpack_from(">8s8xII", (self.folder / "c.png").read_bytes()),
                         (b"\x89PNG\r\n\x1a\n", 2 * int(chart.get("width")),
                          2 * int(chart.get("height"))))

    def test_bad_questions_are_refused(self):
        cut = self.write("cut.json", FORMAT_1.read_bytes()[:5000])
        for words, complaint in [
            *((["--window", text], "not two times")
              for text in ["1", "1,", ",1", "a,b", "0,1,2", "0,1h", "nan,1"]),
            *((["--window", text], "before its end") for text in ["2,1", "1,1", "-1,1"]),
            (["--window", "100,200"], "misses the run"),
            *((["--workers", text], "whole number from 1")
              for text in ["0", "-2", "1.5", "two", "99999999999999999999"]),
            ([cut], "ends too early"),
            ([FORMAT_1, FORMAT_1], "two to compare"),
            ([cut, "-o", cut], "overwrite an input"),
        ]:
            self.assert_refused(run("trace", FORMAT_1, *words, "-o", self.folder / "c.png"),
                                complaint)
        self.assertEqual(list(self.folder.iterdir()), [cut])
