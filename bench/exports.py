"""Times exported meshes from file to STEP, by turns with FreeCAD's conversion of their facets, and a growing plate."""

import argparse
import json
import statistics
import subprocess
import sys
import tempfile
import time
from functools import partial
from pathlib import Path

import runs

PEER_LIMIT = 300  # seconds


def peer_run(peer: Path, mesh: Path, model: Path) -> tuple[float, str]:
    """The seconds of the whole process, and its faces or why it gave none."""
    start = time.perf_counter()
    command = ["timeout", "-k", "5", str(PEER_LIMIT), sys.executable, str(peer), "facets", str(mesh), str(model)]
    done = subprocess.run(command, capture_output=True, text=True, errors="replace")
    seconds = time.perf_counter() - start
    answers = [line[line.index('{"peer"') :] for line in done.stdout.splitlines() if '{"peer"' in line]
    return seconds, str(json.loads(answers[-1])["faces"]) if answers else f"status {done.returncode}"


def outcome(run: runs.Run) -> str:
    return str(run.figures.get("faces", "none")) + (f" (status {run.status})" if run.status else "")


def against_peer(meshes: list[Path], peer: Path, folder: Path, repeats: int) -> None:
    print("| mesh | seconds | faces | exact area | FreeCAD's seconds | its faces | times faster |")
    print("|---|---|---|---|---|---|---|")
    ratios = []
    for mesh in meshes:
        turns = [
            (runs.nurbify("fit", mesh, "-o", folder / "model.step"), peer_run(peer, mesh, folder / "peer.step"))
            for _ in range(repeats)
        ]
        run = sorted((ours for ours, _ in turns), key=lambda run: run.seconds)[repeats // 2]
        peer_seconds, peer_faces = sorted(theirs for _, theirs in turns)[repeats // 2]
        ratio = peer_seconds / run.seconds
        if run.figures and peer_faces.isdigit():
            ratios.append(ratio)
        exact = run.figures.get("analytic_area_pct", 0)
        print(
            f"| {mesh.name} | {run.seconds:.2f} | {outcome(run)} | {exact:.1f}% "
            f"| {peer_seconds:.2f} | {peer_faces} | {ratio:.1f} |",
            flush=True,
        )
    if ratios:
        print(f"\nMedian of the {len(ratios)} that both convert: {statistics.median(ratios):.1f} times faster", end="")
        print(" (target: 5).\n")


def growing_plate(folder: Path, repeats: int) -> None:
    print("| holes in a plate | seconds | peak MB | faces |\n|---|---|---|---|")
    plates = {holes: runs.example("plate", folder / f"plate-{holes}.stl", holes) for holes in (100, 1000)}
    small, large = runs.medians_by_turns(
        [partial(runs.nurbify, "fit", plate, "-o", folder / "model.step") for plate in plates.values()], repeats
    )
    for holes, run in zip(plates, (small, large), strict=True):
        print(f"| {holes} | {run.seconds:.2f} | {run.megabytes:.0f} | {outcome(run)} |", flush=True)
    print(
        f"\nTen times the holes take {large.seconds / small.seconds:.1f} times the time and "
        f"{large.megabytes / small.megabytes:.1f} times the memory (target: at most 11)."
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--exports", type=Path, default=Path("../shared/exports"), help="a folder of STL files")
    parser.add_argument("--peer", type=Path, default=Path("../shared/judge/peers.py"), help="runs FreeCAD")
    parser.add_argument("--repeats", type=int, default=3, help="the median of so many runs counts")
    arguments = parser.parse_args()
    meshes = sorted(arguments.exports.glob("*.stl"))
    with tempfile.TemporaryDirectory() as folder:
        if meshes and arguments.peer.is_file():
            against_peer(meshes, arguments.peer, Path(folder), arguments.repeats)
        else:
            print(f"No comparison: it needs STL files in {arguments.exports}, and {arguments.peer}.\n")
        growing_plate(Path(folder), arguments.repeats)


if __name__ == "__main__":
    main()
