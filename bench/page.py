"""Rewrites the marked places of docs/performance.md."""
import re
import sys
from typing import Mapping

from command import ROOT

PAGE = ROOT / "docs" / "performance.md"


def rewrite_page(contents: Mapping[str, str]) -> None:
    text = PAGE.read_text(encoding="utf-8")
    for name, content in contents.items():
        start, end = f"<!-- {name} -->\n", f"<!-- end of {name} -->"
        found = re.search(f"{start}(.*){end}", text, re.DOTALL)
        if not found:
            sys.exit(f"{PAGE} has no place marked {start}")
        text = f"{text[:found.start(1)]}\n{content}\n{text[found.end(1):]}"
    PAGE.write_text(text, encoding="utf-8")
