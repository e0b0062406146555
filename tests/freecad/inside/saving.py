"""One document in three FreeCADs, one after the other."""

import importlib.util

import FreeCAD
from scans import mesh_of


def save():
    from freecad.nurbify_addon.document import Fit, Settings

    Fit(mesh_of("bracket"), Settings(rounding=0.5)).finish().Document.saveAs("saved.FCStd")


def open_without_addon():
    assert importlib.util.find_spec("freecad.nurbify_addon") is None
    document = FreeCAD.openDocument("saved.FCStd")
    document.Fitted.touch()
    document.recompute()
    assert document.Fitted.isValid() and document.Fitted.Shape.isValid() and document.Fitted.Shape.Volume > 0
    assert "<html" in open(document.Fitted.FitReport).read()
    document.save()


def fit_again():
    from freecad.nurbify_addon.document import Fit, Settings, settings_of

    result = FreeCAD.openDocument("saved.FCStd").Fitted
    assert settings_of(result) == Settings(rounding=0.5)
    assert "0.02 mm" in Fit(result, Settings(tolerance=0.02)).finish().FitVerdict
