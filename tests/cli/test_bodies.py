"""Parts that conduct far better than what holds them, against closed forms."""
import json
import math

from harness import TestCase, run, solve


def layers(diffusions, left="value", depth=()):
    """Unit layers along x, with the flux k u' = cos x. Returns the problem's text."""
    pieces, level = [], 1
    for i, k in enumerate(diffusions):
        pieces.append(f"{level!r} + (sin(x) - sin({i})) / {k!r}")
        level += (math.sin(i + 1) - math.sin(i)) / k
    exact = pieces[-1]
    for i in reversed(range(len(pieces) - 1)):
        exact = f"if(x < {i + 1}, {pieces[i]}, {exact})"
    shape, sides = ("box", ("xmin", "xmax")) if depth else ("rectangle", ("left", "right"))

    def slab(low, high):
        return {shape: [[low, 0, *[0] * len(depth)], [high, 1, *depth]]}

    inner = range(1, len(diffusions))
    ends = [{"value": "u0"}] * 2 if left == "value" else [{"flux": "cos(x) * nx"}] * 2
    return json.dumps({
        "define": {"u0": exact},
        "domain": {**slab(0, len(diffusions)),
                   "regions": {f"layer{i}": slab(i, i + 1) for i in inner}},
        "equation": {"source": "sin(x)", "diffusion": diffusions[0]},
        "materials": {f"layer{i}": {"diffusion": diffusions[i]} for i in inner},
        "boundary": {"default": {"flux": 0}, **dict(zip(sides, ends))},
        "probes": [[x, 0.5, *[0.5] * len(depth)] for x in (0, len(diffusions))],
        **({"exact": "u0"} if left == "value" else {})}), level - 1


class Bodies(TestCase):
    def assert_layers(self, diffusions, *options, tolerance=1e-8, depth=(), **kw):
        path = self.write("layers.yaml", layers(diffusions, depth=depth)[0])
        report = solve(path, "--accuracy", tolerance, *options, **kw)
        self.assertLess(report["error"]["l2"], tolerance)

    def test_a_stiff_layer_of_any_contrast(self):
        for contrast in (1e2, 1e4, 1e6, 1e12, 1e30):
            with self.subTest(contrast):
                self.assert_layers([1, contrast, 1])

    def test_bodies_side_by_side_and_within_each_other(self):
        self.assert_layers([1, 1e9, 2, 1e5, 1])
        self.assert_layers([1, 1e12, 1e6, 1e10, 1])

    def test_every_solver_and_ranks(self):
        self.assert_layers([1, 1e9, 2, 1e5, 1], ranks=2)
        for solver in ("fronts", "cholmod"):
            self.assert_layers([1, 1e9, 2, 1e5, 1], "--method", "direct", "--sparse-solver", solver,
                               ranks=3)

    def test_in_three_dimensions(self):
        self.assert_layers([1, 1e9, 1], tolerance=1e-5, depth=(1,))

    def test_with_fluxes_alone(self):
        text, rise = layers([1, 1e9, 2, 1e8, 1], left="flux")
        first, last = (probe["u"] for probe in solve(self.write("layers.yaml", text))["probes"])
        self.assertAlmostEqual(last - first, rise, delta=1e-8)

    def cooled(self, source):
        return self.write("cooled.yaml", f"""
            domain: {{rectangle: [[0, 0], [1, 1]]}}
            equation: {{source: {source}}}
            boundary: {{default: {{flux: 0}}, right: {{transfer: 1e-12, ambient: 0}}}}
            probes: [[1, 0.5]]""")

    def test_a_barely_cooled_block(self):
        self.assertAlmostEqual(solve(self.cooled("3e-12"))["probes"][0]["u"], 3, delta=1e-8)

    def test_a_level_that_rounding_hides_is_not_passed_off(self):
        result = run("solve", self.cooled("cos(pi*x)"))
        self.assertEqual(result.returncode, 3)
        self.assertIn("small difference of large fluxes", result.stderr)
