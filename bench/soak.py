"""Fits seeded shapes, which are spoiled in seeded ways, with seeded options. Fails if any run crashes, hangs or gives
no valid model, or if too few meet a tolerance that can be met. With --keep it goes on where the last one stopped."""

import json
import os
import sys
import tempfile
from collections import Counter
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import asdict, dataclass
from pathlib import Path

import numpy as np
import runs
import shapes
import variations
from variations import Mesh, Variation

import nurbify

OUTCOMES = {0: "met", runs.MISSED: "missed", runs.TIMED_OUT: "hung", 1: "no-model", 2: "refused"}
# "blunted" is a miss on a scan whose edges are so blunt that the scanned part itself misses, and by about as much.
SOUND = ("met", "missed", "blunted", "no-wall")
LEAST_SHARE_MET = 0.995
AS_CLOSE_AS_THE_PART = 1.1
LARGEST_TO_SUBDIVIDE = 60000
SAMPLE_EVERY = 19  # a prime, so that the sample has all kinds

HARMLESS: list[Variation] = [variations.flipped, variations.shuffled, variations.moved, variations.scaled]
OF_SCANS: list[Variation] = [variations.holed, variations.stripped, *HARMLESS]


@dataclass
class Kind:
    # From the seed, with a scratch file. The number is the tolerance that the true shape needs, if that is known.
    make: Callable[[int, np.random.Generator, Path], tuple[Mesh, float]]
    spoilers: list[Variation]
    is_part: bool = False


@dataclass
class End:
    seed: int
    kind: str
    outcome: str
    seconds: float
    recipe: str
    message: str


def mesh_in(path: Path) -> Mesh:
    scan = nurbify.read_scan(path)
    return np.array(scan.points, np.float64), np.array(scan.triangles, np.int64)


def parts(is_scan: bool, is_mixed: bool) -> Kind:
    def make(seed: int, random: np.random.Generator, path: Path) -> tuple[Mesh, float]:
        needed = runs.make_part(seed, path, int(random.integers(80000, 250000)) if is_scan else None, is_mixed)
        return mesh_in(path), needed

    return Kind(make, OF_SCANS if is_scan else HARMLESS, is_part=True)


def free_form(shape: Callable[[np.random.Generator], Mesh], spoilers: list[Variation]) -> Kind:
    return Kind(lambda seed, random, path: (shape(random), 0), spoilers)


def real(scans: list[Path]) -> Kind:
    return Kind(lambda seed, random, path: (mesh_in(scans[seed % len(scans)]), 0), variations.VARIATIONS)


MADE_KINDS = {
    "export": parts(is_scan=False, is_mixed=False),
    "scan": parts(is_scan=True, is_mixed=False),
    "mixed-export": parts(is_scan=False, is_mixed=True),
    "mixed-scan": parts(is_scan=True, is_mixed=True),
    "organic": free_form(shapes.organic, [variations.noisy, *OF_SCANS]),
    "sheet": free_form(shapes.sheet, [variations.noisy, *OF_SCANS]),
    "tube": free_form(shapes.tube, [variations.noisy, *OF_SCANS]),
    "voxels": free_form(shapes.voxels, HARMLESS),
}


def options_for(kind: Kind, size: float, random: np.random.Generator) -> list[str]:
    tolerance = ["", "", "-t 0.2%", "-t 0.5%"][random.integers(4)]
    own = [f"--round {size / 1000:.1g}"] if kind.is_part else ["--merge", "--symmetry auto"]
    flags = ["--align", f"--thicken {size * random.choice([-0.005, 0.005]):.2g}", *own]
    return f"{tolerance} {random.choice(flags) if random.random() < 0.3 else ''}".split()


def outcome_of(run: runs.Run, needed_by_part: float) -> str:
    outcome = OUTCOMES.get(run.status, "crashed")
    if outcome == "no-model" and "no wall of" in run.message:
        return "no-wall"
    if outcome == "missed" and needed_by_part > run.figures["tolerance"]:
        return "blunted" if run.figures["needed_tolerance"] < AS_CLOSE_AS_THE_PART * needed_by_part else outcome
    return outcome


