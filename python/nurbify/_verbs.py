"""The four verbs. Each hands its own keyword arguments, as a dictionary, to the function of its name in _core."""

import os
from collections.abc import Callable, Sequence
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from ._results import CleanResult, CompareResult, FitResult, ParameterizeResult, Path, Run

ScanLike = Path | _core.Scan | ArrayLike | tuple[ArrayLike, ArrayLike]
Length = float | str
Size = int | tuple[int, int]
Boundary = Path | Sequence[ArrayLike]
Columns = tuple[int, int, int]
Grid = float | tuple[float, float]
Origin = Literal["centre"] | ArrayLike
Progress = Callable[[str], object]
Units = Literal["mm", "cm", "m", "in"]
Parameterization = Literal[
    "auto", "plane", "cylinder", "mean-value", "meshless", "coons", "bicubic-coons", "tensor", "dynamic"
]


def _as_scan(arguments: dict[str, Any]) -> _core.Scan:
    """The scan among the arguments. Where they name no unit, they get the one that its file states."""
    scan = arguments["scan"]
    if _is_path(scan):
        scan = _core.read_scan(scan, columns=arguments["columns"], grid=arguments["grid"], units=arguments.get("units"))
    elif arguments["columns"] is not None or arguments["grid"] is not None:
        raise _core.InputError("columns and grid say how to read a file, and the scan is not a path")
    if isinstance(scan, _core.Scan):
        arguments["units"] = arguments.get("units") or scan.units
        return scan
    if isinstance(scan, tuple) and len(scan) == 2:
        return _core.Scan(*scan)
    return _core.Scan(scan)


def _is_path(value: object) -> bool:
    return isinstance(value, (str, os.PathLike))


def _spelled(value: Any) -> str:
    return repr(os.fspath(value) if _is_path(value) else np.array(value, dtype=object).tolist())


def _run_of(verb: Callable[..., object], arguments: dict[str, Any], inputs: list[str]) -> Run:
    """Reads the scan, and spells out the call. Data that are not files stand in it by their names."""
    files = {name: arguments[name] for name in inputs if _is_path(arguments[name])}
    words = [_spelled(files[name]) if name in files else name for name in inputs]
    for name, default in verb.__kwdefaults__.items():
        value = arguments[name]
        if name == "boundary" and value is not None and not _is_path(value):
            words.append("boundary=boundary")
        elif name != "progress" and _spelled(value) != _spelled(default):
            words.append(f"{name}={_spelled(value)}")
    title = " against ".join(os.path.basename(path) for path in files.values())
    call = f"nurbify.{verb.__name__}({', '.join(words)})"
    return Run(_as_scan(arguments), title, call, arguments["threads"] or 0)


def fit(
    scan: ScanLike,
    *,
    tolerance: Length | None = None,
    outliers: float = 1,
    shape: Literal["auto", "patch", "tube", "network", "part", "loft", "wall"] = "auto",
    holes: Literal["auto", "keep", "fill"] = "auto",
    units: Units | None = None,
    degree: Size = 3,
    control_points: Size | None = None,
    fairing: Literal["thin-plate", "twist", "tension"] = "thin-plate",
    smoothing: float = 1,
    solver: Literal["global", "local-blend"] = "global",
    blend_scheme: Literal[1, 2, 3, 4] | None = None,
    weights: Literal["none", "evolve"] = "none",
    parameterization: Parameterization = "auto",
    axis: ArrayLike | None = None,
    boundary: Boundary | None = None,
    corners: ArrayLike | None = None,
    base_points: float | None = None,
    base_net: Size | None = None,
    base_rounds: int | None = None,
    untrimmed: bool = False,
    thin: Length | None = None,
    layout: Literal["auto", "simplify", "field", "spectral"] = "auto",
    patches: int | None = None,
    regularize: Literal["relaxed", "geodesic"] = "relaxed",
    creases: Literal["auto", "none"] | float = "auto",
    origin: Origin | None = None,
    align: bool = False,
    round: float | None = None,
    merge: bool = False,
    symmetry: Literal["none", "auto"] | ArrayLike = "none",
    thicken: float | None = None,
    columns: Columns | None = None,
    grid: Grid | None = None,
    threads: int = 0,
    seed: int = 1,
    budget: float = 1,
    progress: Progress | None = None,
) -> FitResult:
    """Fits a model that is free of folds and crossings, and measures every point against it.

    A missed tolerance is no error: see the result's `tolerance_met`. `progress` is called now and then with a few
    words on the work in hand, and what it raises stops the work. Raises InputError and ModelError.
    """
    arguments = dict(locals())
    _core.check_options(arguments)
    run = _run_of(fit, arguments, ["scan"])
    return FitResult(_core.fit(run.scan, arguments), run)


def compare(
    scan: ScanLike,
    model: Path | _core.Model,
    *,
    tolerance: Length | None = None,
    outliers: float = 1,
    units: Units | None = None,
    origin: Origin | None = None,
    align: bool = False,
    columns: Columns | None = None,
    grid: Grid | None = None,
    threads: int = 0,
    progress: Progress | None = None,
) -> CompareResult:
    """Measures a scan against a Model, or any STEP or IGES file. `align` moves it onto the model first, from any pose.

    `units` is the scan's unit, to which a file is scaled; by default the scan's own, or "mm". Raises InputError.
    """
    arguments = dict(locals())
    _core.check_options(arguments)
    run = _run_of(compare, arguments, ["scan", "model"])
    units = arguments["units"]
    if not isinstance(model, _core.Model):
        model = _core.read_model(model, units or "mm")
    elif units not in (None, model.units):
        raise _core.InputError(f"the scan is in {units}, but the model is in {model.units}")
    return CompareResult(_core.compare(run.scan, model, arguments), run)


def clean(
    scan: ScanLike,
    *,
    repair: bool = True,
    remove_outliers: bool = False,
    denoise: bool = False,
    mesh: bool = False,
    smooth_boundary: bool = False,
    fill_holes: bool = False,
    radius: Length | None = None,
    corners: ArrayLike | None = None,
    columns: Columns | None = None,
    grid: Grid | None = None,
    threads: int = 0,
    progress: Progress | None = None,
) -> CleanResult:
    """Runs the chosen steps, in the order of the arguments. Raises InputError and ModelError."""
    arguments = dict(locals())
    return CleanResult(_core.clean(_as_scan(arguments), arguments))


def parameterize(
    scan: ScanLike,
    *,
    shape: Literal["auto", "patch", "tube"] = "auto",
    units: Units | None = None,
    parameterization: Parameterization = "auto",
    axis: ArrayLike | None = None,
    boundary: Boundary | None = None,
    corners: ArrayLike | None = None,
    base_points: float | None = None,
    base_net: Size | None = None,
    base_rounds: int | None = None,
    columns: Columns | None = None,
    grid: Grid | None = None,
    threads: int = 0,
    seed: int = 1,
    progress: Progress | None = None,
) -> ParameterizeResult:
    """Gives each point the (u, v) that fit() would start a patch or a tube from. Raises InputError."""
    arguments = dict(locals())
    return ParameterizeResult(_core.parameterize(_as_scan(arguments), arguments))
