"""Reads a .ddelm file as docs/files.md defines it, with none of the product's code."""
import cmath
import itertools
import math
import struct
import zlib

MAGIC = b"\x89DDELM\r\n"


def sections_of(data):
    magic, version, length = struct.unpack_from("<8sIQ", data)
    assert (magic, length) == (MAGIC, len(data))
    assert data[-4:] == struct.pack("<I", zlib.crc32(data[:-4]))
    sections, at = {}, 20
    while at < length - 4:
        tag, size = struct.unpack_from("<4sQ", data, at)
        sections[tag.decode()] = data[at + 12:at + 12 + size]
        at += 12 + size
    assert version == (3 if "CUTS" in sections else 2 if {"JOIN", "SING"} & set(sections) else 1)
    return sections


def file_of(sections, version=1):
    body = b"".join(struct.pack("<4sQ", tag.encode(), len(content)) + content
                    for tag, content in sections.items())
    data = struct.pack("<8sIQ", MAGIC, version, 24 + len(body)) + body
    return data + struct.pack("<I", zlib.crc32(data))


class Reader:
    def __init__(self, content):
        self.content, self.at = content, 0

    def many(self, count, code):
        values = struct.unpack_from(f"<{count}{code}", self.content, self.at)
        self.at += struct.calcsize(f"<{count}{code}")
        return values

    def integer(self):
        return self.many(1, "i")[0]

    def text(self):
        return self.many(self.integer(), "s")[0].decode()

    def points(self, count, dimension):
        return [self.many(dimension, "d") for _ in range(count)]


def leaves_of(box, cuts):
    axis, at = next(cuts)
    if axis == -1:
        return [box]
    places = [math.floor((low + high) * 2**51) / 2**52 if axis == 3 else at for low, high in box]
    parts = [[(low, place), (place, high)] if axis in (a, 3) else [(low, high)]
             for a, ((low, high), place) in enumerate(zip(box, places))]
    return [leaf for part in itertools.product(*reversed(parts))
            for leaf in leaves_of(part[::-1], cuts)]


class Solution:
    def __init__(self, data):
        parts = {tag: Reader(content) for tag, content in sections_of(data).items()}
        mesh, leaf, nets, cell, stat = map(parts.get, ["MESH", "LEAF", "NETS", "CELL", "STAT"])
        self.dimension = d = mesh.integer()
        regions = mesh.integer()
        self.vertices = mesh.points(mesh.integer(), d)
        self.blocks = [self.read_block(mesh) for _ in range(mesh.integer())]
        if leaf:
            halvings = [(*leaf.many(2, "i"), leaf.many(d, "q")) for _ in range(leaf.integer())]
            self.leaves = [(block, [(i / 2**level, (i + 1) / 2**level) for i in index])
                           for block, level, index in halvings]
        else:
            cuts = iter([(parts["CUTS"].integer(), *parts["CUTS"].many(1, "d"))
                         for _ in range(parts["CUTS"].integer())])
            self.leaves = [(block, box) for block in range(len(self.blocks))
                           for box in leaves_of([(0, 1)] * d, cuts)]
            assert next(cuts, None) is None
        self.networks = [list(zip(*nets.points(1 + d, nets.integer())))
                         for _ in range(nets.integer())]
        join, sing = parts.get("JOIN"), parts.get("SING")
        count = join.integer() if join else len(self.leaves)
        self.leaf_cells = join.many(len(self.leaves), "i") if join else range(count)
        singular = [[(*sing.many(7, "d"), sing.integer()) for _ in range(sing.integer())]
                    if sing else [] for _ in self.networks]
        self.cells = []
        for _ in range(count):
            number, rank = cell.many(2, "i")
            network = self.networks[number]
            self.cells.append({"network": network, "singular": singular[number], "rank": rank,
                               "centre": cell.many(d, "d"),
                               "coefficients": cell.many(len(network), "d")})
        self.as_asked, self.shortfall = stat.integer() == 1, stat.text()
        self.estimate, = stat.many(1, "d")
        self.residuals = stat.many(stat.integer(), "d")
        self.title, self.exact, self.flux = (parts[tag].text() if tag in parts else None
                                             for tag in ["titl", "exac", "flux"])
        self.regions = [parts["regn"].text() for _ in range(regions - 1)]
        assert all(part.at == len(part.content) for part in parts.values())

    def read_block(self, mesh):
        d = self.dimension
        corners, sides = mesh.many(2**d, "i"), mesh.many(2 * d, "i")
        region, degree = mesh.many(2, "i")
        nodes = [self.vertices[corner] for corner in corners]
        if degree > 1:
            nodes = [[a + b for a, b in zip(nodes[0], offset)]
                     for offset in mesh.points((degree + 1)**d, d)]
        return {"sides": sides, "region": region, "degree": degree, "nodes": nodes}

    def point(self, leaf, unit):
        """The image of a point of the leaf's unit square or cube."""
        block, box = self.leaves[leaf]
        degree, nodes = self.blocks[block]["degree"], self.blocks[block]["nodes"]
        knots = [(1 - math.cos(math.pi * i / degree)) / 2 for i in range(degree + 1)]
        bases = [[math.prod((low + t * (high - low) - b) / (a - b) for b in knots if b != a)
                  for a in knots] for (low, high), t in zip(box, unit)]
        weights = list(map(math.prod, itertools.product(*reversed(bases))))
        return [math.fsum(w * x for w, x in zip(weights, axis)) for axis in zip(*nodes)]

    def value(self, leaf, point):
        cell = self.cells[self.leaf_cells[leaf]]
        offset = [x - c for x, c in zip(point, cell["centre"])]
        features = [math.tanh(bias + sum(w * x for w, x in zip(weights, offset)))
                    for bias, *weights in cell["network"]]
        features[len(features) - len(cell["singular"]):] = [
            singular_value(offset, *numbers) for numbers in cell["singular"]]
        return math.fsum(c * feature for c, feature in zip(cell["coefficients"], features))


def singular_value(offset, x, y, turn_x, turn_y, exponent, phase, snap, has_log):
    z = complex(offset[0] - x, offset[1] - y)
    if abs(z) <= snap:
        return 0
    w = z * complex(turn_x, turn_y)
    return (cmath.exp(1j * phase) * w**exponent * cmath.log(w)**has_log).real
