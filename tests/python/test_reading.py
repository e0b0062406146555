"""Columns, grids, a file's own unit and the origin, in the module and in a batch."""

import base64
import json
import sys
from pathlib import Path

import numpy as np
import pytest
from support import height, run, sheet_points

import nurbify


def save_gltf(path, points):
    data = points.astype("<f4").tobytes()
    content = {
        "asset": {"version": "2.0"},
        "meshes": [{"primitives": [{"mode": 0, "attributes": {"POSITION": 0}}]}],
        "accessors": [{"bufferView": 0, "componentType": 5126, "count": len(points), "type": "VEC3"}],
        "bufferViews": [{"buffer": 0, "byteLength": len(data)}],
        "buffers": [
            {"byteLength": len(data), "uri": "data:application/octet-stream;base64," + base64.b64encode(data).decode()}
        ],
    }
    Path(path).write_text(json.dumps(content))


def test_columns_and_grids():
    points = sheet_points()
    np.savetxt("wide.txt", np.c_[points[:, ::-1], points[:, 0]])
    assert (nurbify.read_scan("wide.txt", columns=(4, 2, 1)).points == points).all()
    assert "columns 4, 2 and 1" in repr(nurbify.clean("wide.txt", columns=(4, 2, 1)))
    y, x = np.mgrid[0:60:2, 0:100:2.5]
    np.savetxt("heights.txt", height(x, y))
    with pytest.raises(nurbify.InputError, match="--grid"):
        nurbify.fit("heights.txt")
    assert np.allclose(nurbify.fit("heights.txt", grid=(2.5, 2)).scan.points, np.c_[x.flat, y.flat, height(x, y).flat])
    with pytest.raises(nurbify.InputError, match="not a path"):
        nurbify.fit(points, grid=1)


def test_cleaning_and_tessellating_keep_the_unit():
    save_gltf("scan.gltf", sheet_points() / 1000)
    model = nurbify.fit(nurbify.clean("scan.gltf").scan).model
    assert model.units == model.tessellate(1e-4).units == "m"
    assert nurbify.clean(sheet_points()).scan.units is None


def test_a_files_unit_is_used_unless_one_is_given():
    save_gltf("scan.gltf", sheet_points() / 1000)
    result = nurbify.fit("scan.gltf")
    assert result.model.units == nurbify.fit(nurbify.read_scan("scan.gltf")).model.units == "m"
    assert nurbify.fit("scan.gltf", units="in").model.units == "in"
    result.save("part.step")
    assert nurbify.compare("scan.gltf", "part.step").tolerance_met
    assert nurbify.compare(sheet_points(), "part.step").tolerance_met


def test_the_origin():
    points = sheet_points() + [1e6, 2e6, 3]
    result = nurbify.fit(points, origin="centre")
    centre = (points.min(0) + points.max(0)) / 2
    assert np.allclose(result.transform @ [*centre, 1], [0, 0, 0, 1])
    assert nurbify.compare(points, result.model, origin=centre).rms == pytest.approx(result.rms, rel=1e-3)


def test_a_batch_passes_them_on():
    save_gltf("metres.gltf", sheet_points() / 1000)
    np.savetxt("wide.txt", np.c_[np.full(4000, 0.5), sheet_points()])
    flags = ["--out", "out", "--workers", "1", "--columns", "2,3,4", "--origin", "0,0,1.5"]
    run(sys.executable, "-m", "nurbify.batch", "metres.gltf", "wide.txt", *flags)
    metres, wide = (json.loads(Path(f"out/{name}.json").read_text())["figures"] for name in ["metres", "wide"])
    assert (metres["units"], wide["units"], wide["transform"][11]) == ("m", "mm", -1.5)
    assert wide["diagonal"] == pytest.approx(1000 * metres["diagonal"])
