"""The add-on, in the FreeCAD on the PATH. Each function of inside/ runs in a FreeCAD and a home folder of its own."""

import os
import re
import shutil
import subprocess
from pathlib import Path

import pytest

HERE = Path(__file__).resolve().parent
ROOT = HERE.parents[1]
BIN = Path(os.environ.get("NURBIFY_BUILD_DIR", ROOT / "build")).resolve() / "bin"
WITHOUT_DISPLAY, WITH_DISPLAY = ["freecadcmd"], ["xvfb-run", "-a", "-s", "-screen 0 1280x760x24", "freecad"]

# The start page is a web view, which refuses to run as root.
PREFERENCES = """<?xml version="1.0" encoding="UTF-8"?><FCParameters><FCParamGroup Name="Root">
<FCParamGroup Name="BaseApp"><FCParamGroup Name="Preferences"><FCParamGroup Name="General">
<FCText Name="AutoloadModule">PartWorkbench</FCText>
</FCParamGroup></FCParamGroup></FCParamGroup></FCParamGroup></FCParameters>"""

DRIVER = """
import os, sys, traceback
sys.path.insert(0, {folder!r})
def drive():
    try:
        __import__({module!r}).{function}()
        verdict = "passed"
    except BaseException:
        verdict = traceback.format_exc()
    with open("verdict", "w") as file:
        file.write(verdict)
    os._exit(0)
if FreeCAD.GuiUp:
    from PySide import QtCore
    QtCore.QTimer.singleShot(0, drive)
else:
    drive()
"""


def functions_of(module):
    return re.findall(r"^def (check_\w+)", (HERE / "inside" / f"{module}.py").read_text(), re.MULTILINE)


def run_inside(program, module, function, home, has_addon=True):
    mod = home / "Mod"
    shutil.rmtree(mod, ignore_errors=True)
    if has_addon:
        shutil.copytree(ROOT / "addon", mod / "nurbify")
    (home / "verdict").write_text("FreeCAD gave no verdict")
    (home / "user.cfg").write_text(PREFERENCES)
    (home / "driver.FCMacro").write_text(DRIVER.format(folder=str(HERE / "inside"), module=module, function=function))
    variables = {"HOME": home, "FREECAD_USER_HOME": home, "PATH": f"{BIN}:/usr/bin:/bin", "PYTHONDONTWRITEBYTECODE": 1}
    environment = os.environ | {name: str(value) for name, value in variables.items()}
    done = subprocess.run([*program, "driver.FCMacro"], cwd=home, env=environment, capture_output=True, timeout=600)
    assert (home / "verdict").read_text() == "passed", (home / "verdict").read_text() + done.stderr.decode()


@pytest.mark.parametrize("function", functions_of("fitting"))
def test_fitting(function, tmp_path):
    run_inside(WITHOUT_DISPLAY, "fitting", function, tmp_path)


@pytest.mark.parametrize("function", functions_of("modelling"))
def test_what_a_user_does_next(function, tmp_path):
    run_inside(WITHOUT_DISPLAY, "modelling", function, tmp_path)


@pytest.mark.parametrize("function", functions_of("clicking"))
def test_the_panel(function, tmp_path):
    run_inside(WITH_DISPLAY, "clicking", function, tmp_path)


def test_a_saved_document_opens_without_the_addon_and_is_fitted_again_with_it(tmp_path):
    run_inside(WITHOUT_DISPLAY, "saving", "save", tmp_path)
    run_inside(WITHOUT_DISPLAY, "saving", "open_without_addon", tmp_path, has_addon=False)
    run_inside(WITHOUT_DISPLAY, "saving", "fit_again", tmp_path)
