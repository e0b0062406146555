"""What the four verbs return. Lengths are in the scan's unit, and printing a result gives the command's summary."""

from __future__ import annotations

import csv
import json
import os
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _core

Path = str | os.PathLike[str]


@dataclass(frozen=True)
class Run:
    """What a report needs to know of the call that it is about."""

    scan: _core.Scan
    title: str
    call: str
    threads: int


class Result:
    def __init__(self, native: _core._Result) -> None:
        self.figures: dict[str, Any] = json.loads(native.json())  #: as the command's --json gives them
        self.warnings: list[str] = self.figures["warnings"]
        self._summary = native.summary().rstrip()

    def __repr__(self) -> str:
        return self._summary


class Measurement(Result):
    """True distances from every point of a scan to a trimmed model."""

    def __init__(self, native: _core._Measurement, run: Run) -> None:
        super().__init__(native)
        self.model = native.model
        self.scan = run.scan
        self.tolerance: float = self.figures["tolerance"]
        self.tolerance_met: bool = self.figures["tolerance_met"]
        self.within_pct: float = self.figures["within_pct"]
        self.mean: float = self.figures["mean"]
        self.rms: float = self.figures["rms"]
        self.max: float = self.figures["max"]
        rows = self.figures.get("transform")
        #: from the scan to the model, of shape (4, 4); None if they lie together
        self.transform: NDArray[np.float64] | None = np.reshape(rows, (4, 4)) if rows else None
        self._native = native
        self._run = run

    @property
    def distances(self) -> NDArray[np.float64]:
        """From each point of the scan, in order."""
        return np.abs(self._native.distances)

    def save_report(self, path: Path) -> None:
        """Writes the inspection report, one HTML page that needs no network."""
        if not os.fspath(path).lower().endswith((".html", ".htm")):
            raise _core.InputError(f"cannot write {path}: a report's name must end in .html")
        run = self._run
        self._native.save_report(run.scan, path, os.fsencode(run.title), os.fsencode(run.call), run.threads)


class FitResult(Measurement):
    """A valid model, which may miss the tolerance: see `tolerance_met` and `advice`."""

    _native: _core.FitResult

    def __init__(self, native: _core.FitResult, run: Run) -> None:
        super().__init__(native, run)
        self.cleaning: list[str] = self.figures["cleaning"]
        self.recognised: list[str] = self.figures["recognised"]  #: what the sampling was taken for, such as voxels
        self.advice: str = self.figures.get("advice", "")
        self.attempts: list[dict[str, Any]] = self.figures["attempts"]  #: what was tried, and why it was dropped
        self.features: list[dict[str, Any]] = self.figures["features"]  #: one for each face on an exact surface
        self.analytic_area_pct: float = self.figures["analytic_area_pct"]  #: their share of the model's area
        #: the largest distance from the model to a mesh's triangles, filled holes aside; None for a cloud
        self.max_from_mesh: float | None = self.figures.get("max_from_mesh")
        #: the sizes that `round` has changed, each with its `measured` and its `nominal` value
        self.roundings: list[dict[str, Any]] = self.figures["roundings"]
        #: [nx, ny, nz, d] of the plane n . x = d, in the scan's coordinates, if the model was made symmetric
        self.symmetry_plane: list[float] | None = self.figures.get("symmetry_plane")
        #: of curvature, on any face; None if all are flat
        self.least_radius: float | None = self.figures.get("least_radius")

    @property
    def feature_table(self) -> list[dict[str, Any]]:
        """The rows that save_features() writes, by their headings. A number that a row does not have is None."""
        kinds: dict[str, type] = {"face": int, "type": str, "size": str, "count": int}
        return [
            {key: kinds.get(key, float)(text) if text or key in kinds else None for key, text in row.items()}
            for row in csv.DictReader(self._native.feature_csv().splitlines())
        ]

    def save_features(self, path: Path) -> None:
        """Writes the table of features as CSV: a row for each exact face, with equal holes together."""
        if not os.fspath(path).lower().endswith(".csv"):
            raise _core.InputError(f"cannot write {path}: the name of a table of features must end in .csv")
        self._native.save_features(path)

    def save(self, *paths: Path, mesh_tolerance: float = 0.0) -> None:
        """Writes the model as the command does, with edges and triangles as exact as the fit's tolerance asks."""
        self.model.save(*paths, tolerance=self.tolerance, mesh_tolerance=mesh_tolerance)


class CompareResult(Measurement):
    _native: _core.CompareResult

    @property
    def signed_distances(self) -> NDArray[np.float64]:
        """Positive on the outer side of the nearest face."""
        return self._native.distances

    @property
    def face_deviations(self) -> list[dict[str, Any]]:
        """Those of each face that has points, the one with the farthest point first."""
        return list(self.figures["face_deviations"])

    def save_coloured(self, path: Path) -> None:
        """Writes the scan as PLY, each point with its signed distance and a colour for it."""
        self._native.save_coloured(self.scan, path)


class CleanResult(Result):
    def __init__(self, native: _core.CleanResult) -> None:
        super().__init__(native)
        self.scan = native.scan()
        self.cleaning: list[str] = self.figures["cleaning"]
        self.noise: float = self.figures["noise"]


class ParameterizeResult(Result):
    def __init__(self, native: _core.ParameterizeResult) -> None:
        super().__init__(native)
        self.uv = native.uv  #: in the unit square, for each point in order
        self.method: str = self.figures["parameterization"]
        self.periodic: bool = self.figures["periodic"]
        self.base_surface = native.base_surface()
