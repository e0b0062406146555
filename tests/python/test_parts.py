"""Exact parts through the module, on the example bracket."""

from pathlib import Path

import numpy as np
import pytest
from support import run, sheet_points

import nurbify


@pytest.fixture(scope="module")
def part(bracket):
    return nurbify.fit(bracket, shape="part")


def test_the_features_are_those_that_were_drawn(part):
    assert part.tolerance_met and part.analytic_area_pct == pytest.approx(100)
    radii = sorted(feature["radius"] for feature in part.features if feature["type"] == "cylinder")
    assert radii == pytest.approx([4.5, 6, 8, 8, 10, 11, 20], abs=1e-3)
    assert [feature["half_angle"] for feature in part.features if feature["type"] == "cone"] == pytest.approx(
        [45], 1e-4
    )
    assert sorted(feature["face"] for feature in part.features) == list(range(len(part.model.faces)))
    assert part.max_from_mesh == pytest.approx(20 * (1 - np.cos(np.pi / 32)), rel=0.3)  # the widest chord's sag


def test_a_face_lies_on_its_exact_surface(part):
    bores = []
    for face in part.model.faces:
        exact = face.exact
        assert isinstance(exact, nurbify.ExactSurface) and exact.minor_radius == 0
        offset = face.evaluate(np.mean(face.domain, axis=1)) - exact.origin
        along, across = offset @ exact.axis, np.linalg.norm(np.cross(offset, exact.axis))
        gap = along if exact.type == "plane" else across - exact.radius - along * np.tan(exact.half_angle)
        assert abs(gap) < 1e-6 and abs(exact.axis @ exact.reference) < 1e-9
        bores += [exact.radius] * (exact.hollow and exact.type == "cylinder")
    assert sorted(bores) == pytest.approx([4.5, 6, 10], abs=1e-3)


def test_auto_takes_a_plate_for_a_part():
    run("make_example", "plate", "plate.stl", 7)
    result = nurbify.fit("plate.stl")
    assert result.figures["shape"] == "part"
    assert sorted(face.exact.type for face in result.model.faces) == 7 * ["cylinder"] + 6 * ["plane"]


def test_a_free_form_cloud_has_none():
    result = nurbify.fit(sheet_points())
    assert (result.features, result.analytic_area_pct, result.max_from_mesh) == ([], 0, None)
    assert result.model.faces[0].exact is None


def test_an_aligned_part_is_the_same_in_any_pose(bracket):
    scan = nurbify.read_scan(bracket)
    placed = []
    for seed in range(3):
        turn = np.linalg.qr(np.random.default_rng(seed).normal(size=(3, 3)))[0]
        points = scan.points @ (turn * np.linalg.det(turn)) + 100 * seed
        result = nurbify.fit((points, scan.triangles), align=True)
        assert all(sorted(np.abs(feature["axis"])) == [0, 0, 1] for feature in result.features)
        placed.append(points @ result.transform[:3, :3].T + result.transform[:3, 3])
        assert nurbify.compare(placed[-1], result.model).max == pytest.approx(result.max, abs=1e-6)
    assert np.ptp(placed, axis=0).max() < 1e-3


def test_the_table_of_features_is_the_commands():
    run("make_example", "plate", "plate.stl", 4)
    run("nurbify", "fit", "plate.stl", "-o", "plate.step", "--align", "--features", "command.csv")
    result = nurbify.fit("plate.stl", align=True)
    result.save_features("module.csv")
    assert Path("module.csv").read_text() == Path("command.csv").read_text()
    holes, planes = result.feature_table[:4], result.feature_table[4:]
    assert {(row["type"], row["size"], row["count"], row["angle"]) for row in holes} == {("hole", "4 x 6.000", 4, None)}
    assert sorted((round(row["x"], 3), round(row["y"], 3)) for row in holes) == [(5, 5), (5, 15), (15, 5), (15, 15)]
    assert [row["type"] for row in planes] == 6 * ["plane"]
    assert max(feature["form_error"] for feature in result.features) < 1e-4
    with pytest.raises(nurbify.InputError, match=".csv"):
        result.save_features("plate.stl")
    assert ".csv" in run("nurbify", "fit", "plate.stl", "-o", "a.step", "--features", "a.txt", status=2).stderr


def test_rounding_asks_for_a_positive_step_and_a_part():
    with pytest.raises(nurbify.InputError, match="round"):
        nurbify.fit(sheet_points(), round=0)
    result = nurbify.fit(sheet_points(), round=0.1)
    assert result.roundings == [] and result.feature_table == [] and "--round" in result.warnings[0]


def test_roundings_name_the_faces_of_each_body(bracket):
    scan = nurbify.read_scan(bracket)
    points = np.vstack([1.001 * scan.points, 0.999 * scan.points + [100, 0, 0]])
    triangles = np.vstack([scan.triangles, scan.triangles + len(scan.points)])
    result = nurbify.fit((points, triangles), round=0.5, align=True, tolerance=0.2)
    bores = [change for change in result.roundings if change["what"] == "diameter" and change["nominal"] == 20]
    assert sorted(change["measured"] for change in bores) == pytest.approx([19.98, 20.02], abs=1e-3)
    faces = {face for change in bores for face in change["faces"]}
    assert len(faces) == 2
    assert faces == {row["face"] for row in result.feature_table if row["size"] == "2 x 20.00"}
    assert "diameter 20 mm, measured 19.98" in repr(result)
