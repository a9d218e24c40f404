"""The fastest settings that `bench/run --search` has found for each peer, on one core."""
from dataclasses import MISSING, dataclass, fields

SOLVERS = {
    "DOLFINx": {"cholmod": "CHOLMOD", "mumps": "MUMPS", "amg": "CG with AMG",
                "ssor": "CG with SSOR"},
    "MFEM": {"condensed-amg": "condensed, CG with AMG", "condensed-ssor": "condensed, CG with SSOR",
             "free-jacobi": "matrix-free, CG with Jacobi",
             "free-lor": "matrix-free, CG with low-order AMG"},
}
DIRECT = ("cholmod", "mumps")


@dataclass(frozen=True, repr=False)
class Settings:
    """With neither `cells` nor `size`, the mesh is the case's own file."""
    peer: str
    order: int
    solver: str
    # Of the iteration.
    tolerance: float = 0
    # Of a grid: see Axis.cuts.
    cells: int = 0
    layers: int = 0
    mild_layers: int = 0
    ratio: float = 0
    # Of Gmsh's triangles: the widest, and those at singular points and on circles.
    size: float = 0
    smallest: float = 0

    def __repr__(self) -> str:
        """As an entry of the table below."""
        words = [repr(value) if field.default is MISSING else f"{field.name}={value:g}"
                 for field in fields(self) if (value := getattr(self, field.name))]
        return f"Settings({', '.join(words)})".replace("'", '"')

    def describe(self) -> str:
        if self.size:
            mesh = f"triangles of {self.smallest:g} to {self.size:g}"
        elif self.layers or self.mild_layers:
            mesh = f"a grid with {self.layers} layer{'s' * (self.layers != 1)}"
        else:
            mesh = f"{self.cells} cell{'s' * (self.cells > 1)} a side" if self.cells else "the mesh"
        return f"order {self.order} on {mesh}; {SOLVERS[self.peer][self.solver]}"


BEST = {
    "floor": [Settings("DOLFINx", 7, "cholmod", size=0.026, smallest=0.006)],
    "lshape": [Settings("DOLFINx", 6, "mumps", size=0.23, smallest=7.5e-6)],
    "t4": [Settings("DOLFINx", 8, "cholmod", size=0.34, smallest=0.00026)],
    "rho32": [Settings("DOLFINx", 7, "mumps", cells=38),
              Settings("MFEM", 8, "free-lor", tolerance=4e-7, cells=32)],
    "grf32": [Settings("DOLFINx", 9, "cholmod", cells=21),
              Settings("MFEM", 8, "free-lor", tolerance=2e-7, cells=27)],
    "cube": [Settings("MFEM", 12, "free-jacobi", tolerance=2e-7, cells=2)],
    "waves": [Settings("MFEM", 8, "free-lor", tolerance=1e-9, cells=66)],
    "fichera": [Settings("MFEM", 4, "free-lor", tolerance=1e-4, cells=1, layers=3, mild_layers=1,
                         ratio=0.25)],
    "board": [Settings("DOLFINx", 2, "cholmod", cells=1, layers=1, mild_layers=1, ratio=0.25),
              Settings("MFEM", 2, "condensed-amg", tolerance=1e-4, cells=1, layers=1, mild_layers=1,
                       ratio=0.2)],
    "die": [Settings("DOLFINx", 2, "cholmod", cells=1, layers=1, ratio=0.15),
            Settings("MFEM", 2, "condensed-amg", tolerance=8e-4, cells=1, layers=1, ratio=0.15)],
    "fine-square": [Settings("DOLFINx", 3, "amg", tolerance=1.6e-8),
                    Settings("MFEM", 3, "condensed-amg", tolerance=2e-9)],
    "bracket2": [Settings("DOLFINx", 2, "cholmod"),
                 Settings("MFEM", 2, "condensed-amg", tolerance=1.6e-3)],
    "bracket3": [Settings("DOLFINx", 2, "ssor", tolerance=1e-4),
                 Settings("MFEM", 2, "condensed-amg", tolerance=1e-4)],
}
