"""The processes that run a set of scenarios: this machine's cores, or a Dask cluster."""

from __future__ import annotations

import logging
import multiprocessing
import os
import threading
import time
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, Executor, Future, ProcessPoolExecutor, wait
from contextlib import contextmanager
from dataclasses import dataclass

from .core.base.errors import InputError

PATIENCE_S = 10  # for a scheduler to answer, and for a cluster without workers to get one


@dataclass(frozen=True)
class Workers:
    executor: Executor
    scheduler: str | None = None
    any_alive: Callable[[], bool] = lambda: True

    def as_completed(self, futures: Iterable[Future]) -> Iterator[Future]:
        """Each as it finishes. Dask itself would wait for ever for a worker."""
        waiting, last_alive = set(futures), time.monotonic()
        while waiting:
            done, waiting = wait(waiting, timeout=1, return_when=FIRST_COMPLETED)
            if done or self.any_alive():
                last_alive = time.monotonic()
            elif time.monotonic() - last_alive > PATIENCE_S:
                raise InputError(
                    f"The Dask cluster at {self.scheduler} has no workers. Start one, and run the "
                    "same command again."
                )
            for future in done:
                self._require_run(future)
                yield future

    def _require_run(self, future: Future) -> None:
        error = "it was cancelled" if future.cancelled() else future.exception()
        if error and self.scheduler and not isinstance(error, InputError):
            raise InputError(
                f"The Dask cluster at {self.scheduler} could not run a scenario ({error!r}). Its "
                "workers need this version of GridQuake, and the files at the same paths."
            )


@contextmanager
def workers_for(scheduler: str | None, jobs: int | None) -> Iterator[Workers]:
    if scheduler is not None:
        with _cluster(scheduler) as workers:
            yield workers
        return
    pool = ProcessPoolExecutor(jobs, multiprocessing.get_context("spawn"), _die_with_parent)
    try:
        yield Workers(pool)
    finally:
        pool.shutdown(cancel_futures=True)


@contextmanager
def _cluster(scheduler: str) -> Iterator[Workers]:
    try:
        from distributed import Client
    except ImportError:
        raise InputError(
            'A cluster needs Dask. In the GridQuake folder, run: pip install ".[dask]"'
        ) from None
    if not scheduler.strip():  # Dask would start a cluster of its own
        raise InputError("Give the scheduler's address as tcp://HOST:PORT.")
    logging.getLogger("distributed").setLevel(logging.CRITICAL)  # we give the one line
    try:
        client = Client(scheduler, timeout=PATIENCE_S)
    except Exception as error:  # each kind of bad address raises another
        raise InputError(
            f"No Dask scheduler answers at '{scheduler}' ({error}). Give its address as "
            "tcp://HOST:PORT."
        ) from error

    def any_alive() -> bool:
        try:
            return client.status == "running" and bool(client.nthreads())
        except OSError:
            return False

    with client:
        yield Workers(client.get_executor(pure=False), scheduler, any_alive)


def _die_with_parent() -> None:
    """Otherwise the workers of a killed run wait for ever."""

    def watch() -> None:
        multiprocessing.parent_process().join()  # type: ignore[union-attr]
        os._exit(1)

    threading.Thread(target=watch, daemon=True).start()
