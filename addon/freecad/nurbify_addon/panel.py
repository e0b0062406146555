"""The task panel: the settings, the progress of a fit, and its verdict."""

import html
import time

import FreeCADGui
from PySide import QtCore, QtGui

from .document import DocumentObject, Fit, is_alive, is_result, preferences, settings_of
from .job import FitError, MissingCommand
from .settings import SHAPES, Settings

POLL_MILLISECONDS = 100


def show_report(result: DocumentObject) -> None:
    QtGui.QDesktopServices.openUrl(QtCore.QUrl.fromLocalFile(result.FitReport))


class LengthField(QtGui.QLineEdit):  # type: ignore[misc]
    """In millimetres. Empty is 0."""

    def __init__(self, length: float, if_empty: str, tip: str) -> None:
        super().__init__(f"{length:.12g}" if length else "")
        self.setPlaceholderText(if_empty)
        self.setToolTip(tip)

    def length(self) -> float:
        try:
            return float(self.text().replace(",", ".").strip().removesuffix("mm") or 0)
        except ValueError:
            raise FitError(f'"{self.text()}" is not a length in millimetres.') from None


class Panel:
    def __init__(self, item: DocumentObject) -> None:
        self.item = item
        self.fit: Fit | None = None
        self.form = QtGui.QWidget(windowTitle=f"Fit solid: {item.Label}")
        layout = QtGui.QVBoxLayout(self.form)
        self.fields = QtGui.QWidget()
        self._add_fields(QtGui.QFormLayout(self.fields), settings_of(item))
        self.start_button = QtGui.QPushButton("Fit", clicked=lambda: self.start())
        self.cancel_button = QtGui.QPushButton("Cancel", clicked=lambda: self.cancel())
        self.bar = QtGui.QProgressBar(maximum=0)
        self.message = QtGui.QLabel(wordWrap=True, textFormat=QtCore.Qt.RichText)
        self.report_button = QtGui.QPushButton("Show report", clicked=lambda: show_report(self.item))
        self.choose_button = QtGui.QPushButton("Choose the command...", clicked=lambda: self._choose_command())
        for widget in (self.fields, self.start_button, self.cancel_button, self.bar, self.message):
            layout.addWidget(widget)
        layout.addWidget(self.report_button)
        layout.addWidget(self.choose_button)
        self._timer = QtCore.QTimer(self.form, interval=POLL_MILLISECONDS, timeout=self._poll)
        self._started = 0.0
        self._show(*self._verdict())

    def settings(self) -> Settings:
        shape, symmetry = self.shape.currentText(), self.symmetry.isChecked()
        return Settings(self.tolerance.length(), shape, symmetry, self.thickness.length(), self.rounding.length())

    def start(self) -> None:
        try:
            if not is_alive(self.item):
                raise FitError("The object is no longer in the document.")
            self.fit = Fit(self.item, self.settings())
        except FitError as error:
            self._show(str(error))
            self.choose_button.setVisible(isinstance(error, MissingCommand))
            return
        self._started = time.monotonic()
        self._timer.start()
        self._show("Starting")

    def cancel(self) -> None:
        self._timer.stop()
        if self.fit:
            self.fit.job.close()
        self.fit = None
        self._show("Cancelled.")

    # FreeCAD calls the next two.
    def getStandardButtons(self) -> int:
        close = QtGui.QDialogButtonBox.Close
        return int(getattr(close, "value", close))

    def reject(self) -> bool:
        self.cancel()
        FreeCADGui.Control.closeDialog()
        return True

    def _add_fields(self, rows: QtGui.QFormLayout, settings: Settings) -> None:
        self.tolerance = LengthField(settings.tolerance, "automatic", "99% of the points are to lie within this")
        self.shape = QtGui.QComboBox()
        self.shape.addItems(list(SHAPES))
        self.shape.setCurrentText(settings.shape)
        self.symmetry = QtGui.QCheckBox("Mirror", toolTip="Find the mirror plane", checked=settings.symmetry)
        self.thickness = LengthField(settings.thickness, "no wall", "On the outer side, or the inner one if negative")
        self.rounding = LengthField(settings.rounding, "as measured", "A part's sizes become multiples of this")
        rows.setContentsMargins(0, 0, 0, 0)
        rows.addRow("Tolerance, mm", self.tolerance)
        rows.addRow("Shape", self.shape)
        rows.addRow("Symmetry", self.symmetry)
        rows.addRow("Wall thickness, mm", self.thickness)
        rows.addRow("Rounding, mm", self.rounding)

    def _poll(self) -> None:
        assert self.fit
        if self.fit.job.is_running():
            self._show(f"{time.monotonic() - self._started:.0f} s: {self.fit.job.activity()}")
            return
        self._timer.stop()
        fit, self.fit = self.fit, None
        try:
            self.item = fit.finish()
        except FitError as error:
            self._show(str(error))
            return
        self._show(*self._verdict())

    def _has_result(self) -> bool:
        return is_alive(self.item) and is_result(self.item)

    def _verdict(self) -> list[str]:
        return [self.item.FitVerdict, *self.item.FitWarnings] if self._has_result() else []

    def _show(self, *paragraphs: str) -> None:
        is_running = self.fit is not None
        self.message.setText("".join(f"<p>{html.escape(text)}</p>" for text in paragraphs))
        self.fields.setEnabled(not is_running)
        self.start_button.setText("Fit again" if self._has_result() else "Fit")
        self.start_button.setVisible(not is_running)
        self.cancel_button.setVisible(is_running)
        self.bar.setVisible(is_running)
        self.report_button.setVisible(not is_running and self._has_result())
        self.choose_button.hide()

    def _choose_command(self) -> None:
        if path := QtGui.QFileDialog.getOpenFileName(self.form, "The nurbify command")[0]:
            preferences().SetString("Command", path)
            self.start()
