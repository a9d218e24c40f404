"""Writes the problem files that the benchmark derives or generates. Each takes a folder."""
import shutil
import subprocess
from pathlib import Path
from typing import Callable

from command import ROOT

PARTS = ROOT / "bench" / "parts"
Maker = Callable[[Path], Path]


def stored(path: Path) -> Maker:
    return lambda folder: path


def meshed(name: str, times_the_elements: float = 1) -> Maker:
    """The mesh lies beside the problem, in the one format that all three programs read."""
    def make(folder: Path) -> Path:
        subprocess.run(["gmsh", "-3", "-v", "1", "-format", "msh22", "-clscale",
                        str(times_the_elements**-0.5), PARTS / f"{name}.geo", "-o",
                        folder / f"{name}.msh"], check=True)
        return Path(shutil.copyfile(PARTS / f"{name}.yaml", folder / f"{name}.yaml"))

    return make


def with_entry(original: Maker, section: str, entry: str) -> Maker:
    def make(folder: Path) -> Path:
        before, heading, after = original(folder).read_text("utf-8").partition(f"\n{section}:\n")
        if not heading:
            raise ValueError(f"{original(folder)} has no section {section}")
        path = folder / "changed.yaml"
        path.write_text(f"{before}{heading}  {entry}\n{after}", "utf-8")
        return path

    return make


def perforated(width: int, height: int) -> Maker:
    """A plate with a hole in each unit square, between a cold side and a hot one."""
    def make(folder: Path) -> Path:
        holes = [f"    - disk: {{center: [{x + 0.5},{y + 0.5}], radius: 0.25}}"
                 for x in range(width) for y in range(height)]
        path = folder / "holes.yaml"
        path.write_text("\n".join([
            "domain:", f"  rectangle: [[0,0],[{width},{height}]]", "  holes:", *holes, "boundary:",
            "  left: {value: 0}", "  right: {value: 1}", "  default: {flux: 0}", ""]), "utf-8")
        return path

    return make
