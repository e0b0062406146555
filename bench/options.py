"""What merging, a wall and symmetry add to a fit, and how long an alignment takes. Prints a Markdown table."""

import tempfile
from functools import partial
from pathlib import Path

import runs


def median_seconds(*commands: list[object]) -> list[float]:
    medians = runs.medians_by_turns([partial(runs.nurbify, *command) for command in commands])
    if any(run.status for run in medians):
        raise SystemExit(f"one of these missed its tolerance: {commands}")
    return [run.seconds for run in medians]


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
