"""Times whole runs by turns with something to hold them against: the last release, SciPy's FITPACK, one thread, or a
tenth of the points. Each figure is a median."""

import os
import tempfile
import time
import warnings
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
import runs
import shapes
import variations
from scipy.interpolate import LSQBivariateSpline

import nurbify

Work = Callable[[], runs.Run]


def fitpack(path: Path, net: int) -> runs.Run:
    """The fit call alone: heights over the principal plane, on uniform knots, untrimmed. Its memory is not measured."""
    points = np.asarray(nurbify.read_scan(path).points)
    z, y, x = np.linalg.eigh(np.cov(points.T))[1].T @ (points - points.mean(axis=0)).T
    knots = [np.linspace(values.min(), values.max(), net - 2)[1:-1] for values in (x, y)]
    start = time.perf_counter()
    with warnings.catch_warnings(action="ignore"):  # that cells without data leave it rank deficient
        LSQBivariateSpline(x, y, z, *knots)
    return runs.Run(0, time.perf_counter() - start, float("nan"), {}, "")


def print_ratio(name: str, ours: Work, other: Work, repeats: int) -> None:
    first, second = runs.medians_by_turns([ours, other], repeats)
    print(
        f"| {name} | {first.seconds:.2f} | {second.seconds:.2f} | {first.seconds / second.seconds:.2f} "
        f"| {first.megabytes:.0f} | {second.megabytes:.0f} |",
        flush=True,
    )


def print_heading(own: str, other: str) -> None:
    print(f"\n| work | {own}, s | {other}, s | ratio | {own}, MB | {other}, MB |\n|---|---|---|---|---|---|")


def main() -> None:
    parser = runs.parser_with_scans(__doc__)
    parser.add_argument("--release", type=Path, required=True, help="the command as it was released")
    parser.add_argument("--repeats", type=int, default=3)
    arguments = parser.parse_args()
    print(f"{os.cpu_count()} cores")
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)

        def fit(path: Path, *options: object) -> partial[runs.Run]:
            return partial(runs.nurbify, "fit", path, "-o", folder / "model.step", *options)

        sheets = [runs.example("fender", folder / f"sheet-{count}.ply", count) for count in (10**6, 10**7)]
        bones = [runs.example("femur", folder / f"bone-{count}.ply", count) for count in (10**5, 10**6)]
        parts = [runs.part(8, folder / f"part-{count}.ply", count) for count in (300_000, 3_000_000)]
        large = {"10M-point sheet": fit(sheets[1]), "2M-triangle bone": fit(bones[1])}
        large["scanned part, 300,000 triangles"] = fit(parts[0])
        variations.write_ply(folder / "ring.ply", *shapes.ring(1600, 625))
        large["2M-triangle ring"] = fit(folder / "ring.ply")
        works, panels = dict(large), {"1M-point sheet": sheets[0]}
        if arguments.scans.is_dir():
            panels["car_hood.asc"] = arguments.scans / "car_hood.asc"
            for name in ("rocker_arm.off", "igea.ply"):
                works[f"{name} as a network"] = fit(arguments.scans / name, "--shape", "network")
        works |= {f"{name} at 32x32": fit(path, "--control-points", "32x32") for name, path in panels.items()}

        print_heading("now", "released")
        for name, work in works.items():
            print_ratio(name, work, partial(work, command=arguments.release), arguments.repeats)
        print_heading("FITPACK", "now")
        for name, path in panels.items():
            print_ratio(f"{name} at 32x32", partial(fitpack, path, 32), works[f"{name} at 32x32"], arguments.repeats)
        print_heading("one thread", "all")
        for name, work in large.items():
            print_ratio(name, partial(work, "--threads", 1), work, arguments.repeats)
        print_heading("ten times the points", "once")
        for name, (few, many) in {"sheet": sheets, "bone": bones, "scanned part": parts}.items():
            print_ratio(name, fit(many), fit(few), arguments.repeats)


if __name__ == "__main__":
    main()
