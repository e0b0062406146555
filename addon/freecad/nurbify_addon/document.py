"""Between FreeCAD's objects and the command's files. Needs no display.

A result is a plain Part::Feature with extra properties, so that a saved document opens without the add-on.
"""

import array
import itertools
import sys
from dataclasses import astuple
from pathlib import Path
from typing import Any

import FreeCAD
import Part

from .job import FitError, Job, find_command
from .settings import SHAPES, Settings, in_panel_words

DocumentObject = Any

# In the order of the fields of Settings.
SETTING_PROPERTIES = [
    ("Length", "FitTolerance", "How far the model may lie from the scan; 0 is automatic"),
    ("Enumeration", "FitShape", "What to make"),
    ("Bool", "FitSymmetry", "Whether the model is its own mirror image"),
    ("Distance", "FitThickness", "Of a wall on the outer side, or the inner one if negative; 0 is none"),
    ("Length", "FitRounding", "Sizes are multiples of this where the tolerance holds; 0 is none"),
]
RESULT_PROPERTIES = [
    ("Link", "FitSource", "The mesh or cloud that was fitted"),
    ("String", "FitVerdict", "How close the model is to the scan"),
    ("StringList", "FitWarnings", "Any fallback or doubt"),
    ("FileIncluded", "FitReport", "The inspection report, which opens in a browser"),
]


def preferences() -> Any:
    return FreeCAD.ParamGet("User parameter:BaseApp/Preferences/Mod/nurbify")


def is_scan(item: DocumentObject) -> bool:
    return bool(item.isDerivedFrom("Mesh::Feature") or item.isDerivedFrom("Points::Feature"))


def is_result(item: DocumentObject) -> bool:
    return hasattr(item, "FitSource")


def settings_of(item: DocumentObject) -> Settings:
    if not is_result(item):
        return Settings()
    values: list[Any] = [getattr(item, name) for _, name, _ in SETTING_PROPERTIES]
    return Settings(*(getattr(value, "Value", value) for value in values))


def verdict_of(figures: dict[str, Any]) -> str:
    faces, share = figures["faces"], int(100 * figures["within_pct"]) / 100  # never rounded up
    return (
        f"{'Tolerance met' if figures['tolerance_met'] else 'TOLERANCE MISSED'}: {share:g}% of the points lie within "
        f"{figures['tolerance']:.3g} mm, and the farthest at {figures['max']:.3g} mm. "
        f"{faces} face{'s' * (faces != 1)}, {figures['analytic_area_pct']:.0f}% exact by area."
    )


def write_scan(source: DocumentObject, path: Path) -> None:
    """In its own frame, where its numbers are still those of the file that it came from."""
    is_mesh = source.isDerivedFrom("Mesh::Feature")
    scan = (source.Mesh if is_mesh else source.Points).copy()
    scan.Placement = FreeCAD.Placement()
    if scan.CountPoints == 0:
        raise FitError(f"{source.Label} has no points.")
    if is_mesh:
        scan.write(str(path))
        return
    # FreeCAD's own writers of clouds keep only six digits.
    header = f"ply\nformat binary_{sys.byteorder}_endian 1.0\nelement vertex {scan.CountPoints}\n"
    header += "".join(f"property float {axis}\n" for axis in "xyz") + "end_header\n"
    path.write_bytes(header.encode() + array.array("f", itertools.chain.from_iterable(scan.Points)).tobytes())


class Fit:
    """Fits a mesh or a cloud, or a result again. The document changes only in finish()."""

    def __init__(self, item: DocumentObject, settings: Settings) -> None:
        self._result = item if is_result(item) else None
        self._source = item.FitSource if self._result else item
        self._settings = settings
        if self._source is None:
            raise FitError(f"The scan that {item.Label} was fitted to is no longer in the document.")
        command = find_command(preferences().GetString("Command"))
        self.job = Job(self._source.Label)
        try:
            write_scan(self._source, self.job.scan)
            self.job.start(command, settings)
        except FitError:
            self.job.close()
            raise

    def finish(self) -> DocumentObject:
        """Waits for the command, and puts its model in the document as one step to undo."""
        try:
            figures = self.job.figures()
            if not all(map(is_alive, filter(None, [self._source, self._result]))):
                raise FitError("The object was deleted while it was being fitted.")
            shape = Part.read(str(self.job.model))
            document = self._source.Document
            document.openTransaction("Fit solid")
            result = self._result or self._new_result()
            self._fill(result, shape, figures)
            document.recompute()
            document.commitTransaction()
            return result
        finally:
            self.job.close()

    def _new_result(self) -> DocumentObject:
        result = self._source.Document.addObject("Part::Feature", "Fitted")
        result.Label = f"{self._source.Label} fitted"
        for kind, name, meaning in SETTING_PROPERTIES + RESULT_PROPERTIES:
            result.addProperty(f"App::Property{kind}", name, "nurbify", meaning)
        result.FitShape = list(SHAPES)
        for name in ["FitVerdict", "FitWarnings", "FitReport"]:
            result.setEditorMode(name, ["ReadOnly"])
        if group := self._source.getParentGeoFeatureGroup():
            group.addObject(result)
        result.FitSource = self._source
        self._source.Visibility = False
        return result

    def _fill(self, result: DocumentObject, shape: Any, figures: dict[str, Any]) -> None:
        # Part Design takes a solid as its base, but not a compound of one.
        is_one_solid = len(shape.Solids) == 1 and len(shape.Solids[0].Faces) == len(shape.Faces)
        result.Shape = shape.Solids[0] if is_one_solid else shape
        result.Placement = self._source.Placement
        for (_, name, _), value in zip(SETTING_PROPERTIES, astuple(self._settings)):
            setattr(result, name, value)
        result.FitVerdict = verdict_of(figures)
        result.FitWarnings = [in_panel_words(text) for text in [figures.get("advice"), *figures["warnings"]] if text]
        result.FitReport = str(self.job.report)


def is_alive(item: DocumentObject) -> bool:
    try:
        return bool(item.Name) and item.Document.getObject(item.Name) is item
    except (ReferenceError, RuntimeError):
        return False
