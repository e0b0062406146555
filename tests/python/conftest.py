"""Fixtures on the build tree that NURBIFY_BUILD_DIR names, or on build/."""

import os
import sys

import pytest
from support import BUILD, run, sheet_points

sys.path.insert(0, str(BUILD / "python"))
os.environ["PYTHONPATH"] = str(BUILD / "python")
os.environ["PATH"] = f"{BUILD / 'bin'}{os.pathsep}{os.environ['PATH']}"


@pytest.fixture(autouse=True)
def in_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture(scope="session")
def sheet(tmp_path_factory):
    """The file of a small wavy cloud."""
    import nurbify

    path = tmp_path_factory.mktemp("scans") / "sheet.ply"
    nurbify.Scan(sheet_points()).save(path)
    return path


@pytest.fixture(scope="session")
def bracket(tmp_path_factory):
    """The STL file of the example part."""
    path = tmp_path_factory.mktemp("parts") / "bracket.stl"
    run("make_example", "bracket", path)
    return path
