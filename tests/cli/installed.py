"""An installed ddelm, which pkg-config finds. `make installcheck` runs these tests."""
import functools
import os
import pathlib
import re
import shlex
import subprocess

import harness
from harness import output_of, run, solve

SHARE = pathlib.Path(harness.DDELM).parents[1] / "share"


@functools.cache
def folder_of(variable):
    return pathlib.Path(output_of("pkg-config", f"--variable={variable}", "ddelm").strip())


class Installed(harness.TestCase):
    def test_an_example_solves_and_is_drawn(self):
        problem = folder_of("examplesdir") / "sinexp.yaml"
        self.assertLess(solve(problem, "-o", self.folder / "u.png")["error"]["l2"], 1e-8)
        self.assertEqual((self.folder / "u.png").read_bytes()[1:4], b"PNG")

    def test_all_examples_and_pages_are_there(self):
        for pattern in ["**/*.yaml", "*.geo", "*.c", "*.sh"]:
            self.assertCountEqual(*([path.name for path in folder.glob(pattern)]
                                    for folder in [harness.EXAMPLES, folder_of("examplesdir")]))
        self.assertTrue(os.access(folder_of("examplesdir") / "schedulers.sh", os.X_OK))
        self.assertTrue((SHARE / "doc" / "ddelm" / "docs" / "command.md").exists())

    def test_a_program_builds_with_pkg_config_alone(self):
        flags = shlex.split(output_of("pkg-config", "--cflags", "--libs", "ddelm"))
        for compiler in [["cc"], ["c++", "-x", "c++"]]:
            output_of(*compiler, folder_of("examplesdir") / "first.c", *flags, "-o", "first",
                      cwd=self.folder)
            # From the Fourier series of this problem's solution.
            self.assertAlmostEqual(float(output_of(self.folder / "first").split("=")[1]),
                                   0.07367135, delta=3e-7)

    def test_the_library_has_a_soname_and_exports_just_its_header(self):
        library = folder_of("libdir") / "libddelm.so"
        self.assertRegex(output_of("objdump", "-p", library), r"SONAME +libddelm\.so\.0\n")
        header = output_of("cc", "-E", folder_of("includedir") / "ddelm.h")
        self.assertEqual(set(output_of("nm", "-D", "--defined-only", "-j", library).split()),
                         set(re.findall(r"\b(ddelm_\w+)\((?!\*)", header)))

    def test_the_man_page_has_every_option(self):
        page = subprocess.run(["groff", "-man", "-ww", "-Tascii", "-P-cbou",
                               SHARE / "man" / "man1" / "ddelm.1"], capture_output=True, text=True)
        self.assertEqual((page.returncode, page.stderr), (0, ""))
        for command in ["solve", "check", "eval", "trace", "info"]:
            self.assertIn(f"ddelm {command} ", page.stdout)
            for option in re.findall(r"--[a-z-]+", run(command, "--help").stdout):
                self.assertIn(option, page.stdout)

    def test_the_shell_completes_commands_options_values_and_files(self):
        for name in ["my plate.yaml", "u.ddelm"]:
            self.write(name, "")
        script = """source "$0"; COMP_WORDS=("$@"); COMP_CWORD=$(($# - 1)); _ddelm
                    printf '%s\\n' "${COMPREPLY[@]}" """
        for words, expected in [
            (["ev"], "eval"), (["solve", "--ne"], "--neurons"), (["eval", "--ne"], ""),
            (["solve", "--json", ""], "my plate.yaml"), (["eval", ""], "u.ddelm"),
            (["solve", "--neurons", ""], ""), (["solve", "--method", "=", "di"], "direct"),
            (["eval", "u.ddelm", "--plot", "e"], "error"),
        ]:
            found = output_of("bash", "-c", script, SHARE / "bash-completion/completions/ddelm",
                              harness.DDELM, *words, cwd=self.folder)
            self.assertEqual(found, expected + "\n", words)
