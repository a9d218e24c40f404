"""Every snippet of the README and the docs, by the words after its opening fence.

LANGUAGE NAME.EXT   is written to that file, for the page's later snippets
sh                  is run, beside a copy of examples/
sh manual           is only parsed: it needs a cluster, root or minutes
yaml                is a whole problem, which `ddelm check` accepts
c                   compiles after #include <ddelm.h>, and is run if it has a main
text, or nothing    is output or notation
"""
import os
import re
import shutil

import harness
from harness import DDELM, EXAMPLES, output_of, report_of

ROOT = EXAMPLES.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
FENCE = re.compile(r"^( *)```(.*?)\n(.*?)^\1```$", re.MULTILINE | re.DOTALL)


class Docs(harness.TestCase):
    def shell(self, text, *options):
        build = os.path.dirname(DDELM)
        output_of("bash", "-e", "-o", "pipefail", *options, "-c", text, cwd=self.folder, env={
            "PATH": f"{build}:{os.environ['PATH']}",
            "PKG_CONFIG_PATH": f"{build}:{os.environ.get('PKG_CONFIG_PATH', '')}",
            "OMPI_MCA_rmaps_base_oversubscribe": 1})

    def check_snippet(self, words, text):
        if len(words) == 2 and "." in words[1]:
            self.write(words[1], text)
        elif words == ["sh"]:
            self.shell(text)
        elif words == ["sh", "manual"]:
            self.shell(text, "-n")
        elif words == ["yaml"]:
            report_of("check", self.write("snippet.yaml", text))
        elif words == ["c"] and "int main(" in text:
            self.write("snippet.c", text)
            self.shell("cc -Wall -Werror snippet.c $(pkg-config --cflags --libs ddelm); ./a.out")
        elif words == ["c"]:
            self.write("snippet.c", f"#include <ddelm.h>\n{text}")
            self.shell("cc -fsyntax-only -Wall -Werror $(pkg-config --cflags ddelm) snippet.c")
        else:
            self.assertIn(words, [[], ["text"]])

    def check_page(self, page):
        shutil.copytree(EXAMPLES, self.folder / "examples")
        output_of("chmod", "-R", "u+w", self.folder)
        content = page.read_text(encoding="utf-8")
        for indent, info, text in FENCE.findall(content):
            self.check_snippet(info.split(), re.sub(f"(?m)^{indent}", "", text))
        for target in re.findall(r"\]\(([\w./-]+)[#)]", FENCE.sub("", content)):
            self.assertTrue((page.parent / target).exists(), f"a link to {target}")

    def test_links_lead_to_headings(self):
        for page in PAGES:
            for target, anchor in re.findall(r"\]\(([\w./-]*)#(.*?)\)", page.read_text("utf-8")):
                text = (page.parent / (target or page.name)).read_text("utf-8").lower()
                self.assertIn(anchor, [re.sub(r"[^\w -]", "", heading).replace(" ", "-")
                                       for heading in re.findall(r"(?m)^#+ (.*)", text)], page)

    def test_the_reference_has_every_name_of_the_header(self):
        header, page = (set(re.findall(r"(?i)\bddelm_\w+", (ROOT / path).read_text("utf-8")))
                        for path in ["include/ddelm.h", "docs/library.md"])
        self.assertEqual(header - page, {"DDELM_H"})
        self.assertEqual(page - header, set())


for each in PAGES:
    setattr(Docs, f"test_{each.stem.lower().replace('-', '_')}",
            lambda self, page=each: self.check_page(page))
