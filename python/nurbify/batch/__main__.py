"""The batch command."""

import argparse
import collections
import json
import os
import sys
from pathlib import Path
from typing import Any

import nurbify

from .job import Job, Record, Settings, plan_jobs
from .summary import write_summary

DONE, SOME_FAILED, BAD_USAGE, SOME_MISSED, INTERRUPTED = 0, 1, 2, 3, 130
EVERYDAY_OPTIONS = ["tolerance", "outliers", "shape", "holes", "units", "columns", "grid", "origin", "align", "round"]


def positive(text: str) -> int:
    if int(text) < 1:
        raise ValueError
    return int(text)


def numbers(text: str) -> Any:
    """One number, several parted by commas, or a word for nurbify to judge."""
    try:
        values = [float(word) for word in text.split(",")]
    except ValueError:
        return text
    plain = [int(value) if value.is_integer() else value for value in values]
    return plain if len(plain) > 1 else plain[0]


def named_option(text: str) -> tuple[str, Any]:
    name, _, value = text.partition("=")
    name = name.replace("-", "_")
    if name not in nurbify.fit.__kwdefaults__.keys() - {"threads", "progress"} or not value:
        raise argparse.ArgumentTypeError(f"'{text}' is not NAME=VALUE with an option of nurbify.fit")
    try:
        return name, os.path.abspath(value) if name == "boundary" else json.loads(value)
    except ValueError:
        return name, value


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        prog="python3 -m nurbify.batch",
        description="Fits each scan, and writes its model, its record and summary.csv. Skips what is done already.",
        epilog="Exit status: 0 all tolerances met; 3 some missed; 1 some scans gave no model; 2 bad usage.",
    )
    add = parser.add_argument
    add("scans", nargs="+", type=Path, metavar="SCAN")
    add("--out", required=True, type=Path, metavar="DIR", help="the folder for the results")
    add("-t", "--tolerance", metavar="T", help="a length, or a share of each scan's diagonal such as 0.1%%")
    add("--outliers", type=float, metavar="PCT", help="the share of points that may miss the tolerance; default: 1")
    add("--shape", metavar="NAME", help="auto, patch, tube, network, part, loft or wall")
    add("--holes", metavar="NAME", help="auto, keep or fill")
    add("--units", metavar="NAME", help="the scans' unit: mm, cm, m or in; default: each file's own, or mm")
    add("--columns", type=numbers, metavar="X,Y,Z", help="the columns of a table that hold the point, counted from 1")
    add("--grid", type=numbers, metavar="DX[,DY]", help="read tables as matrices of heights with this spacing")
    add("--origin", type=numbers, metavar="centre|X,Y,Z", help="the point of each scan that is its model's origin")
    add("--align", action="store_true", default=None, help="put each model on its own axes")
    add("--round", type=float, metavar="STEP", help="make each part's sizes multiples of this length where they may be")
    add("--set", action="append", default=[], type=named_option, metavar="NAME=VALUE", help="any other option of fit")
    add(
        "--format", action="append", choices=["step", "igs", "stl", "obj", "ply"], help="may be repeated; default: step"
    )
    add("--report", action="store_true", help="also write each scan's inspection report")
    add("--threads", type=positive, metavar="N", help="for each fit; default: its share of the cores")
    cluster = parser.add_mutually_exclusive_group().add_argument
    cluster("--workers", type=positive, metavar="N", help="of the local cluster; default: one for each core")
    cluster("--scheduler", metavar="ADDRESS", help="of a Dask cluster whose workers see the same files and nurbify")
    return parser.parse_args()


def settings_of(arguments: argparse.Namespace, workers: int) -> Settings:
    options = {name: value for name in EVERYDAY_OPTIONS if (value := getattr(arguments, name)) is not None}
    options.update(arguments.set)
    nurbify._core.check_options(options)
    return Settings(
        folder=Path(os.path.abspath(arguments.out)),
        extensions=list(dict.fromkeys(arguments.format or ["step"])),
        report=arguments.report,
        options=options,
        threads=arguments.threads or (1 if arguments.scheduler else max(1, core_count() // workers)),
    )


def core_count() -> int:
    return len(os.sched_getaffinity(0))


def say(text: str) -> None:
    print("".join(letter if letter.isprintable() else "?" for letter in text), flush=True)


def describe(job: Job, record: Record) -> str:
    outcome = record["message"] if record["status"] == "failed" else record["model"]
    return f"{record['status']:<6}  {job.scan.name}: {outcome}{' (done before)' if record.get('skipped') else ''}"


def run_batch(arguments: argparse.Namespace) -> int:
    from .cluster import connect, run_jobs  # Dask is an optional dependency, and slow to import

    workers = min(arguments.workers or core_count(), len(arguments.scans))
    settings = settings_of(arguments, workers)
    jobs = plan_jobs(arguments.scans, settings)
    records = {job.name: {"scan": str(job.scan), "status": "unfinished"} for job in jobs}
    with connect(arguments.scheduler, workers) as client:
        settings.folder.mkdir(parents=True, exist_ok=True)
        if not client.nthreads():
            say("Waiting for workers to join the scheduler.")
        try:
            for count, (job, record) in enumerate(run_jobs(client, jobs), 1):
                records[job.name] = record
                say(f"[{count}/{len(jobs)}] {describe(job, record)}")
        finally:
            write_summary(records.values(), settings.folder / "summary.csv")
    tally = collections.Counter(record["status"] for record in records.values())
    say(f"{tally['met']} met, {tally['missed']} missed, {tally['failed']} failed; see {arguments.out / 'summary.csv'}")
    return SOME_FAILED if tally["failed"] else SOME_MISSED if tally["missed"] else DONE


def main() -> int:
    try:
        return run_batch(parse_arguments())
    except ModuleNotFoundError as error:
        message, status = f"{error}; batches need Dask (Debian: python3-distributed)", BAD_USAGE
    except (OSError, ValueError) as error:
        message, status = str(error), BAD_USAGE
    except KeyboardInterrupt:
        message, status = "interrupted; run the same command to go on", INTERRUPTED
    print(f"nurbify.batch: {message}", file=sys.stderr)
    return status


if __name__ == "__main__":
    sys.exit(main())
