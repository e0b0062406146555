"""What merging, a wall and symmetry add to a fit, and how long an alignment takes. Prints a Markdown table."""

import statistics
import tempfile
from pathlib import Path

import runs

REPEATS = 3


def median_seconds(*commands: list[object]) -> list[float]:
    """The commands run by turns, so that a change in the machine's speed falls on all alike."""
    rounds = [[runs.nurbify(*command) for command in commands] for _ in range(REPEATS)]
    if any(run.status for turns in rounds for run in turns):
        raise SystemExit(f"one of these failed or missed its tolerance: {commands}")
    return [statistics.median(run.seconds for run in repeats) for repeats in zip(*rounds)]


def main() -> None:
    print("| work | seconds without | seconds with |\n|---|---|---|")
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        bone = runs.example("femur", folder / "femur.ply", 100000)
        sheet = runs.example("fender", folder / "fender.ply", 100000)
        drawing = folder / "drawing.step"
        cases: list[tuple[str, list[object], list[object]]] = [
            ("bone", [bone, "--shape", "network"], ["--merge"]),
            ("bone", [bone], ["--thicken", 2]),
            ("sheet", [sheet], ["--thicken", 2]),
            ("bone", [bone], ["--symmetry", "auto"]),
            ("sheet", [sheet], ["--symmetry", "auto"]),
        ]
        for work, plain, option in cases:
            command = ["fit", *plain, "-o", drawing]
            without, with_it = median_seconds(command, command + option)
            print(f"| {work} of 100,000 points, `{option[0]}` | {without:.2f} | {with_it:.2f} |", flush=True)

        runs.nurbify("fit", runs.example("scanned-bracket", folder / "few.ply", 100000), "-o", drawing)
        command = ["compare", runs.example("scanned-bracket", folder / "many.ply", 10**6, "--cloud"), drawing]
        without, with_it = median_seconds(command, command + ["--align"])
        print(f"| `compare` of a bracket of a million points, `--align` | {without:.2f} | {with_it:.2f} |")


if __name__ == "__main__":
    main()
