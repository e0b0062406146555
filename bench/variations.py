"""Scans as arrays, their PLY files, and seeded ways to spoil them."""

from collections.abc import Callable
from pathlib import Path

import numpy as np
import numpy.typing as npt

Points = npt.NDArray[np.float64]
Triangles = npt.NDArray[np.int64]
Mesh = tuple[Points, Triangles]
Variation = Callable[[Points, Triangles, np.random.Generator], Mesh]

FACE = np.dtype([("count", "u1"), ("corners", "<i4", 3)])
NO_TRIANGLES: Triangles = np.zeros((0, 3), np.int64)


def write_ply(path: Path, points: Points, triangles: Triangles) -> None:
    header = f"ply\nformat binary_little_endian 1.0\nelement vertex {len(points)}\n"
    header += "".join(f"property double {axis}\n" for axis in "xyz")
    header += f"element face {len(triangles)}\nproperty list uchar int vertex_indices\nend_header\n"
    faces = np.zeros(len(triangles), FACE)
    faces["count"], faces["corners"] = 3, triangles
    path.write_bytes(header.encode() + points.astype("<f8").tobytes() + faces.tobytes())


def diagonal(points: Points) -> float:
    return float(np.linalg.norm(np.ptp(points, axis=0)))


def used_part(points: Points, triangles: Triangles) -> Mesh:
    used, corners = np.unique(triangles, return_inverse=True)
    return points[used], corners.reshape(-1, 3)


def moved(points: Points, triangles: Triangles, random: np.random.Generator) -> Mesh:
    turn = np.linalg.qr(random.normal(size=(3, 3)))[0]
    return points @ turn + random.normal(size=3) * diagonal(points) * 10 ** random.uniform(0, 3), triangles


def scaled(points: Points, triangles: Triangles, random: np.random.Generator) -> Mesh:
    return points * 10 ** random.uniform(-3, 3), triangles


def decimated(points: Points, triangles: Triangles, random: np.random.Generator) -> Mesh:
    """A cloud loses half its points. A mesh's vertices are merged on a grid, as a crude exporter would."""
    if not len(triangles):
        return points[random.random(len(points)) < 0.5], triangles
    cell = 1.5 * np.median(np.linalg.norm(points[triangles[:, 0]] - points[triangles[:, 1]], axis=1))
    _, first, merged = np.unique(np.floor(points / cell), axis=0, return_index=True, return_inverse=True)
    kept = merged[triangles]
    return used_part(points[first], kept[(kept != np.roll(kept, 1, axis=1)).all(axis=1)])


def subdivided(points: Points, triangles: Triangles, random: np.random.Generator) -> Mesh:
    if not len(triangles):
        return points, triangles
    ends = np.sort(np.stack([triangles, np.roll(triangles, -1, axis=1)], axis=2).reshape(-1, 2), axis=1)
    edges, middles = np.unique(ends, axis=0, return_inverse=True)
    six = np.hstack([triangles, len(points) + middles.reshape(-1, 3)])
    return np.vstack([points, points[edges].mean(axis=1)]), six[:, [0, 3, 5, 1, 4, 3, 2, 5, 4, 3, 4, 5]].reshape(-1, 3)


def noisy(points: Points, triangles: Triangles, random: np.random.Generator) -> Mesh:
    return points + random.normal(size=points.shape) * diagonal(points) * random.uniform(5e-5, 2e-4), triangles


def holed(points: Points, triangles: Triangles, random: np.random.Generator) -> Mesh:
    kept = np.ones(len(points), bool)
    for centre in points[random.integers(len(points), size=3)]:
        kept &= np.linalg.norm(points - centre, axis=1) > diagonal(points) * random.uniform(0.01, 0.03)
    return used_part(points, triangles[kept[triangles].all(axis=1)]) if len(triangles) else (points[kept], triangles)


def shuffled(points: Points, triangles: Triangles, random: np.random.Generator) -> Mesh:
    order = random.permutation(len(points))
    return points[order], np.argsort(order)[triangles][random.permutation(len(triangles))]


def flipped(points: Points, triangles: Triangles, random: np.random.Generator) -> Mesh:
    turned = random.random((len(triangles), 1)) < random.choice([0.3, 1])
    return points, np.where(turned, triangles[:, ::-1], triangles)


def stripped(points: Points, triangles: Triangles, random: np.random.Generator) -> Mesh:
    """Bare points. Those of a coarse mesh would not show its shape, so it is subdivided first."""
    while 0 < len(triangles) < 30000:
        points, triangles = subdivided(points, triangles, random)
    return points, NO_TRIANGLES


VARIATIONS: list[Variation] = [decimated, subdivided, noisy, holed, flipped, stripped, shuffled, moved, scaled]
