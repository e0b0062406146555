"""The compare command, and the files that --report may and may not write."""

import json
import os
from pathlib import Path

import pytest
from support import run, sheet_points

import nurbify


@pytest.fixture
def figures(sheet):
    """Those of a fit, whose model is part.step and part.igs."""
    return json.loads(run("nurbify", "fit", sheet, "-o", "part.step", "-o", "part.igs", "--json", "-").stdout)


@pytest.mark.parametrize("model", ["part.step", "part.igs"])
def test_it_repeats_the_figures_of_the_fit(sheet, figures, model):
    again = json.loads(run("nurbify", "compare", sheet, model, "--json", "-").stdout)
    for key in ["points", "diagonal", "faces", "tolerance", "within_pct", "mean", "rms", "max"]:
        assert again[key] == pytest.approx(figures[key], rel=1e-3), key


def test_a_miss_is_status_three_with_all_files_written(figures):
    nurbify.Scan(sheet_points() + [0, 0, 1]).save("lifted.xyz")
    done = run("nurbify", "compare", "lifted.xyz", "part.step", "-o", "a.ply", "--report", "a.html", status=3)
    assert "MISSED" in done.stdout and "misses the tolerance" in done.stderr
    assert len(nurbify.read_scan("a.ply").points) == 4000 and Path("a.html").stat().st_size > 0
    run("nurbify", "compare", "lifted.xyz", "part.step", "--tolerance", "1.1")


def test_bad_input_is_status_two_and_touches_nothing(sheet, figures):
    Path("cut.step").write_bytes(Path("part.step").read_bytes()[:3000])
    Path("scan.ply").write_bytes(sheet.read_bytes())
    before = {name: Path(name).read_bytes() for name in os.listdir()}
    for arguments, cause in [
        ("compare scan.ply", "MODEL"),
        ("compare scan.ply cut.step", "cut.step"),
        ("compare part.step scan.ply", ".step"),
        ("compare scan.ply part.step -o scan.ply", "the scan itself"),
        ("compare scan.ply part.step --json part.step", "the model itself"),
        ("compare scan.ply part.step -o a.stl", ".ply"),
        ("compare scan.ply part.step --outliers 80", "--outliers"),
        ("fit scan.ply -o new.step --report part.igs", ".html"),
        ("fit scan.ply -o part.step --report nowhere/a.html", "nowhere"),
    ]:
        done = run("nurbify", *arguments.split(), status=2)
        assert cause in done.stderr and done.stderr.count("\n") == 1 and done.stdout == "", arguments
    assert {name: Path(name).read_bytes() for name in os.listdir()} == before
