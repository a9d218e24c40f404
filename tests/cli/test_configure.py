"""`configure` beside a second SuiteSparse, which the test makes up."""
import subprocess

from harness import EXAMPLES, TestCase, environment, output_of

ROOT = EXAMPLES.parent


class SecondSuiteSparse(TestCase):
    def setUp(self):
        super().setUp()
        if (ROOT / "config.status").exists():
            self.skipTest("the source folder is configured in place")
        for name in ("other/suitesparse", "build"):
            (self.folder / name).mkdir(parents=True)
        self.other = self.folder / "other"
        self.write("other/suitesparse/cholmod.h",
                   "#define CHOLMOD_VERSION 99000\nint cholmod_version(int *);\n")
        source = self.write("version.c", "int cholmod_version(int *parts) { return 99000; }\n")
        output_of("cc", "-shared", "-fPIC", source, "-o", self.other / "libcholmod.so")

    def configure(self, *words):
        return subprocess.run([ROOT / "configure", "PYTHON=python3", *words], env=environment(),
                              cwd=self.folder / "build", stdin=subprocess.DEVNULL,
                              capture_output=True, text=True, timeout=300)

    def test_the_header_is_that_of_the_library_that_pkg_config_names(self):
        self.write("other/CHOLMOD.pc", "Name: CHOLMOD\nDescription: other\nVersion: 99\n"
                   f"Cflags: -I{self.other}/suitesparse\nLibs: -L{self.other} -lcholmod\n")
        path = f"{self.other}:{environment().get('PKG_CONFIG_PATH', '')}"
        done = self.configure(f"PKG_CONFIG_PATH={path}")
        self.assertEqual(done.returncode, 0, done.stderr)
        build = self.folder / "build"
        flags = output_of("make", "-s", "--no-print-directory", "print-compile-flags",
                          cwd=build).split()
        users = [path for path in ROOT.glob("src/*/*.[ch]") if "cholmod.h>" in path.read_text()]
        headers = output_of("cc", "-M", *flags, *users, cwd=build).split()
        self.assertEqual({path for path in headers if path.endswith("/cholmod.h")},
                         {f"{self.other}/suitesparse/cholmod.h"})

    def test_a_library_without_its_header_is_refused(self):
        done = self.configure(f"LDFLAGS=-L{self.other}")
        self.assertNotEqual(done.returncode, 0)
        self.assertIn("two versions of SuiteSparse", done.stderr)
