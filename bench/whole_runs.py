"""Times whole runs, from file to STEP, beside their targets."""

import os
import tempfile
import timeit
from pathlib import Path

import numpy as np
import runs
import variations

import nurbify

REPEATS = 5

# Scan, options, target in seconds.
REAL = [
    ("car_hood.asc", "", 2),
    ("car_panel_cutouts.asc", "", 2),
    ("mask.off", "--shape patch", 2),
    ("tooth_molar.off", "--shape patch", 2),
    ("rocker_arm.off", "--shape network", 3),
    ("rocker_arm.off", "", 20),
    ("carter.stl", "", 20),
    ("oil_pump.stl", "", 20),
    ("igea.ply", "", 8),
    ("turbine_blade.ply", "", 20),
    ("bunny_with_holes.obj", "--holes keep", 30),
    ("boot.obj", "--outliers 2 -t 0.2%", 30),
    ("parasaurolophus_defects.ply", "--holes fill --outliers 3 -t 0.2%", 30),
    ("cloud_armadillo.xyz", "-t 0.25%", 30),
]


def row(work: str, run: runs.Run, target: str = "") -> runs.Run:
    size = f"{run.figures.get('control_points', '')}"
    status = f" (status {run.status})" if run.status else ""
    print(f"| {work}{status} | {run.seconds:.2f} | {run.megabytes:.0f} | {size} | {target} |", flush=True)
    return run


def real_runs(scans: Path, folder: Path) -> None:
    model = folder / "model.step"
    for name, options, target in REAL:
        row(f"{name} {options}", runs.nurbify("fit", scans / name, "-o", model, *options.split()), f"{target} s")

    mask, finer = nurbify.read_scan(scans / "mask.off"), folder / "mask.ply"
    variations.write_ply(
        finer, *variations.subdivided(mask.points, mask.triangles.astype(np.int64), np.random.default_rng(0))
    )
    for weights, target in (("none", 10), ("evolve", 60)):
        run = runs.nurbify("fit", finer, "-o", model, "--layout", "spectral", "--patches", 105, "--weights", weights)
        row(f"mask.off subdivided, spectral, weights {weights}: RMS {run.figures['rms']:.3g}", run, f"{target} s")


def made_runs(folder: Path) -> None:
    def fit(path: Path, *options: object) -> runs.Run:
        return runs.nurbify("fit", path, "-o", folder / "model.step", *options)

    # For the figures that are compared with each other.
    def quickest(path: Path, *options: object) -> runs.Run:
        return min((fit(path, *options) for _ in range(REPEATS)), key=lambda run: run.seconds)

    small = runs.example("fender", folder / "fender-1m.ply", 10**6)
    large = runs.example("fender", folder / "fender-10m.ply", 10**7)
    command = row("1M-point sheet", quickest(small), "3 s").seconds
    both = row("10M-point sheet", quickest(large), "15 s, 1.5 GB")
    row("10M-point sheet, with --report", fit(large, "--report", folder / "report.html"), f"{both.seconds:.2f} s + 2 s")
    row("reading 10M points, binary PLY", runs.nurbify("info", large), "1 s")
    row("reading 10M points, text", runs.nurbify("info", runs.example("fender", folder / "fender.xyz", 10**7)), "3 s")
    row("denoising 1M points", runs.nurbify("clean", small, "-o", folder / "clean.ply", "--denoise"), "10 s")
    row(
        "2M-point bone, a bare cloud",
        fit(runs.example("femur", folder / "cloud.ply", 2 * 10**6, "--cloud")),
        "45 s, 2 GB",
    )

    call = min(timeit.repeat(lambda: nurbify.fit(small).save(folder / "model.step"), number=1, repeat=REPEATS))
    print(f"| 1M-point sheet, from Python | {call:.2f} | | | 1.05 times {command:.2f} s |")


def scanned_part_runs(folder: Path) -> None:
    for triangles, target in ((300_000, "4 s, 500 MB"), (3_000_000, "30 s, 2 GB")):
        run = runs.nurbify("fit", runs.part(8, folder / "part.ply", triangles), "-o", folder / "model.step")
        row(f"scanned part of {triangles:,} triangles, {run.figures['faces']} faces", run, target)


def main() -> None:
    scans = runs.parser_with_scans(__doc__).parse_args().scans
    print(f"{os.cpu_count()} cores\n\n| work | seconds | peak MB | control points | target |\n|---|---|---|---|---|")
    with tempfile.TemporaryDirectory() as folder:
        if scans.is_dir():
            real_runs(scans, Path(folder))
        made_runs(Path(folder))
        scanned_part_runs(Path(folder))


if __name__ == "__main__":
    main()
