"""Finds the peers. Each has a conda environment of its own, since their MPI and hypre conflict."""
import os
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

from command import EXAMPLES, ROOT, Refused

SOURCES = ROOT / "bench" / "peers"
PACKAGES = {"DOLFINx": "fenics-dolfinx=0.11 python-gmsh", "MFEM": "mfem=4.8 cxx-compiler"}
LANDMARKS = {"DOLFINx": "lib/libdolfinx.so", "MFEM": "include/mfem.hpp"}
# Sums may be vectorized, but the tests for NaN stay.
COMPILER_FLAGS = ["-std=c++20", "-O3", "-march=native", "-fassociative-math", "-fno-signed-zeros",
                  "-fno-trapping-math"]


@dataclass(frozen=True)
class Installation:
    name: str
    folder: Path

    @property
    def prefix(self) -> Path:
        return self.folder / self.name.lower()

    def exists(self) -> bool:
        return (self.prefix / LANDMARKS[self.name]).exists()

    def how_to_install(self) -> str:
        return f"micromamba create -y -p {self.prefix} -c conda-forge {PACKAGES[self.name]}"

    def environment(self) -> dict[str, str]:
        return {**os.environ, "PATH": f"{self.prefix / 'bin'}:{os.environ['PATH']}",
                "XDG_CACHE_HOME": str(self.folder / "cache"), "OMP_NUM_THREADS": "1",
                "OPENBLAS_NUM_THREADS": "1", "OMPI_ALLOW_RUN_AS_ROOT": "1",
                "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1", "OMPI_MCA_btl": "self,sm"}

    def compiled(self) -> Path:
        program = self.folder / "mfem_peer"
        newest = max(path.stat().st_mtime for path in SOURCES.glob("mfem_*"))
        if not program.exists() or program.stat().st_mtime < newest:
            print("Compiling the MFEM peer", file=sys.stderr)
            status = subprocess.call([self.prefix / "bin" / "mpicxx", *COMPILER_FLAGS,
                                      SOURCES / "mfem_peer.cpp", "-o", program, "-lmfem",
                                      "-lHYPRE"], env=self.environment())
            if status:
                raise Refused("the MFEM peer did not compile", status)
        return program

    def command(self, problem: str, points: Path, ranks: int) -> list[str]:
        launcher = [self.prefix / "bin" / "mpiexec", "--bind-to", "none", "-n", ranks]
        python = [self.prefix / "bin" / "python", "-B", SOURCES / "dolfinx_peer.py"]
        program = ([self.compiled(), problem, points, EXAMPLES / "paper"] if self.name == "MFEM"
                   else [*python, problem, points])
        return [str(word) for word in (*(launcher if ranks > 1 else []), *program)]


def default_folder() -> Path:
    return Path(os.environ.get("DDELM_PEERS") or ROOT / "build-peers")
