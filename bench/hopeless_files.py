"""Times fits of half a million points that are rough, tangled or in many pieces. Fails if one takes over a minute,
or reports no progress for two seconds. A run may end without a model."""

import argparse
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np
import shapes
from solids import surface_of
from variations import NO_TRIANGLES, Mesh, Points

import nurbify

POINTS = 500_000
LIMIT, LONGEST_SILENCE = 60, 2


def fog(random: np.random.Generator) -> Mesh:
    return random.uniform(-50, 50, (POINTS, 3)), NO_TRIANGLES


def hair(random: np.random.Generator) -> Mesh:
    """A tangle of strands, each one point thick."""
    headings = np.cumsum(random.normal(0, 0.1, (500, POINTS // 500, 3)), 1) + random.normal(0, 1, (500, 1, 3))
    steps = 0.1 * headings / np.linalg.norm(headings, axis=2, keepdims=True)
    return (random.normal(0, 10, (500, 1, 3)) + np.cumsum(steps, 1)).reshape(-1, 3), NO_TRIANGLES


def lattice(random: np.random.Generator) -> Mesh:
    """A ball of gyroid, with some 670 handles."""

    def depth(at: Points) -> Points:
        waves = (np.sin(at / 2.2) * np.cos(at[..., [1, 2, 0]] / 2.2)).sum(-1)
        return np.asarray(np.minimum(2 * waves, 48 - np.linalg.norm(at, axis=-1)))

    points, triangles = surface_of(depth, (50, 50, 50), 0.62)
    return points + random.normal(0, 0.01, points.shape), triangles


def lattice_cloud(random: np.random.Generator) -> Mesh:
    return lattice(random)[0], NO_TRIANGLES


def crumpled(random: np.random.Generator) -> Mesh:
    """A ring whose noise is three times its spacing, so that it cuts through itself everywhere."""
    points, triangles = shapes.ring(1250, 400)
    return points + random.normal(0, 0.6, points.shape), triangles


def bark(random: np.random.Generator) -> Mesh:
    """A ring that is covered in bumps of ten tolerances."""
    points, triangles = shapes.ring(1250, 400)
    return points + 0.8 * np.sin(points[:, [1, 2, 0]] * 1.1 + 3 * np.sin(points[:, [2, 0, 1]] / 3)), triangles


def gravel(random: np.random.Generator) -> Mesh:
    """A thousand small bodies."""
    points, triangles = shapes.ring(32, 15)
    places: Points = 150 * np.indices((10, 10, 10), np.float64).reshape(3, -1).T
    bodies = places[:, None] + points * random.uniform(0.6, 1.2, (1000, 1, 3))
    return bodies.reshape(-1, 3), (triangles + len(points) * np.arange(1000)[:, None, None]).reshape(-1, 3)


def soup(random: np.random.Generator) -> Mesh:
    """A ring of which half the triangles are missing."""
    points, triangles = shapes.ring(1250, 400)
    return points, triangles[random.random(len(triangles)) < 0.5]


FILES: dict[str, Callable[[np.random.Generator], Mesh]] = {
    make.__name__: make for make in (fog, hair, lattice, lattice_cloud, crumpled, bark, gravel, soup)
}


class Watch:
    """Follows the reports of a fit, and stops one that is far over its time."""

    def __init__(self) -> None:
        self.start = self.last = time.perf_counter()
        self.activity = ""
        self.silence = (0.0, "")

    def __call__(self, activity: str) -> None:
        now = time.perf_counter()
        self.silence = max(self.silence, (now - self.last, self.activity))
        self.last, self.activity = now, activity
        if now - self.start > 1.5 * LIMIT:
            raise TimeoutError(f"stopped while {activity}")


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="*", help=f"some of: {', '.join(FILES)}")
    print("| file | points | seconds | longest silence | end |\n|---|---|---|---|---|")
    failures = 0
    for name in parser.parse_args().files or FILES:
        points, triangles = FILES[name](np.random.default_rng(0))
        watch = Watch()
        try:
            result = nurbify.fit(nurbify.Scan(points, triangles if len(triangles) else None), progress=watch)
            with tempfile.TemporaryDirectory() as folder:
                watch("checking and writing")
                result.save(Path(folder, "model.step"))
            end = f"{len(result.model.faces)} faces, {result.within_pct:.1f}% within"
        except (nurbify.Error, TimeoutError) as error:
            end = str(error)
        seconds = time.perf_counter() - watch.start
        silence, activity = max(watch.silence, (watch.start + seconds - watch.last, watch.activity))
        print(f"| {name} | {len(points):,} | {seconds:.0f} | {silence:.1f}, {activity} | {end} |", flush=True)
        failures += seconds > LIMIT or silence > LONGEST_SILENCE
    return int(failures > 0)


if __name__ == "__main__":
    sys.exit(main())
