"""Times fits of files that no method suits. Fails if one takes over a minute, or ends without a model."""

import sys
import tempfile
from pathlib import Path

import numpy as np
import runs
import variations
from solids import depth_in_rod, surface_of
from variations import NO_TRIANGLES, Mesh, Points

import nurbify

Place = tuple[float, float, float]
LIMIT = 60


def fist(random: np.random.Generator) -> Mesh:
    """Curled fingers that touch each other and the palm, with crevices and tunnels between them."""
    rods: list[tuple[Place, Place, float]] = [((x, -45, -12), (x, 20, -12), 15.0) for x in (-22, -7, 8, 22)]
    for x in (-28, -9.5, 9, 27):
        joints = [(x, 22, -10), (x, 38, 20), (x, 12, 32), (x, -2, 12)]
        rods += [(a, b, random.uniform(8.8, 9.6)) for a, b in zip(joints, joints[1:], strict=False)]
    rods += [((-32, -30, -5), (-42, -5, 25), 11.0), ((-42, -5, 25), (-5, 15, 46), 9.5)]

    def depth(at: Points) -> Points:
        at = at + 1.5 * np.sin(at[..., [1, 2, 0]] / 9)  # so that no finger is a cylinder
        return np.asarray(np.max([depth_in_rod(at, np.array(a), np.array(b), radius) for a, b, radius in rods], 0))

    points, triangles = surface_of(depth, (58, 65, 60), 0.9)
    return points + random.normal(0, 0.03, points.shape), triangles


def impeller(random: np.random.Generator) -> Mesh:
    """A bare cloud of a hub with fourteen swept blades, each about two spacings thick."""

    def depth(at: Points) -> Points:
        radius, height = np.hypot(at[..., 0], at[..., 1]), at[..., 2]
        turn = np.arctan2(at[..., 1], at[..., 0]) + radius / 70 + height / 60
        from_blade = np.abs((turn * 7 / np.pi) % 1 - 0.5) * radius * np.pi / 7
        hub = np.minimum(np.maximum(11 + 40 * np.exp(-(height + 14) / 7) - radius, -9), 51 - radius)
        blades = np.minimum(0.6 - from_blade, 41 - 0.6 * height - radius)
        return np.asarray(np.minimum(np.minimum(np.maximum(hub, blades), 16 - np.abs(height)), radius - 5))

    points = surface_of(depth, (54, 54, 18), 0.35)[0]
    points = points[random.random(len(points)) < 0.45]
    return points + random.normal(0, 0.02, points.shape), NO_TRIANGLES


def building(random: np.random.Generator) -> Mesh:
    """A bare cloud of a house with recessed windows and a chimney, on open ground, among trees."""

    def depth(at: Points) -> Points:
        x, y, z = np.abs(at[..., 0]), np.abs(at[..., 1]), at[..., 2]
        is_window = (np.abs(z % 3 - 1.5) < 0.7) & (z < 0) & (x < 8) & (np.abs(x % 2.5 - 1.2) < 0.55)
        walls = np.minimum(np.minimum(9 - x, 5 - y - 0.3 * is_window), 0.8 * (4 - 0.8 * y - z))
        chimney = np.minimum(np.minimum(0.5 - np.abs(at[..., 0] - 4), 0.5 - y), 5.5 - z)
        ground = np.minimum(np.minimum(14 - x, 10 - y), 0.15 * np.sin(at[..., 0] / 2) - 6 - z)
        return np.asarray(np.minimum(np.maximum(np.maximum(walls, chimney), ground), z + 7))

    points = surface_of(depth, (14.5, 10.5, 7.5), 0.08)[0]
    points = points[(points[:, 2] > -6.3) & (random.random(len(points)) < 0.8)]
    trees = [random.normal((x, y, -2.5), 0.8, (3000, 3)) for x, y in ((-12, 7), (11.5, -7.5), (3, 8))]
    return np.concatenate([points + random.normal(0, 0.008, points.shape), *trees]), NO_TRIANGLES


def main() -> int:
    scans = runs.parser_with_scans(__doc__).parse_args().scans
    random = np.random.default_rng(0)
    files = {make.__name__: make(random) for make in (fist, impeller, building)}
    if (scans / "boot.obj").is_file():
        boot = nurbify.read_scan(scans / "boot.obj")
        files["decimated boot"] = variations.decimated(boot.points, boot.triangles.astype(np.int64), random)
    print("| file | points | seconds | faces | within, % | message |\n|---|---|---|---|---|---|")
    failures = 0
    with tempfile.TemporaryDirectory() as folder:
        for name, (points, triangles) in files.items():
            variations.write_ply(Path(folder, "hard.ply"), points, triangles)
            run = runs.nurbify("fit", Path(folder, "hard.ply"), "-o", Path(folder, "model.step"), limit=3 * LIMIT)
            faces, within = run.figures.get("faces", 0), run.figures.get("within_pct", 0)
            message = run.message if run.status else ""
            print(f"| {name} | {len(points):,} | {run.seconds:.0f} | {faces} | {within:.1f} | {message} |", flush=True)
            failures += run.status not in (0, runs.MISSED) or run.seconds > LIMIT
    return int(failures > 0)


if __name__ == "__main__":
    sys.exit(main())
