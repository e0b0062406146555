"""Merging, symmetry, walls and alignment, as Python offers them."""

import numpy as np
import pytest
from support import torus_mesh

import nurbify


@pytest.fixture(scope="module")
def oval_ring():
    points, triangles = torus_mesh(90, 36)
    return nurbify.Scan(points * [1, 1.2, 0.9] + [5, 0, 0], triangles)


def test_merging_leaves_a_few_faces(oval_ring):
    merged = nurbify.fit(oval_ring, shape="network", merge=True)
    assert len(merged.model.faces) <= 4 < len(nurbify.fit(oval_ring, shape="network").model.faces)
    assert merged.least_radius == pytest.approx(20 * 0.9**2 / 1.2, rel=0.4)


def test_a_plane_of_symmetry_is_found(oval_ring):
    *normal, offset = nurbify.fit(oval_ring, symmetry="auto").symmetry_plane
    assert np.abs(normal).max() == pytest.approx(1, abs=1e-4)
    assert offset == pytest.approx(5 * normal[0], abs=0.05)


def test_a_wall_lies_at_its_thickness(oval_ring):
    points = nurbify.fit(oval_ring, thicken=2).model.tessellate(0.05).points
    assert points[:, 2].max() == pytest.approx(18 + 2, abs=0.3)


def test_alignment_undoes_a_motion(oval_ring):
    model = nurbify.fit(oval_ring).model
    moved = oval_ring.points[:, [1, 2, 0]] + [300, -40, 7]
    result = nurbify.compare(moved, model, align=True)
    assert result.tolerance_met
    assert result.transform @ [300, -40, 12, 1] == pytest.approx([5, 0, 0, 1], abs=0.2)
    assert len(result.face_deviations) == len(model.faces)
