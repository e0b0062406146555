"""The Python module, and that it agrees with the command."""

import gc
import json
import os
import pickle
import re
import signal
import sys
import threading
from pathlib import Path

import numpy as np
import pytest
from support import ROOT, height, run, sheet_points, torus_mesh, wait_for

import nurbify


@pytest.fixture(scope="module")
def fitted():
    return nurbify.fit(sheet_points(), tolerance=0.02)


def basis(knots, degree, t):
    """All B-splines at t, by the recurrence of Cox and de Boor."""
    values = ((knots[:-1] <= t) & (t < knots[1:])).astype(float)
    for p in range(1, degree + 1):
        width = knots[p:] - knots[:-p]
        share = np.divide(t - knots[:-p], width, out=np.zeros_like(width), where=width > 0)
        values = (share * values)[:-1] + ((1 - share) * values)[1:]
    return values


def test_a_fit_follows_the_true_surface(fitted):
    assert fitted.tolerance_met and "met:" in repr(fitted)
    x, y, z = fitted.model.tessellate(0.005).points.T
    assert np.quantile(np.abs(z - height(x, y)), 0.9) < 0.02
    assert fitted.distances.shape == (4000,)
    assert (fitted.distances.mean(), fitted.distances.max()) == pytest.approx((fitted.mean, fitted.max))


def test_knots_points_and_weights_are_the_surface_that_it_evaluates():
    model = nurbify.fit(sheet_points(1000), control_points=(7, 6), degree=(3, 2), weights="evolve").model
    face = model.faces[0]
    assert face.control_points.shape == (7, 6, 3) and face.degree == (3, 2) and np.ptp(face.weights) > 0
    uv = np.random.default_rng(2).uniform(*np.transpose(face.domain), (5, 2))
    for (u, v), point in zip(uv, model.evaluate(0, uv)):
        shares = np.outer(basis(face.knots_u, 3, u), basis(face.knots_v, 2, v)) * face.weights
        assert np.tensordot(shares, face.control_points, 2) / shares.sum() == pytest.approx(point)
    slope = (face.evaluate(uv + [0, 1e-6]) - face.evaluate(uv - [0, 1e-6])) / 2e-6
    assert face.evaluate(uv, dv=1) == pytest.approx(slope, abs=1e-4)
    assert face.evaluate(np.zeros((4, 5, 2))).shape == (4, 5, 3)
    outline = face.loops[0]
    assert outline[-1].control_points[-1] == pytest.approx(outline[0].control_points[0])


def test_arrays_outlive_their_result_and_cannot_change_it():
    points = nurbify.fit(sheet_points(500), control_points=5).model.faces[0].control_points
    copy = points.copy()
    gc.collect()
    nurbify.fit(sheet_points(500, seed=5), control_points=5)
    assert (points == copy).all()
    with pytest.raises(ValueError):
        points[0, 0, 0] = 1


def test_a_closed_mesh_gives_a_network_that_is_watertight():
    points, triangles = torus_mesh()
    model = nurbify.fit((points.astype(np.float32), triangles), shape="network", tolerance="0.2%").model
    assert len(model.seams) == 2 * len(model.faces) > 2
    mesh = model.tessellate(0.2)
    assert len(mesh.triangles) == 2 * len(mesh.points)


def test_the_defaults_and_the_file_are_the_commands(sheet):
    figures = json.loads(run("nurbify", "fit", sheet, "-o", "command.stl", "--json", "-").stdout)
    result = nurbify.fit(sheet)
    result.save("module.stl", Path("module.step"))
    timed = {"seconds": 0, "attempts": 0}
    assert result.figures | timed == figures | timed
    assert [one["budget_pct"] for one in result.attempts] == [one["budget_pct"] for one in figures["attempts"]]
    assert Path("module.stl").read_bytes() == Path("command.stl").read_bytes()
    assert nurbify.compare(sheet, "module.step").rms == pytest.approx(result.rms, rel=0.01)


@pytest.mark.parametrize("verb", ["fit", "compare", "clean", "parameterize"])
def test_each_flag_of_the_command_is_an_option(verb):
    flags = set(re.findall(r"^  (?:-\w,)?--([a-z-]+)", run("nurbify", verb, "--help").stdout, re.MULTILINE))
    about_files = set("help output json quiet verbose report features mesh-tolerance base-surface".split())
    assert "threads" in flags
    assert {flag.replace("-", "_") for flag in flags - about_files} <= getattr(nurbify, verb).__kwdefaults__.keys()


@pytest.mark.parametrize("verb", [nurbify.fit, nurbify.clean])
def test_each_option_reaches_the_library(verb):
    for name in verb.__kwdefaults__.keys() - {"progress"}:
        with pytest.raises(nurbify.InputError, match=name):
            verb(sheet_points(100), **{name: "nonsense"})


