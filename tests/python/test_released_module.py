"""Every public name of release 0.1.0's module, and its batches. When this fails, mend the module, not the test."""

import csv
import inspect
import json
import shutil
import sys
from pathlib import Path

import numpy as np
import pytest
from support import ROOT, run, torus_mesh

import nurbify

FILES = ROOT / "tests/released/files"
SHEET = FILES / "sheet.xyz"

RUNNING = dict(threads=0, progress=None)
MEASURING = dict(tolerance=None, outliers=1, units="mm", **RUNNING)
CHARTS = dict(shape="auto", units="mm", parameterization="auto", seed=1)
CHARTS |= dict.fromkeys(["axis", "boundary", "corners", "base_points", "base_net", "base_rounds"])
SURFACES = dict(holes="auto", degree=3, fairing="thin-plate", smoothing=1, solver="global", weights="none")
SURFACES |= dict(untrimmed=False, layout="auto", creases="auto")
SURFACES |= dict.fromkeys(["control_points", "blend_scheme", "thin", "patches"])
STEPS = dict.fromkeys(["remove_outliers", "denoise", "mesh", "smooth_boundary", "fill_holes"], False)
DEFAULTS = {
    "fit": MEASURING | CHARTS | SURFACES,
    "compare": MEASURING,
    "clean": dict(repair=True, radius=None, corners=None, **STEPS, **RUNNING),
    "parameterize": CHARTS | RUNNING,
}


def test_the_names_and_kinds_of_errors():
    names = """CleanResult CompareResult Error Face FitResult InputError Model ModelError ParameterizeResult Scan
        TrimCurve __version__ clean compare fit parameterize read_model read_scan"""
    assert set(names.split()) <= set(nurbify.__all__) <= set(dir(nurbify))
    assert issubclass(nurbify.InputError, nurbify.Error) and issubclass(nurbify.InputError, ValueError)
    assert issubclass(nurbify.ModelError, nurbify.Error)
    with pytest.raises(nurbify.InputError):
        nurbify.read_scan(path="missing.ply")


@pytest.mark.parametrize("name", DEFAULTS)
def test_each_keyword_is_taken_and_keeps_its_default(name):
    verb = getattr(nurbify, name)
    inputs = dict(scan=SHEET, model=FILES / "batch/sheet.step") if name == "compare" else dict(scan=SHEET)
    assert list(inspect.signature(verb).parameters)[: len(inputs)] == list(inputs)
    spelled_out, plain = verb(**inputs, **DEFAULTS[name]).figures, verb(**inputs).figures
    for figures in (spelled_out, plain):
        figures.pop("seconds", None), figures.pop("attempts", None)  # which hold times
    assert spelled_out == plain


def test_a_fit_and_its_face():
    scan = nurbify.read_scan(SHEET)
    result = nurbify.fit(scan.points, tolerance=0.1)
    assert isinstance(result, nurbify.FitResult) and result.tolerance_met and result.tolerance == 0.1
    assert result.mean <= result.rms <= result.max == result.distances.max() and result.within_pct >= 99
    assert (result.cleaning, result.warnings, result.advice, scan.warnings) == ([], [], "", [])
    assert np.array_equal(result.scan.points, scan.points) and len(scan.triangles) == len(scan.normals) == 0
    (face,) = result.model.faces
    assert isinstance(face, nurbify.Face) and face.degree == (3, 3) and not face.periodic
    net = (len(face.knots_u) - 4, len(face.knots_v) - 4)
    assert face.control_points.shape == (*net, 3) and face.weights.shape == net
    middle = np.mean(face.domain, axis=1)
    assert np.array_equal(face.evaluate(uv=middle, du=1, dv=0), result.model.evaluate(face=0, uv=middle, du=1, dv=0))
    curve = face.loops[0][0]
    assert isinstance(curve, nurbify.TrimCurve) and len(curve.weights) == 0
    assert curve.control_points.shape == (len(curve.knots) - curve.degree - 1, 2)
    result.save("a.step", "a.stl", mesh_tolerance=0.05)
    result.save_report("a.html")
    check = nurbify.compare("a.stl", "a.step", tolerance=0.01)
    assert isinstance(check, nurbify.CompareResult) and check.tolerance_met
    assert np.array_equal(np.abs(check.signed_distances), check.distances)
    check.save_coloured("a.ply")
    assert len(nurbify.read_scan("a.ply").points) == len(check.distances)


def test_a_network_is_joined_by_seams():
    points, triangles = torus_mesh(48, 20)
    model = nurbify.fit(nurbify.Scan(points=points, triangles=triangles, normals=None), shape="network").model
    assert isinstance(model, nurbify.Model) and model.units == "mm" and len(model.seams) == 2 * len(model.faces)
    assert all(0 <= side < 4 and 0 <= other < 4 and not crease for _, side, _, other, crease in model.seams)
    mesh = model.tessellate(tolerance=0.5)
    assert len(mesh.triangles) == 2 * len(mesh.points)
    mesh.save(path="a.obj")
    model.save("a.step", tolerance=0.1, mesh_tolerance=0.0)
    assert len(nurbify.read_model(path="a.step", units="mm").faces) == len(model.faces)


def test_cleaning_and_parameters():
    cleaned = nurbify.clean(SHEET, mesh=True)
    assert isinstance(cleaned, nurbify.CleanResult) and cleaned.cleaning and cleaned.noise < 0.1
    chart = nurbify.parameterize(cleaned.scan, parameterization="plane")
    assert isinstance(chart, nurbify.ParameterizeResult) and chart.uv.shape == (len(cleaned.scan.points), 2)
    assert (chart.method, chart.periodic, chart.base_surface) == ("plane", False, None)


def test_its_batch_resumes():
    shutil.copytree(FILES, ".", dirs_exist_ok=True)
    record = Path("batch/sheet.json")  # it names its scan by the whole path
    record.write_text(json.dumps(json.loads(record.read_text()) | {"scan": str(Path.cwd() / "sheet.xyz")}))
    shutil.copy("sheet.xyz", "new.xyz")
    flags = "--out batch -t 0.05 --format step --format igs --workers 1 --threads 1".split()
    said = run(sys.executable, "-m", "nurbify.batch", "sheet.xyz", "new.xyz", *flags).stdout
    assert "sheet.step (done before)" in said and "2 met" in said
    assert Path("batch/sheet.step").read_bytes() == (FILES / "batch/sheet.step").read_bytes()
    (released,), (old, new) = (
        list(csv.DictReader((folder / "batch/summary.csv").read_text().splitlines())) for folder in (FILES, Path())
    )
    assert released.keys() <= new.keys() and all(old[key] == released[key] for key in released.keys() - {"scan"})
    assert json.loads(record.read_text()).keys() <= json.loads(Path("batch/new.json").read_text()).keys()
    offered = run(sys.executable, "-m", "nurbify.batch", "--help").stdout.split()
    assert set("--tolerance --outliers --shape --holes --units --set --report --scheduler".split()) <= set(offered)
