"""The add-on's logic, without a display."""

import math
import os
import time

import FreeCAD
import Points
import pytest
from freecad.nurbify_addon.document import Fit, preferences, settings_of
from freecad.nurbify_addon.job import FitError, MissingCommand, find_command
from freecad.nurbify_addon.settings import Settings
from scans import POSE, faces_of, mesh_of


def cloud_of(points):
    item = FreeCAD.newDocument("scan").addObject("Points::Feature", "cloud")
    item.Points = Points.Points([FreeCAD.Vector(*point) for point in points])
    return item


def wavy_cloud():
    return cloud_of((x, y, 6 * math.sin(x / 15) * math.cos(y / 20)) for x in range(100) for y in range(60))


def check_a_mesh_becomes_a_solid_in_the_same_place():
    mesh = mesh_of("bracket")
    mesh.Placement = POSE
    group = mesh.Document.addObject("App::Part", "assembly")
    group.addObject(mesh)
    group.Placement = POSE
    result = Fit(mesh, Settings()).finish()
    assert result.Shape.ShapeType == "Solid" and result.Shape.isValid()
    assert result.Shape.Volume == pytest.approx(mesh.Mesh.Volume, rel=2e-3)
    assert faces_of(result.Shape, "Cone") and not faces_of(result.Shape, "BSplineSurface")
    assert result.getGlobalPlacement().toMatrix().A == mesh.getGlobalPlacement().toMatrix().A
    for vertex in result.Shape.Vertexes:
        assert min((vertex.Point - point.Vector).Length for point in mesh.Mesh.Points) < 2
    assert result.FitVerdict.startswith("Tolerance met") and "<html" in open(result.FitReport).read()


def check_one_undo_removes_the_result_and_shows_the_scan():
    mesh = mesh_of("bracket")
    Fit(mesh, Settings()).finish()
    assert len(mesh.Document.Objects) == 2 and not mesh.Visibility
    mesh.Document.undo()
    assert mesh.Document.Objects == [mesh] and mesh.Visibility


def check_a_result_is_fitted_again_in_its_own_place():
    cloud = wavy_cloud()
    cloud.Document.UndoMode = 1
    cloud.Placement = POSE
    result = Fit(cloud, Settings()).finish()
    assert len(result.Shape.Faces) == 1 and not result.Shape.Solids
    assert result.Shape.isInside(cloud.Points.Points[3030], 0.12, True)
    area, settings = result.Shape.Area, Settings(tolerance=0.05, shape="One surface", thickness=-2.0)
    assert Fit(result, settings).finish() is result and settings_of(result) == settings
    assert result.Shape.Volume == pytest.approx(2 * area, rel=0.02) and len(cloud.Document.Objects) == 2
    cloud.Document.undo()
    assert not result.Shape.Solids
    assert settings_of(result) == Settings(), settings_of(result)


def check_cancelling_leaves_nothing():
    mesh = mesh_of("femur", 100000)
    fit = Fit(mesh, Settings())
    while fit.job.activity() == "reading":
        assert fit.job.is_running()
        time.sleep(0.01)
    fit.job.close()
    assert not fit.job.is_running() and not fit.job.scan.parent.exists() and mesh.Document.Objects == [mesh]


def check_errors_and_warnings_are_in_the_panels_words():
    line = cloud_of((x, 0, 0) for x in range(100))
    with pytest.raises(FitError, match="^[A-Z][^/]*line"):
        Fit(line, Settings()).finish()
    assert line.Document.Objects == [line]
    (warning,) = Fit(wavy_cloud(), Settings(rounding=0.1)).finish().FitWarnings
    assert warning.startswith("Rounding changed nothing")


def check_a_scan_that_is_deleted_meanwhile_is_an_error():
    mesh = mesh_of("bracket")
    fit = Fit(mesh, Settings())
    mesh.Document.removeObject(mesh.Name)
    with pytest.raises(FitError, match="deleted"):
        fit.finish()


def check_a_missing_command_is_explained_and_can_be_chosen():
    mesh, command = mesh_of("bracket"), find_command()
    os.environ["PATH"] = ""
    with pytest.raises(MissingCommand, match="Install"):
        Fit(mesh, Settings())
    preferences().SetString("Command", command)
    assert Fit(mesh, Settings()).finish().Shape.isValid()
