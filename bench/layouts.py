"""Compares the layout methods on every mesh of a folder: faces, control points, irregular nodes and seconds."""

import tempfile
from pathlib import Path

import runs

METHODS = ("field", "spectral", "simplify")
LIMIT = 40


def cell(scan: Path, method: str, model: Path) -> str:
    run = runs.nurbify("fit", scan, "-o", model, "--layout", method, limit=LIMIT)
    if run.status == runs.TIMED_OUT:
        return f"over {LIMIT} s"
    if run.status not in (0, runs.MISSED):
        return "no model"
    if run.figures["layout"] != method:
        return "fell back"
    figures = [run.figures["faces"], run.figures["control_points"], f"{run.figures['irregular_nodes_pct']:.0f}%"]
    return " / ".join(map(str, figures)) + f" / {run.seconds:.1f} s" + (" (missed)" if run.status else "")


def main() -> None:
    parser = runs.parser_with_scans(__doc__)
    parser.add_argument("names", nargs="*", help="only these files")
    arguments = parser.parse_args()
    print("| mesh | " + " | ".join(METHODS) + " |\n" + "|---" * (1 + len(METHODS)) + "|")
    with tempfile.TemporaryDirectory() as folder:
        for scan in [arguments.scans / name for name in arguments.names] or runs.real_scans(arguments.scans):
            facts = runs.nurbify("info", scan).figures
            if facts["triangles"]:
                cells = [cell(scan, method, Path(folder) / "model.step") for method in METHODS]
                print(
                    f"| {scan.name}{'' if facts.get('borders') == 0 else ' (open)'} | " + " | ".join(cells) + " |",
                    flush=True,
                )


if __name__ == "__main__":
    main()
