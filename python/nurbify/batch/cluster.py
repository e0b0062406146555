"""Jobs on Dask."""

import contextlib
import logging
import tempfile
from collections.abc import Iterator

from distributed import Client, KilledWorker, LocalCluster, as_completed

from .job import Job, Record, run_job

LOOPBACK = "127.0.0.1"
CONNECTION_SECONDS, STARTING_SECONDS = 10, 300


@contextlib.contextmanager
def _local_client(workers: int) -> Iterator[Client]:
    # Even without a dashboard, the scheduler and each worker serve their health over HTTP, by default on all
    # interfaces. An address for the workers turns their dashboard on, which is undone before they start.
    with (
        tempfile.TemporaryDirectory(prefix="nurbify-batch-") as scratch,
        LocalCluster(
            n_workers=0,
            threads_per_worker=1,
            memory_limit=0,  # Dask would end a large fit that the machine has room for
            host=LOOPBACK,
            scheduler_kwargs={"dashboard": False, "dashboard_address": f"{LOOPBACK}:0"},
            worker_dashboard_address=f"{LOOPBACK}:0",
            local_directory=scratch,
            silence_logs=logging.ERROR,
        ) as cluster,
        Client(cluster) as client,
    ):
        cluster.new_spec["options"]["dashboard"] = False
        cluster.scale(workers)
        client.wait_for_workers(workers, timeout=STARTING_SECONDS)
        yield client


@contextlib.contextmanager
def connect(scheduler: str | None, workers: int) -> Iterator[Client]:
    """A client of the scheduler, or else of a cluster on this machine that no other can reach. Raises OSError."""
    with Client(scheduler, timeout=CONNECTION_SECONDS) if scheduler else _local_client(workers) as client:
        yield client


def run_jobs(client: Client, jobs: list[Job]) -> Iterator[tuple[Job, Record]]:
    """Each job with its record, as they finish.

    Dask gives a dead worker's jobs to the others, and gives up on one that was present at several deaths. Such a job
    may only have been waiting behind the culprit, so it is tried again alone.
    """
    futures = {client.submit(run_job, job, pure=False): job for job in jobs}
    suspects = []
    for future in as_completed(futures):
        job = futures[future]
        try:
            yield job, future.result()
        except KilledWorker:
            suspects.append(job)
        except Exception as error:
            yield job, job.failure(f"{type(error).__name__}: {error}")
    for job in suspects:
        if len(jobs) == 1:
            yield job, job.failure("each worker that tried it died, perhaps for lack of memory")
        else:
            yield from run_jobs(client, [job])
