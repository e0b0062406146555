"""Runs the built programs, and says how it went."""

import argparse
import json
import subprocess
import tempfile
import time
from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path
from statistics import median
from typing import Any

BIN = Path(__file__).resolve().parent.parent / "build/bin"
MISSED, TIMED_OUT = 3, 124


@dataclass
class Run:
    status: int
    seconds: float
    megabytes: float
    figures: dict[str, Any]
    message: str


def nurbify(*arguments: object, limit: int = 600, command: Path = BIN / "nurbify") -> Run:
    """The whole process, from its start to its exit."""
    words = ["timeout", "-k", "5", str(limit), str(command), *map(str, arguments), "--json", "-"]
    # A child of this process would count this one's peak memory as its own, so GNU time stands between them.
    with tempfile.NamedTemporaryFile("r") as peak:
        start = time.perf_counter()
        done = subprocess.run(["time", "-q", "-f", "%M", "-o", peak.name, *words], capture_output=True, text=True)
        seconds = time.perf_counter() - start
        last_line = "".join(done.stderr.splitlines()[-1:])
        return Run(done.returncode, seconds, int(peak.read()) / 1024, json.loads(done.stdout or "{}"), last_line)


def medians_by_turns(works: list[Callable[[], Run]], repeats: int = 3) -> list[Run]:
    """By turns, so that a change in the machine's speed falls on all alike."""
    medians = []
    for series in zip(*[[work() for work in works] for _ in range(repeats)], strict=True):
        if series[0].status not in (0, MISSED):
            raise SystemExit(series[0].message)
        seconds, megabytes = median(run.seconds for run in series), median(run.megabytes for run in series)
        medians.append(replace(series[0], seconds=seconds, megabytes=megabytes))
    return medians


def example(name: str, path: Path, points: int, *flags: str) -> Path:
    if not path.exists():
        subprocess.run([BIN / "make_example", name, path, str(points), *flags], check=True)
    return path


def make_part(seed: int, path: Path, triangles: int | None = None, is_mixed: bool = False) -> float:
    """A random machined part: exported, or scanned if the triangles are given. Returns the tolerance that the part
    itself needs, to hold 99% of the file's points."""
    arguments = ["--mixed"] * is_mixed + [str(seed), str(path)] + ([str(triangles)] if triangles else [])
    return float(subprocess.run([BIN / "make_part", *arguments], check=True, stdout=subprocess.PIPE).stdout or 0)


def part(seed: int, path: Path, triangles: int) -> Path:
    make_part(seed, path, triangles)
    return path


def parser_with_scans(description: str | None) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("--scans", type=Path, default=Path("../shared/scans"), help="a folder of real scans")
    return parser


def real_scans(folder: Path) -> list[Path]:
    return sorted(folder.glob("*.*"))
