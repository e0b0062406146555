"""python3 -m nurbify.batch, on its own cluster and on a scheduler with two workers, all on loopback."""

import contextlib
import csv
import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import psutil
import pytest
from support import run, sheet_points, wait_for

import nurbify
from nurbify.batch.job import Job, Settings, plan_jobs, run_job

BATCH = [sys.executable, "-m", "nurbify.batch", "--out", "out"]


def summary():
    with open("out/summary.csv", newline="") as file:
        return list(csv.DictReader(file))


def settings(folder="out", extension="step", **options):
    os.makedirs(folder, exist_ok=True)
    return Settings(Path(folder).resolve(), [extension], False, options, 1)


@contextlib.contextmanager
def started(*words):
    with subprocess.Popen(words) as process:
        try:
            yield process
        finally:
            process.kill()


@pytest.fixture
def cluster():
    """The scheduler's address, and the workers' processes."""
    shared = [
        "--host",
        "127.0.0.1",
        "--no-dashboard",
        "--dashboard-address",
        "127.0.0.1:0",
        "--scheduler-file",
        "s.json",
    ]
    worker = [sys.executable, "-m", "distributed.cli.dask_worker", "--nthreads", "1", "--no-nanny", *shared]
    with (
        started(sys.executable, "-m", "distributed.cli.dask_scheduler", "--port", "0", *shared),
        started(*worker, "--local-directory", "first") as first,
        started(*worker, "--local-directory", "second") as second,
    ):
        wait_for(lambda: Path("s.json").exists() and Path("s.json").read_text().endswith("}"))
        yield json.loads(Path("s.json").read_text())["address"], [first, second]


def test_a_local_batch_listens_only_on_loopback_and_survives_bad_scans(sheet):
    os.mkdir("other")
    shutil.copy(sheet, "=1+1.ply")
    nurbify.Scan(2 * sheet_points()).save("other/sheet.xyz")
    Path("bad.ply").write_text("ply\n")
    listening = set()
    with started(*BATCH, sheet, "bad.ply", "other/sheet.xyz", "missing.ply", "=1+1.ply", "--workers", "2") as batch:

        def has_ended():
            with contextlib.suppress(psutil.Error):
                for process in [parent := psutil.Process(batch.pid), *parent.children(recursive=True)]:
                    listening.update(each.laddr.ip for each in process.connections() if each.status == "LISTEN")
            return batch.poll() is not None

        wait_for(has_ended, pause=0.3)
    assert batch.returncode == 1 and listening == {"127.0.0.1"}
    rows = summary()
    assert [row["status"] for row in rows] == ["met", "failed", "met", "failed", "met"]
    assert "bad.ply" in rows[1]["message"] and rows[4]["model"] == "'=1+1.step"
    for row in rows[0], rows[2]:
        assert nurbify.compare(row["scan"], f"out/{row['model']}").tolerance_met


def test_a_killed_worker_loses_nothing_and_a_second_run_skips_all(cluster):
    address, workers = cluster
    scans = [f"{seed}.ply" for seed in range(6)]
    for seed, scan in enumerate(scans):
        nurbify.Scan(sheet_points(20_000, seed)).save(scan)
    command = [*BATCH, *scans, "--scheduler", address, "-t", "0.01", "--set", "degree=[3,4]"]
    with started(*command) as batch:
        wait_for(lambda: sum("did not finish" in path.read_text() for path in Path("out").glob("*.json")) == 2)
        workers[0].kill()
        assert batch.wait(300) == 0
    first = summary()
    assert [row["status"] for row in first] == ["met"] * 6
    assert nurbify.read_model("out/5.step").faces[0].degree == (3, 4)
    assert run(*command).stdout.count("done before") == 6 and summary() == first


def test_a_scan_is_fitted_again_when_anything_has_changed(sheet):
    scan = Path(shutil.copy(sheet, "a.ply")).resolve()
    job = Job(scan, "a", settings())
    for change in [lambda: None, lambda: nurbify.Scan(sheet_points(seed=2)).save(scan), job.models[0].unlink]:
        change()
        assert "skipped" not in run_job(job) and run_job(job)["skipped"]
    record = run_job(Job(scan, "a", settings(tolerance=1e-3, control_points=5)))
    assert "skipped" not in record and record["status"] == "missed"


def test_aligning_and_rounding_are_in_the_recipe_only_if_asked_for(sheet):
    def recipe_with(*flags):
        assert "done before" not in run(*BATCH, sheet, "--workers", "1", *flags).stdout
        return json.loads(Path("out/sheet.json").read_text())["recipe"]["options"]

    assert recipe_with() == {}
    assert recipe_with("--align", "--round", "0.5") == {"align": True, "round": 0.5}
    assert "transform" in json.loads(Path("out/sheet.json").read_text())["figures"]


def test_names_never_reach_another_scans_files_or_the_users(sheet):
    (first,) = plan_jobs([sheet, sheet], settings())
    run_job(first)
    newcomer, again = plan_jobs([Path("elsewhere/sheet.stl"), sheet], settings())
    assert again.name == first.name == "sheet" != newcomer.name
    (beside_itself,) = plan_jobs([Path(shutil.copy(sheet, "a.ply"))], settings(".", "ply"))
    assert not beside_itself.models[0].exists()


@pytest.mark.parametrize("flags", ["--tolerance=-1", "--shape=cube", "--set=colour=red", "--workers=0", "--round=0"])
def test_bad_usage_is_status_two_before_any_work(sheet, flags):
    assert "Traceback" not in run(*BATCH, sheet, flags, status=2).stderr and os.listdir() == []