def test_compare_gives_signed_distances_and_a_coloured_scan(fitted):
    face = fitted.model.faces[0]
    uv = np.random.default_rng(3).uniform(0.4, 0.6, (200, 2))
    normals = np.cross(face.evaluate(uv, du=1), face.evaluate(uv, dv=1))
    offsets = np.linspace(-0.3, 0.3, 200)
    points = face.evaluate(uv) + normals * (offsets / np.linalg.norm(normals, axis=1))[:, None]
    result = nurbify.compare(points, fitted.model, tolerance=0.15)
    assert result.signed_distances == pytest.approx(offsets, abs=1e-5)
    assert not result.tolerance_met and result.within_pct == 50

    result.save_coloured("coloured.ply")
    assert (nurbify.read_scan("coloured.ply").points == points).all()
    rows = np.frombuffer(Path("coloured.ply").read_bytes().split(b"end_header\n")[1], "3f8, 3u1, f4")
    assert rows["f2"] == pytest.approx(offsets, abs=1e-5)
    assert rows["f1"][[0, 100, -1]].argmax(axis=1).tolist() == [2, 1, 0]  # blue inside, green on it, red outside


def test_clean_lessens_noise():
    points = sheet_points() + np.random.default_rng(4).normal(0, 0.1, (4000, 3))
    result = nurbify.clean(points, denoise=True)
    x, y, z = result.scan.points.T
    assert np.std(z - height(x, y)) < 0.06 and result.cleaning


def test_parameterize_onto_a_plane_is_affine():
    points = sheet_points()
    result = nurbify.parameterize(points, parameterization="plane", axis=(0, 0, 1))
    _, residuals, *_ = np.linalg.lstsq(np.column_stack([points[:, :2], np.ones(4000)]), result.uv, rcond=None)
    assert residuals.max() < 1e-12 and np.ptp(result.uv, axis=0).min() > 0.9 and result.base_surface is None


def test_four_sides_may_be_arrays():
    corners = np.array([[0, 0], [100, 0], [100, 60], [0, 60], [0, 0]])
    sides = [np.linspace(start, end, 30) for start, end in zip(corners, corners[1:])]
    result = nurbify.fit(sheet_points(), boundary=[np.column_stack([side, height(*side.T)]) for side in sides])
    assert result.tolerance_met and result.model.faces[0].loops == []


@pytest.mark.parametrize(
    "scan, options, cause",
    [
        ("missing.ply", {}, "missing.ply"),
        (os.fsdecode(b"\xff.ply"), {}, "ply"),
        (np.zeros((50, 2)), {}, "shape"),
        (None, {}, "shape"),
        (np.full((50, 3), np.nan), {}, "finite"),
        ((np.eye(3), [[0, 1, 3]]), {}, "triangles"),
        ((np.eye(3), [[0, 1, 1.5]]), {}, "triangles"),
        (np.eye(3), {"tolerance": -1}, "tolerance"),
        (np.eye(3), {"shape": "cube"}, "patch, tube"),
    ],
)
def test_bad_input_is_an_input_error_that_names_the_cause(scan, options, cause):
    with pytest.raises(nurbify.InputError, match=cause) as caught:
        nurbify.fit(scan, **options)
    assert isinstance(pickle.loads(pickle.dumps(caught.value)), ValueError)


def test_a_failed_save_touches_nothing(fitted):
    Path("old.step").write_text("yesterday's work")
    for save in [lambda: fitted.save("old.step", "new.doc"), lambda: fitted.save_report("old.step")]:
        with pytest.raises(nurbify.Error):
            save()
    assert os.listdir() == ["old.step"] and Path("old.step").read_text() == "yesterday's work"


def test_another_thread_runs_during_a_fit_and_its_ctrl_c_stops_the_work():
    activities = []

    def interrupt():
        wait_for(lambda: activities)
        os.kill(os.getpid(), signal.SIGINT)

    points = sheet_points(400_000)
    interval = sys.getswitchinterval()
    sys.setswitchinterval(1000)  # so that the other thread gets its turn only if the lock is given up
    try:
        threading.Thread(target=interrupt, daemon=True).start()
        with pytest.raises(KeyboardInterrupt):
            nurbify.fit(points, tolerance=1e-4, progress=activities.append)
    finally:
        sys.setswitchinterval(interval)
    assert activities and not any("measuring" in activity for activity in activities)


def test_what_the_listener_raises_stops_the_work():
    with pytest.raises(ZeroDivisionError):
        nurbify.fit(sheet_points(), progress=lambda activity: 1 / 0)


def test_the_stubs_name_what_the_extension_has():
    stubs = (ROOT / "python/nurbify/_core.pyi").read_text()
    owners = [nurbify._core, *(value for value in vars(nurbify._core).values() if isinstance(value, type))]
    names = {name for owner in owners for name in vars(owner) if not name.startswith("_")}
    assert names == set(re.findall(r"(?:def|class) ([a-zA-Z]\w*)", stubs))


def test_the_example_in_the_manual_runs(sheet):
    Path("scan.ply").write_bytes(sheet.read_bytes())
    exec(re.findall(r"```python\n(.*?)```", (ROOT / "docs/python.md").read_text(), re.DOTALL)[0], {})
    assert nurbify.read_model("part.step").faces
