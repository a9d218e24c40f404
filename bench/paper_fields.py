"""Errors on the paper's two random fields, which have no exact solution."""
import math
from pathlib import Path
from typing import Sequence

from command import EXAMPLES, Report, read_columns, run, write_points

PROBLEMS = EXAMPLES / "paper"

# Far finer than any row of the tables.
FINE_SIZES = {
    "grf32": ["--subdomains", "128x128", "--neurons", "144", "--points", "14"],
    "rho32": ["--subdomains", "64x64", "--neurons", "144", "--points", "14"],
}

# The norms are integrated by the four-point Gauss rule on a grid that refines every table's.
CELLS = 64
GAUSS = [(sign * math.sqrt(3 / 7 + side * 2 / 7 * math.sqrt(6 / 5)),
          (18 - side * math.sqrt(30)) / 36) for side in (-1, 1) for sign in (-1, 1)]
LINE = [((cell + (node + 1) / 2) / CELLS, weight)
        for cell in range(CELLS) for node, weight in GAUSS]


class Field:
    """Keeps a problem's fine solution in `folder`, and measures others against it."""

    def __init__(self, name: str, folder: Path) -> None:
        self.name = name
        self.points = folder / f"{name}-points.csv"
        self.samples = folder / f"{name}-samples.csv"
        self.published = read_columns(PROBLEMS / f"{name}.csv", ("x", "y", "reference"))
        # The authors' points follow those of the quadrature.
        points = [(x, y) for x, _ in LINE for y, _ in LINE] + [(x, y) for x, y, _ in self.published]
        write_points(self.points, points)
        fine = folder / f"{name}-fine.csv"
        if not fine.exists():
            run(["solve", PROBLEMS / f"{name}.yaml", *FINE_SIZES[name], "--at", self.points,
                 "-o", fine])
        self.fine = read_columns(fine, ("u", "u_x", "u_y"))

    def distance_to_authors(self) -> float:
        """Of the fine solution from their finite-element values, relative, in the 2-norm."""
        theirs = [u for _, _, u in self.published]
        ours = [u for u, _, _ in self.fine[-len(theirs):]]
        return math.dist(ours, theirs) / math.hypot(*theirs)

    def solve(self, arguments: Sequence[object]) -> Report:
        """The report, with the errors against the fine solution."""
        report = run([*arguments, "--at", self.points, "-o", self.samples])
        weights = (a * b for _, a in LINE for _, b in LINE)
        error, size = [0.0] * 3, [0.0] * 3
        for weight, got, fine in zip(weights, read_columns(self.samples, ("u", "u_x", "u_y")),
                                     self.fine):
            for i in range(3):
                error[i] += weight * (got[i] - fine[i]) ** 2
                size[i] += weight * fine[i] ** 2
        report["error"] = {"l2": math.sqrt(error[0] / size[0]),
                           "h1": math.sqrt(sum(error) / sum(size))}
        return report
