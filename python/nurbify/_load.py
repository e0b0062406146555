"""Loads the compiled module. That of a wheel must use the libraries that it carries, and no others of the process."""

import importlib
import os
import sys
from pathlib import Path

if Path(__file__).with_name("libraries").is_dir():
    usual_flags = sys.getdlopenflags()
    sys.setdlopenflags(os.RTLD_NOW | os.RTLD_LOCAL | os.RTLD_DEEPBIND)
    try:
        importlib.import_module("._core", __package__)
    finally:
        sys.setdlopenflags(usual_flags)
