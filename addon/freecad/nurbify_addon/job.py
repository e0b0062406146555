"""One run of the command, which is polled and so blocks nothing."""

import json
import os
import shutil
import subprocess
import tempfile
from pathlib import Path
from typing import Any

from .settings import Settings, in_panel_words

TOLERANCE_MISSED = 3
PROGRESS = "progress: "
HOW_TO_GET = (
    "The nurbify command was not found. Install nurbify's Debian package, or unpack its tarball and choose "
    "bin/nurbify in it. To build either, see docs/installing.md in nurbify's source."
)


class FitError(Exception):
    """Its text is for the user."""


class MissingCommand(FitError):
    pass


def find_command(chosen: str = "") -> str:
    """The one that the user chose, or that of the tarball which holds this file, or that on the PATH."""
    beside = Path(__file__).resolve().parents[3] / "bin" / "nurbify"
    for candidate in (chosen, beside, "nurbify", Path.home() / ".local/bin/nurbify"):
        if found := shutil.which(str(candidate)):
            return found
    raise MissingCommand(HOW_TO_GET)


class Job:
    """Its files last until close(). The caller writes `scan`, and then starts it."""

    def __init__(self, name: str) -> None:
        self._folder = tempfile.TemporaryDirectory(prefix="nurbify-")
        folder = Path(self._folder.name)
        self.scan = folder / ("".join(c if c.isalnum() or c in " -" else "_" for c in name[:60]) + ".ply")
        self.model, self.report = folder / "model.step", folder / "report.html"
        self._figures, self._log = folder / "figures.json", folder / "log"
        self._process: subprocess.Popen[bytes] | None = None

    def start(self, command: str, settings: Settings) -> None:
        words = [command, "fit", self.scan.name, "-o", self.model.name, "--report", self.report.name]
        words += ["--json", self._figures.name, "--quiet", "--progress", *settings.flags()]
        # A packaged FreeCAD points this at its own libraries.
        environment = {name: value for name, value in os.environ.items() if name != "LD_LIBRARY_PATH"}
        try:
            with self._log.open("wb") as log:
                self._process = subprocess.Popen(
                    words, cwd=self._folder.name, env=environment, stdin=subprocess.DEVNULL, stdout=log, stderr=log
                )
        except OSError as error:
            raise FitError(f"{command} could not be started: {error.strerror}.") from error

    def is_running(self) -> bool:
        return self._process is not None and self._process.poll() is None

    def activity(self) -> str:
        reports = [line.removeprefix(PROGRESS) for line in self._lines() if line.startswith(PROGRESS)]
        return (reports or ["reading"])[-1]

    def figures(self) -> dict[str, Any]:
        """Waits for the end. A model that misses the tolerance is no error."""
        assert self._process is not None
        status = self._process.wait()
        if status in (0, TOLERANCE_MISSED):
            return dict(json.loads(self._figures.read_text()))
        errors = [line for line in self._lines() if not line.startswith(PROGRESS)]
        if status < 0 or not errors:
            raise FitError("The fit was stopped from outside, perhaps for lack of memory.")
        raise FitError(in_panel_words(errors[-1].removeprefix("nurbify: ").removeprefix(f"{self.scan.name}: ")))

    def close(self) -> None:
        """Cancels the run, if it has not ended."""
        if self._process is not None:
            self._process.kill()
            self._process.wait()
        self._folder.cleanup()

    def _lines(self) -> list[str]:
        return self._log.read_text(errors="replace").splitlines()
