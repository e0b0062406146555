"""Each way of installing, tried outside the checkout by fitting a scan.

All reuse the build tree, unless NURBIFY_FROM_SCRATCH is set: then pip compiles its clone of the repository anew.
"""

import os
import re
import sys
from pathlib import Path

import pytest
from support import BUILD, ROOT, run

CONSUMER = ROOT / "tests/consumer"
PIP_OFFLINE = ["--no-build-isolation", "--no-index", "--no-deps", "--no-cache-dir"]


@pytest.fixture(autouse=True)
def away_from_the_build(monkeypatch):
    monkeypatch.delenv("PYTHONPATH")
    monkeypatch.setenv("NURBIFY_BUILD_DIR", str(BUILD))


def expect_module_fits(python, sheet, **options):
    script = "import nurbify.batch.job, sys; nurbify.fit(sys.argv[1]).save('module.step'); print(nurbify.__file__)"
    package = Path(run(python, "-c", script, sheet, **options).stdout.strip()).resolve().parent
    assert package.is_relative_to(Path.cwd()) and (package / "py.typed").exists() and (package / "_core.pyi").exists()
    assert "B_SPLINE_SURFACE" in Path("module.step").read_text()


def pip_installed(requirement):
    """The Python of a new environment."""
    run(sys.executable, "-m", "venv", "--system-site-packages", "--without-pip", "venv")
    run("venv/bin/python", "-m", "pip", "install", "--ignore-installed", *PIP_OFFLINE, requirement)
    return "venv/bin/python"


def test_cmake_install_serves_a_consumer(sheet):
    run("cmake", "--install", BUILD, "--prefix", "first")
    prefix = Path("first").rename("moved").resolve()
    run("cmake", "-S", CONSUMER, "-B", "consumer", f"-DCMAKE_PREFIX_PATH={prefix}")
    run("cmake", "--build", "consumer")
    assert "met:" in run("consumer/consumer", sheet, "part.step").stdout
    assert "missing.ply" in run("consumer/consumer", "missing.ply", "part.step", status=2).stderr
    run(prefix / "bin/nurbify", "compare", sheet, "part.step")
    (packages,) = prefix.glob("lib/python3.*/dist-packages")
    expect_module_fits(sys.executable, sheet, env=os.environ | {"PYTHONPATH": str(packages)})


def test_the_debian_package(sheet):
    run("cpack", "--config", BUILD / "CPackConfig.cmake", "-B", Path.cwd())
    (package,) = Path().glob("nurbify_*.deb")
    depends = run("dpkg-deb", "--field", package, "Depends").stdout
    for name in ["libocct-data-exchange", "libcholmod", "libtbb", "python3-numpy"]:
        assert name in depends
    assert "-dev" not in depends
    run("dpkg-deb", "--extract", package, "root")
    run("root/usr/bin/nurbify", "fit", sheet, "-o", "part.step", "--report", "part.html")
    manual = run("gzip", "-dc", "root/usr/share/man/man1/nurbify.1.gz").stdout
    assert ".SS compare" in manual and ".TP\n.B \\-\\-report FILE\n" in manual
    expect_module_fits(sys.executable, sheet, env=os.environ | {"PYTHONPATH": "root/usr/lib/python3/dist-packages"})
    assert Path("root/usr/lib/python3/dist-packages/freecad/nurbify_addon/fit.svg").exists()


def test_the_tarball_and_the_wheel_use_only_the_libraries_that_they_carry(sheet):
    tarball, wheel = run(sys.executable, ROOT / "packaging/bundle.py", BUILD, "dist").stdout.splitlines()
    run("tar", "-xf", tarball)
    (command,) = Path().glob("nurbify-*/bin/nurbify")
    run(command, "fit", sheet, "-o", "part.step")
    of_the_system = set(re.findall(r"=> /(?:usr/)?lib\S*/(lib[^/.]*)", run("ldd", command).stdout))
    assert of_the_system <= {"libc", "libm", "libgcc_s", "libstdc++"} and "libc" in of_the_system

    # The system's Open CASCADE is loaded first, for all to see, as a CAD program has it.
    script = """import ctypes.util, sys
ctypes.CDLL(ctypes.util.find_library("TKXSBase"), ctypes.RTLD_GLOBAL)
import nurbify
nurbify.fit(sys.argv[1]).save("module.step")
assert nurbify.compare(sys.argv[1], "module.step").tolerance_met"""
    log = run(pip_installed(wheel), "-c", script, sheet, env=os.environ | {"LD_DEBUG": "bindings"}).stderr
    bindings = set(re.findall(r"binding file (\S+) \[0\] to (\S*/libTK\S+) ", log))
    carried = {("/nurbify/" in user, "/nurbify/" in library) for user, library in bindings}
    assert carried == {(True, True), (False, False)}


def test_pip_installs_a_wheel(sheet):
    run(sys.executable, "-m", "pip", "wheel", *PIP_OFFLINE, ROOT)
    (wheel,) = Path().glob("nurbify-*-linux_*.whl")
    expect_module_fits(pip_installed(wheel), sheet)


@pytest.mark.skipif(not (ROOT / ".git").exists(), reason="the source is not a git checkout")
def test_pip_installs_from_a_git_url(sheet, monkeypatch):
    if "NURBIFY_FROM_SCRATCH" in os.environ:
        monkeypatch.delenv("NURBIFY_BUILD_DIR")
    expect_module_fits(pip_installed(f"git+{ROOT.as_uri()}"), sheet)
