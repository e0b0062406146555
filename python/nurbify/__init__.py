"""3-D scans to NURBS CAD models.

    result = nurbify.fit("scan.stl", tolerance=0.1)
    result.save("part.step")

A scan is a path, a Scan, an array of points, or a tuple (points, triangles). Options are named after the command's
flags. A length is a number in the scan's unit, or a share of its diagonal such as "0.1%".
"""

from . import _load  # noqa: F401
from ._core import Error, ExactSurface, Face, InputError, Model, ModelError, Scan, TrimCurve
from ._core import __version__, read_model, read_scan
from ._results import CleanResult, CompareResult, FitResult, ParameterizeResult
from ._verbs import clean, compare, fit, parameterize

__all__ = [
    "CleanResult",
    "CompareResult",
    "Error",
    "ExactSurface",
    "Face",
    "FitResult",
    "InputError",
    "Model",
    "ModelError",
    "ParameterizeResult",
    "Scan",
    "TrimCurve",
    "__version__",
    "clean",
    "compare",
    "fit",
    "parameterize",
    "read_model",
    "read_scan",
]
