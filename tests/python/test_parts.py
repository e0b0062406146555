"""Exact parts through the module, on the example bracket."""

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
