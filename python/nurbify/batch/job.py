"""One scan of a batch: the names of its files, its fit, and the record that it leaves beside them."""

import hashlib
import json
import os
import time
import uuid
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import nurbify

Record = dict[str, Any]

LONGEST_STEM = 50  # letters, so that a name with its additions stays within a file system's 255 bytes


@dataclass(frozen=True)
class Settings:
    folder: Path
    extensions: list[str]  #: of the model's files
    report: bool
    options: dict[str, Any]  #: for nurbify.fit
    threads: int


@dataclass(frozen=True)
class Job:
    scan: Path
    name: str
    settings: Settings

    def file(self, extension: str) -> Path:
        return self.settings.folder / f"{self.name}.{extension}"

    @property
    def models(self) -> list[Path]:
        return [self.file(extension) for extension in self.settings.extensions]

    @property
    def outputs(self) -> list[Path]:
        return self.models + [self.file("html")] * self.settings.report

    def last_record(self) -> Record:
        """Empty unless an earlier run left one for this very scan."""
        try:
            record = json.loads(self.file("json").read_bytes())
        except (OSError, ValueError):
            return {}
        return record if isinstance(record, dict) and record.get("scan") == str(self.scan) else {}

    def failure(self, message: str) -> Record:
        return {"scan": str(self.scan), "status": "failed", "message": message}


def plan_jobs(scans: Iterable[Path], settings: Settings) -> list[Job]:
    """A scan's files take its name, with a digest of its path added if that would touch any file but its own."""
    jobs = []
    taken = set()
    for scan in dict.fromkeys(Path(os.path.abspath(scan)) for scan in scans):
        stem = scan.stem[:LONGEST_STEM]
        plain = Job(scan, stem, settings)
        marked = Job(scan, f"{stem}-{hashlib.sha256(bytes(scan)).hexdigest()[:10]}", settings)
        is_unused = not any(os.path.lexists(file) for file in [plain.file("json"), *plain.outputs])
        is_own = bool(plain.last_record()) and scan not in plain.outputs
        is_free = stem.casefold() not in taken and (is_own or is_unused and not marked.last_record())
        jobs.append(plain if is_free else marked)
        taken.add(jobs[-1].name.casefold())
    return jobs


def write_whole(path: Path, text: str) -> None:
    temporary = path.with_name(f".{uuid.uuid4().hex}.part")
    try:
        temporary.write_text(text, encoding="utf-8", errors="backslashreplace", newline="")
        temporary.replace(path)
    finally:
        temporary.unlink(missing_ok=True)


def _digest(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def _recipe(job: Job) -> Record:
    """All that the result depends on."""
    options = job.settings.options
    inputs = [job.scan, Path(options["boundary"])] if "boundary" in options else [job.scan]
    return {"version": nurbify.__version__, "inputs": [_digest(path) for path in inputs], "options": options}


def _is_done(job: Job, record: Record, recipe: Record) -> bool:
    written = record.get("outputs", {})
    return record.get("recipe") == recipe and all(
        path.is_file() and written.get(path.name) == _digest(path) for path in job.outputs
    )


def _fit(job: Job, recipe: Record) -> Record:
    start = time.monotonic()
    result = nurbify.fit(job.scan, threads=job.settings.threads, **job.settings.options)
    result.save(*job.models)
    if job.settings.report:
        result.save_report(job.file("html"))
    return {
        "scan": str(job.scan),
        "status": "met" if result.tolerance_met else "missed",
        "message": "; ".join(filter(None, [result.advice, *result.warnings])),
        "model": job.models[0].name,
        "seconds": round(time.monotonic() - start, 2),
        "figures": result.figures,
        "recipe": recipe,
        "outputs": {path.name: _digest(path) for path in job.outputs},
    }


def run_job(job: Job) -> Record:
    """Runs on a worker, which saves the record itself, so that a finished fit outlives the batch that asked for it."""
    try:
        recipe = _recipe(job)
        if _is_done(job, last := job.last_record(), recipe):
            return last | {"skipped": True}
        write_whole(job.file("json"), json.dumps(job.failure("the fit did not finish")))  # and claims the name
        try:
            record = _fit(job, recipe)
        except (nurbify.Error, MemoryError) as error:
            record = job.failure("out of memory" if isinstance(error, MemoryError) else str(error))
        write_whole(job.file("json"), json.dumps(record, indent=2) + "\n")
        return record
    except OSError as error:
        return job.failure(f"{error.filename}: {error.strerror}")
