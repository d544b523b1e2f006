"""A Dask cluster, watched so that a study never waits on it in silence."""

import logging
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import Executor
from contextlib import contextmanager, suppress
from typing import Any

from lrp_core.model.errors import InputError
from lrp_core.model.stop import Stop
from lrp_core.wording.numbers import amount

WORKER_PATIENCE = 30.0  # seconds
_CONNECT_SECONDS = 5


class Cluster:
    """A connected cluster. It is also the study's stop request, set once waiting is of no use."""

    def __init__(self, client: Any, patience: float, notify: Callable[[str], object]) -> None:
        self.executor: Executor = client.get_executor(pure=False)
        self.trouble = ""
        self.stop: Stop | None = None  # the user's
        self._client, self._patience, self._notify = client, patience, notify

    def is_set(self) -> bool:
        return bool(self.trouble) or (self.stop is not None and self.stop.is_set())

    def watch(self, finished: threading.Event) -> None:
        """Poll the scheduler until the study ends, the scheduler is lost or workers stay away."""
        idle_since = None
        while not self.trouble:
            try:
                workers = self._client.nthreads(callback_timeout=3 * _CONNECT_SECONDS)
            except Exception:
                self.trouble = "The Dask scheduler was lost."
                return
            if workers:
                idle_since = None
            elif idle_since is None:
                idle_since = time.monotonic()
                self._notify(
                    f"The Dask scheduler has no workers. Waiting up to {amount(self._patience)} s "
                    "for one (--worker-wait)."
                )
            elif time.monotonic() - idle_since > self._patience:
                self.trouble = "The Dask scheduler has no workers."
            if finished.wait(0.5):
                return


@contextmanager
def dask_cluster(
    address: str, patience: float, notify: Callable[[str], object]
) -> Iterator[Cluster]:
    """Connect to a scheduler, and yield the cluster while a thread watches it."""
    try:
        import dask
        from distributed import Client
    except ImportError:
        raise InputError(
            'A scheduler needs Dask. In the project folder: pip install ".[dask]"'
        ) from None
    finished = threading.Event()
    with dask.config.set({"distributed.comm.timeouts.connect": _CONNECT_SECONDS}):
        try:
            client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError):
            raise InputError(f'No Dask scheduler answers at "{address}".') from None
        cluster = Cluster(client, patience, notify)
        threading.Thread(target=cluster.watch, args=(finished,), daemon=True).start()
        logging.disable(logging.CRITICAL)  # Dask logs a traceback for each task that it loses
        try:
            yield cluster
        finally:
            finished.set()
            with suppress(Exception):
                client.close()
            logging.disable(logging.NOTSET)
