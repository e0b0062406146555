"""The workbench and its panel, by their buttons. NURBIFY_PICTURE names a file for the picture of docs/freecad.md."""

import os
import time
from pathlib import Path

import FreeCADGui
from PySide import QtCore, QtGui
from scans import mesh_of


def wait_for(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline, "it never happened"
        QtGui.QApplication.processEvents()
        time.sleep(0.01)


def shown(kind, text):
    widgets = FreeCADGui.getMainWindow().findChildren(kind)
    return next((widget for widget in widgets if widget.isVisible() and text in widget.text()), None)


def press(text):
    wait_for(lambda: shown(QtGui.QPushButton, text))
    shown(QtGui.QPushButton, text).click()


def open_panel(item):
    FreeCADGui.activateWorkbench("NurbifyWorkbench")
    FreeCADGui.Selection.addSelection(item)
    FreeCADGui.runCommand("Nurbify_Fit")


def field(if_empty):
    fields = FreeCADGui.getMainWindow().findChildren(QtGui.QLineEdit)
    return next(field for field in fields if field.placeholderText() == if_empty)


class Browser(QtCore.QObject):
    opened = []

    @QtCore.Slot(QtCore.QUrl)
    def open(self, address):
        self.opened.append(address.toLocalFile())


def take_picture(path):
    window = FreeCADGui.getMainWindow()
    window.findChild(QtGui.QDockWidget, "Python console").hide()
    window.setGeometry(0, 0, 1280, 760)
    window.resizeDocks([window.findChild(QtGui.QDockWidget, "Combo View")], [400], QtCore.Qt.Horizontal)
    settled = time.monotonic() + 1
    wait_for(lambda: time.monotonic() > settled)
    view = FreeCADGui.ActiveDocument.ActiveView
    view.setAnimationEnabled(False)
    view.viewIsometric()
    view.fitAll()
    later = time.monotonic() + 2
    wait_for(lambda: time.monotonic() > later)
    QtGui.QApplication.primaryScreen().grabWindow(window.winId(), 0, 0, 1200, 740).save(path)


def check_two_clicks_give_a_solid_and_one_more_its_report():
    mesh = mesh_of("bracket")
    open_panel(mesh)
    press("Fit")
    wait_for(lambda: shown(QtGui.QLabel, "Tolerance met"))
    assert mesh.Document.Fitted.Shape.isValid() and mesh.Document.Fitted.ViewObject.Visibility
    if "NURBIFY_PICTURE" in os.environ:
        take_picture(os.environ["NURBIFY_PICTURE"])
    browser = Browser()
    QtGui.QDesktopServices.setUrlHandler("file", browser, "open")
    press("Show report")
    assert "PASS" in Path(browser.opened[0]).read_text()
    field("automatic").setText("0,02")
    press("Fit again")
    wait_for(lambda: shown(QtGui.QLabel, "within 0.02 mm"))
    press("Close")
    wait_for(lambda: not FreeCADGui.Control.activeDialog())
    for _ in range(2):
        FreeCADGui.runCommand("Std_Undo")
    assert mesh.Document.Objects == [mesh] and mesh.ViewObject.Visibility


def check_the_window_lives_during_a_fit_and_cancel_ends_it():
    mesh = mesh_of("femur", 100000)
    open_panel(mesh)
    press("Fit")
    wait_for(lambda: shown(QtGui.QLabel, " s: ") and not shown(QtGui.QLabel, "reading"))
    press("Cancel")
    assert shown(QtGui.QLabel, "Cancelled") and shown(QtGui.QPushButton, "Fit") and mesh.Document.Objects == [mesh]
    assert not Path(f"/proc/self/task/{os.getpid()}/children").read_text()


def check_bad_input_and_a_missing_command_are_explained():
    open_panel(mesh_of("bracket"))
    wait_for(lambda: shown(QtGui.QPushButton, "Fit"))
    field("no wall").setText("thick")
    press("Fit")
    assert shown(QtGui.QLabel, "not a length")
    field("no wall").clear()
    os.environ["PATH"] = ""
    press("Fit")
    assert shown(QtGui.QLabel, "was not found") and shown(QtGui.QPushButton, "Choose the command")
