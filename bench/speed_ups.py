"""Times whole runs by turns with something to hold them against: the last release, one thread, or a tenth of the
points. Each figure is a median."""

import os
import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path
from statistics import median

import runs

Work = Callable[[], runs.Run]


def print_ratio(name: str, ours: Work, other: Work, repeats: int) -> None:
    turns = list(zip(*[(ours(), other()) for _ in range(repeats)], strict=True))
    failed = [run.message for series in turns for run in series if run.status not in (0, 3)]
    if failed:
        raise SystemExit(f"{name}: {failed[0]}")
    seconds = [median(run.seconds for run in series) for series in turns]
    megabytes = [median(run.megabytes for run in series) for series in turns]
    print(
        f"| {name} | {seconds[0]:.2f} | {seconds[1]:.2f} | {seconds[0] / seconds[1]:.2f} "
        f"| {megabytes[0]:.0f} | {megabytes[1]:.0f} |",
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
        works = {"1M-point sheet at 32x32": fit(sheets[0], "--control-points", "32x32"), **large}
        if arguments.scans.is_dir():
            works["car_hood.asc at 32x32"] = fit(arguments.scans / "car_hood.asc", "--control-points", "32x32")
            for name in ("rocker_arm.off", "igea.ply"):
                works[f"{name} as a network"] = fit(arguments.scans / name, "--shape", "network")

        print_heading("now", "released")
        for name, work in works.items():
            print_ratio(name, work, partial(work, command=arguments.release), arguments.repeats)
        print_heading("one thread", "all")
        for name, work in large.items():
            print_ratio(name, partial(work, "--threads", 1), work, arguments.repeats)
        print_heading("ten times the points", "once")
        for name, (few, many) in {"sheet": sheets, "bone": bones, "scanned part": parts}.items():
            print_ratio(name, fit(many), fit(few), arguments.repeats)


if __name__ == "__main__":
    main()
