"""Scans of known shapes, and running programs."""

import os
import subprocess
import time
from pathlib import Path

import numpy as np

ROOT = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("NURBIFY_BUILD_DIR", ROOT / "build")).resolve()


def height(x, y):
    return 6 * np.sin(x / 15) * np.cos(y / 20)


def sheet_points(count=4000, seed=1):
    x, y = np.random.default_rng(seed).uniform(0, [100, 60], (count, 2)).T
    return np.column_stack([x, y, height(x, y)])


def torus_mesh(around=72, across=30, radii=(60, 20)):
    """Points and triangles, with outward normals."""
    i, j = np.indices((around, across)).reshape(2, -1)
    u, v = 2 * np.pi * i / around, 2 * np.pi * j / across
    ring = radii[0] + radii[1] * np.cos(v)
    a, b, c, d = ((i + di) % around * across + (j + dj) % across for di, dj in [(0, 0), (1, 0), (1, 1), (0, 1)])
    points = np.column_stack([ring * np.cos(u), ring * np.sin(u), radii[1] * np.sin(v)])
    return points, np.vstack([np.column_stack([a, b, c]), np.column_stack([a, c, d])])


def run(*words, status=0, **options):
    done = subprocess.run([str(word) for word in words], capture_output=True, errors="replace", timeout=1800, **options)
    assert done.returncode == status, done.stdout + done.stderr
    return done


def wait_for(condition, seconds=120, pause=0.02):
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(pause)
    return value