def soak_one(seed: int, name: str, kind: Kind, folder: Path, limit: int) -> End:
    path, model, random = folder / f"{seed}.ply", folder / f"{seed}.step", np.random.default_rng(seed)
    (points, triangles), needed_by_part = kind.make(seed, random, path)
    chosen = [spoiler for spoiler in kind.spoilers if random.random() < 0.25]
    if len(triangles) > LARGEST_TO_SUBDIVIDE and variations.subdivided in chosen:
        chosen.remove(variations.subdivided)
    for spoiler in chosen:
        size = variations.diagonal(points)
        points, triangles = spoiler(points, triangles, random)
        if spoiler is variations.scaled:
            needed_by_part *= variations.diagonal(points) / size
    variations.write_ply(path, points, triangles)
    options = options_for(kind, variations.diagonal(points), random)
    run = runs.nurbify("fit", path, "-o", model, "--threads", 1, *options, limit=limit)
    outcome = outcome_of(run, needed_by_part)
    if outcome == "met" and seed % SAMPLE_EVERY:
        path.unlink()
        model.unlink()
    else:
        model.with_suffix(".json").write_text(json.dumps(run.figures | {"needed_by_part": needed_by_part}))
    recipe = " ".join([spoiler.__name__ for spoiler in chosen] + options)
    end = End(seed, name, outcome, round(run.seconds, 1), recipe, run.message if run.status else "")
    print(f"{seed:5} {outcome:9}{run.seconds:6.1f} s  {name} {recipe} {end.message}", flush=True)
    with open(folder / "ends.jsonl", "a") as log:
        log.write(json.dumps(asdict(end)) + "\n")
    return end


def earlier_ends(folder: Path) -> dict[int, End]:
    log = folder / "ends.jsonl"
    ends = [End(**json.loads(line)) for line in log.read_text().splitlines()] if log.exists() else []
    return {end.seed: end for end in ends}


def print_row(name: str, ends: list[End]) -> None:
    tally = ", ".join(f"{count} {outcome}" for outcome, count in Counter(end.outcome for end in ends).most_common())
    seconds = [end.seconds for end in ends]
    print(f"| {name} | {tally} | {np.median(seconds):.1f} | {max(seconds):.0f} |")


def main() -> int:
    parser = runs.parser_with_scans(__doc__)
    parser.add_argument("--kinds", nargs="+", choices=[*MADE_KINDS, "real"], default=list(MADE_KINDS))
    parser.add_argument("--first", type=int, default=0, help="the first seed")
    parser.add_argument("--count", type=int, default=2000)
    parser.add_argument("--jobs", type=int, default=os.cpu_count())
    parser.add_argument("--limit", type=int, default=180, help="the seconds after which a run counts as hung")
    parser.add_argument("--keep", type=Path, help="a folder for the log, the files that fail, and a sample of the rest")
    arguments = parser.parse_args()
    kinds = MADE_KINDS | {"real": real(runs.real_scans(arguments.scans))}
    with tempfile.TemporaryDirectory() as scratch, ThreadPoolExecutor(arguments.jobs) as pool:
        folder = arguments.keep or Path(scratch)
        folder.mkdir(parents=True, exist_ok=True)
        earlier = earlier_ends(folder)

        def end_of(seed: int) -> End:
            name = arguments.kinds[seed % len(arguments.kinds)]
            return earlier.get(seed) or soak_one(seed, name, kinds[name], folder, arguments.limit)

        ends = list(pool.map(end_of, range(arguments.first, arguments.first + arguments.count)))
    print("| kind | outcomes | median seconds on one thread | longest |\n|---|---|---|---|")
    for name in dict.fromkeys(end.kind for end in ends):
        print_row(name, [end for end in ends if end.kind == name])
    print_row("all", ends)
    missed = sum(end.outcome == "missed" for end in ends)
    return int(any(end.outcome not in SOUND for end in ends) or 1 - missed / len(ends) < LEAST_SHARE_MET)


if __name__ == "__main__":
    sys.exit(main())
