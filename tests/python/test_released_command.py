"""The flags, exit statuses and JSON keys of release 0.1.0. When this fails, mend the command, not the test."""

import json
import re
from pathlib import Path

import pytest
from support import ROOT, run

FILES = ROOT / "tests/released/files"
SHEET = FILES / "sheet.xyz"

REPORTING = "--json -q --quiet"
CHARTS = "--parameterization --axis --boundary --corners --base-points --base-net --base-rounds"
MEASURING = f"-o --output -t --tolerance --outliers --units --report --threads {REPORTING}"
FLAGS = {
    "fit": f"""{MEASURING} {CHARTS} --shape --holes --degree --control-points --fairing --smoothing --solver --weights
        --untrimmed --thin --layout --patches --creases --mesh-tolerance --seed""",
    "compare": MEASURING,
    "clean": f"""-o --output --remove-outliers --denoise --mesh --smooth-boundary --fill-holes --radius --corners
        --threads {REPORTING}""",
    "parameterize": f"-o --output --base-surface --shape --units --threads --seed {CHARTS} {REPORTING}",
    "info": REPORTING,
}

DEVIATION = """points:int diagonal:float units:str faces:int tolerance:float tolerance_met:bool within_pct:float
    mean:float rms:float max:float needed_tolerance:float seconds:dict warnings:list"""
FIT = f"""{DEVIATION} points_used:int noise:float shape:str control_points:int crease_edges:int
    irregular_nodes_pct:float parametric_mean:float bodies:list cleaning:list"""
INFO = "format:str points:int triangles:int normals:bool diagonal:float box_min:list box_max:list warnings:list"


def figures(*words, status=0):
    return json.loads(run("nurbify", *words, "--json", "-", status=status).stdout)


def expect_keys(found, keys):
    assert set(keys.split()) <= {f"{key}:{type(value).__name__}" for key, value in found.items()}


@pytest.mark.parametrize("command", FLAGS)
def test_each_flag_is_offered(command):
    offered = re.findall(r"(?<![\w-])--?[a-z][a-z-]*", run("nurbify", command, "--help").stdout)
    assert set(FLAGS[command].split()) <= set(offered)


def test_the_version():
    assert re.fullmatch(r"nurbify \d+\.\d+\.\d+\n", run("nurbify", "--version").stdout)


def test_a_patch_takes_its_flags_and_gives_its_keys():
    flags = """-o a.step --output a.igs -o a.stl -t 0.2% --outliers 2 --shape patch --holes keep --units cm --degree 3x2
        --control-points 9x7 --fairing twist --smoothing 2 --solver global --weights none --parameterization plane
        --axis 0,0,1 --mesh-tolerance 0.1 --threads 1 --seed 2 --report a.html --quiet"""
    found = figures("fit", SHEET, *flags.split())
    expect_keys(found, f"{FIT} parameterization:str")
    expect_keys(found["bodies"][0], "shape:str parameterization:str faces:int closed:bool")
    assert (found["units"], found["control_points"], found["parameterization"]) == ("cm", 63, "plane")
    assert {path.name for path in Path().iterdir()} == {"a.step", "a.igs", "a.stl", "a.html"}


def test_a_network_takes_its_flags_and_gives_its_keys():
    cleaned = figures("clean", SHEET, "-o", "mesh.ply", *"--mesh --denoise --radius 8% --fill-holes".split())
    expect_keys(cleaned, "points:int triangles:int diagonal:float noise:float radius:float cleaning:list warnings:list")
    mesh = "bodies:int non_manifold_edges:int non_manifold_vertices:int borders:int handles:int"
    expect_keys(figures("info", "mesh.ply"), f"{INFO} {mesh}")
    found = figures("fit", "mesh.ply", *"-o a.step -t 1% --layout simplify --patches 6 --creases none".split())
    expect_keys(found, f"{FIT} layout:str")
    assert (found["shape"], found["layout"], found["crease_edges"]) == ("network", "simplify", 0)


def test_the_other_commands_give_their_keys():
    expect_keys(figures("info", SHEET), INFO)
    expect_keys(figures("compare", SHEET, FILES / "batch/sheet.igs", "-t", "0.1", "-o", "coloured.ply"), DEVIATION)
    chart = figures("parameterize", SHEET, "-o", "uv.csv")
    expect_keys(chart, "points:int parameterization:str periodic:bool warnings:list")


def test_exit_statuses():
    missed = figures("fit", SHEET, "-o", "a.step", "-t", "1e-4", "--control-points", "4", status=3)
    assert missed["advice"] and not missed["tolerance_met"] and Path("a.step").exists()
    run("nurbify", "compare", SHEET, "a.step", "-t", "1e-4", status=3)
    for words in [[], ["fit", SHEET], ["fit", "missing.ply", "-o", "b.step"], ["fit", SHEET, "-o", "b.txt"]]:
        assert run("nurbify", *words, status=2).stderr
