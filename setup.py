"""Has CMake build the extension module: in a new tree, or in the configured one that NURBIFY_BUILD_DIR names."""

import os
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext

ROOT = Path(__file__).resolve().parent
OWN_TREE = "build-pip"


class BuildWithCMake(build_ext):  # type: ignore[misc]
    def build_extension(self, extension: Extension) -> None:
        tree = os.environ.get("NURBIFY_BUILD_DIR") or OWN_TREE
        if tree == OWN_TREE:
            options = ["-DNURBIFY_TESTS=OFF", "-DNURBIFY_PYTHON=ON", "-DNURBIFY_UNITY=ON"]
            options += [f"-DPython_EXECUTABLE={sys.executable}", *shlex.split(os.environ.get("CMAKE_ARGS", ""))]
            subprocess.run(["cmake", "-S", ROOT, "-B", tree, *options], check=True)
        jobs = os.environ.get("CMAKE_BUILD_PARALLEL_LEVEL") or str(len(os.sched_getaffinity(0)))
        subprocess.run(["cmake", "--build", tree, "--target", "nurbify_python", "--parallel", jobs], check=True)
        target = Path(self.get_ext_fullpath(extension.name))
        target.parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(Path(tree, "python", "nurbify", target.name), target)


setup(
    version=re.findall(r"project\(nurbify VERSION (\S+)", (ROOT / "CMakeLists.txt").read_text())[0],
    package_dir={"": "python"},
    packages=["nurbify", "nurbify.batch"],
    package_data={"nurbify": ["py.typed", "*.pyi"]},
    ext_modules=[Extension("nurbify._core", sources=[])],
    cmdclass={"build_ext": BuildWithCMake},
    options={"build": {"build_base": f"{OWN_TREE}/setuptools"}},
)
