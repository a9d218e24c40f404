"""Runs the ddelm command, which the environment variable DDELM names, as a user would."""
import json
import os
import pathlib
import subprocess
import tempfile
import unittest

EXAMPLES = pathlib.Path(__file__).resolve().parents[2] / "examples"
if "DDELM" not in os.environ:
    raise SystemExit("Set DDELM to the path of the ddelm command, or run 'make check'.")
DDELM = os.path.abspath(os.environ["DDELM"])


def command(*args, ranks=None):
    launcher = ["mpirun", "--oversubscribe", "-n", str(ranks)] if ranks else []
    return [*launcher, DDELM, *map(str, args)]


def environment(env=None):
    """This process's variables. Timeouts stand in for StarPU's watchdog, which delays each exit by
    a second."""
    return {
        **{name: value for name, value in os.environ.items() if "STARPU_WATCHDOG" not in name},
        # After a status other than 0, mpirun would wait a second for ranks that have ended.
        "OMPI_MCA_odls_base_sigkill_timeout": "0",
        "OMPI_ALLOW_RUN_AS_ROOT": "1",
        "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1",
        **{name: str(value) for name, value in (env or {}).items()},
    }


def run(*args, env=None, ranks=None, timeout=120, **popen):
    """The finished process, with its output as text. `env` adds variables."""
    streams = {"stdin": subprocess.DEVNULL, "stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen(command(*args, ranks=ranks), env=environment(env), encoding="utf-8",
                          **{**streams, **popen}) as process:
        try:
            stdout, stderr = process.communicate(timeout=timeout)
        except subprocess.TimeoutExpired:
            # Killed outright, mpirun would leave its ranks running.
            process.terminate()
            try:
                process.wait(10)
            finally:
                process.kill()
            raise
    return subprocess.CompletedProcess(process.args, process.returncode, stdout, stderr)


def report_of(*args, **kw):
    """The --json report of a command that must succeed."""
    result = run(*args, "--json", **kw)
    if result.returncode != 0:
        raise AssertionError(f"status {result.returncode} from {result.args}:\n{result.stderr}")
    return json.loads(result.stdout)


def output_of(*words, env=None, cwd=None):
    """What another program, which must succeed, prints."""
    done = subprocess.run(list(map(str, words)), env=environment(env), cwd=cwd, encoding="utf-8",
                          stdin=subprocess.DEVNULL, capture_output=True, timeout=300)
    if done.returncode != 0:
        raise AssertionError(f"status {done.returncode} from {done.args}:\n{done.stderr}")
    return done.stdout


def solve(problem_path, *args, **kw):
    return report_of("solve", problem_path, *args, **kw)


class TestCase(unittest.TestCase):
    """Gives each test an empty folder."""

    def setUp(self):
        temporary = tempfile.TemporaryDirectory(prefix="ddelm-test-")
        self.addCleanup(temporary.cleanup)
        self.folder = pathlib.Path(temporary.name)

    def write(self, name, text):
        """Creates a file in the folder from text or bytes, and returns its path."""
        path = self.folder / name
        path.write_bytes(text if isinstance(text, bytes) else text.encode())
        return path

    def assert_refused(self, result, *fragments, status=2):
        self.assertEqual(result.returncode, status, result.stderr)
        self.assertEqual(result.stdout, "")
        for fragment in fragments:
            self.assertIn(str(fragment), result.stderr)
