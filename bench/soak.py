"""Fits seeded variations of real and made-up scans with no options but the tolerance. Fails if any run
crashes, hangs or gives no valid model, or if under 98% meet their tolerance."""

import os
import sys
import tempfile
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import runs
import variations

import nurbify

OUTCOMES = {0: "met", 3: "missed", runs.TIMED_OUT: "hung", 1: "no-model", 2: "refused"}
LARGEST_TO_SUBDIVIDE = 60000
TOLERANCES: list[list[str]] = [[], [], ["-t", "0.2%"], ["-t", "0.5%"]]


def write_variation(seed: int, source: Path, path: Path) -> tuple[list[str], list[str]]:
    """Returns the names of the variations made, and the options to fit with."""
    random = np.random.default_rng(seed)
    scan = nurbify.read_scan(source)
    points, triangles = np.asarray(scan.points, np.float64), np.asarray(scan.triangles, np.int64)
    chosen = [variation for variation in variations.VARIATIONS if random.random() < 0.25]
    if len(triangles) > LARGEST_TO_SUBDIVIDE and variations.subdivided in chosen:
        chosen.remove(variations.subdivided)
    for variation in chosen:
        points, triangles = variation(points, triangles, random)
    variations.write_ply(path, points, triangles)
    return [variation.__name__ for variation in chosen], TOLERANCES[int(random.integers(len(TOLERANCES)))]


def soak_one(seed: int, source: Path, folder: Path, limit: int) -> tuple[str, float]:
    path, model = folder / f"{seed}.ply", folder / f"{seed}.step"
    steps, options = write_variation(seed, source, path)
    run = runs.nurbify("fit", path, "-o", model, "--threads", 1, *options, limit=limit)
    outcome = OUTCOMES.get(run.status, "crashed")
    message = run.message if run.status else ""
    print(f"{seed:4} {outcome:9}{run.seconds:6.1f} s  {source.name} {' '.join(steps + options)} {message}", flush=True)
    if outcome == "met":
        path.unlink()
        model.unlink()
    return outcome, run.seconds


def main() -> int:
    parser = runs.parser_with_scans(__doc__)
    parser.add_argument("--first", type=int, default=0, help="the first seed")
    parser.add_argument("--count", type=int, default=300)
    parser.add_argument("--limit", type=int, default=300, help="the seconds after which a run counts as hung")
    parser.add_argument("--keep", type=Path, help="keep the scans that fail here")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        folder = arguments.keep or Path(scratch)
        folder.mkdir(exist_ok=True)
        sources = runs.real_scans(arguments.scans)
        sources += [runs.example(name, folder / f"{name}.ply", 30000) for name in ("fender", "femur")]
        seeds = range(arguments.first, arguments.first + arguments.count)
        with ThreadPoolExecutor(os.cpu_count()) as pool:
            ends = list(
                pool.map(lambda seed: soak_one(seed, sources[seed % len(sources)], folder, arguments.limit), seeds)
            )
    tally = Counter(outcome for outcome, _ in ends)
    print(", ".join(f"{count} {outcome}" for outcome, count in tally.most_common()))
    median, most, longest = np.percentile([seconds for _, seconds in ends], [50, 90, 100])
    print(f"On one thread: half within {median:.1f} s, nine in ten within {most:.1f} s, all within {longest:.1f} s.")
    return int(tally["met"] + tally["missed"] < len(seeds) or tally["met"] < 0.98 * len(seeds))


if __name__ == "__main__":
    sys.exit(main())
