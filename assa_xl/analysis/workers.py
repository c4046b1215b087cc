"""Doing one job for many items: in this process, on this computer's cores or on a Dask cluster.

Results come in order and jobs draw no random numbers, so where the work is done makes no difference to them.
"""

import math
import pickle
import signal
import threading
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from functools import cache, lru_cache
from typing import Any, Self

from assa_xl.compiling.cache import fingerprint
from assa_xl.errors import refuse

Job = Callable[[Any], Any]
Mapper = Callable[[Any], Iterator[Any]]  # from a sequence of items to their results

_BATCH = 32  # the most items in one task
_MOST_PROCESSES = 60  # as many as Windows can wait for
_IDLE = 60  # seconds after which a process without work ends, as it must if its parent was killed
_CONNECT = 10  # seconds


class Workers:
    """Works in this process. Use it, and the kinds below, in a `with` block."""

    def mapper(self, job: Job) -> Mapper:
        """`job` must be picklable."""
        return lambda items: map(job, items)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        """Stops whatever is still running."""


class _Elsewhere(Workers):
    count: int
    _executor: Any

    def _share(self, pickled: bytes) -> Any:
        return pickled

    def _submit(self, *arguments: Any) -> Any:
        return self._executor.submit(*arguments)

    def mapper(self, job: Job) -> Mapper:
        shared = self._share(pickle.dumps(job))

        def results(items: Sequence[Any]) -> Iterator[Any]:
            """Only a few tasks are under way at once, so that results do not pile up."""
            size = max(1, min(_BATCH, math.ceil(len(items) / self.count)))
            waiting: deque[Any] = deque()
            for at in range(0, len(items), size):
                waiting.append(self._submit(_run, shared, items[at : at + size], _model()))
                if len(waiting) > 2 * self.count:
                    yield from waiting.popleft().result()
            while waiting:
                yield from waiting.popleft().result()

        return results


class Processes(_Elsewhere):
    """loky starts them without running the caller's script again. Ctrl-C is left to the parent, which ends them."""

    def __init__(self, count: int) -> None:
        from loky import ProcessPoolExecutor

        self.count = count
        deaf = {"initializer": signal.signal, "initargs": (signal.SIGINT, signal.SIG_IGN)}
        self._executor = ProcessPoolExecutor(count, timeout=_IDLE, **deaf)

    def __exit__(self, *failure: object) -> None:
        from loky import BrokenProcessPool

        self._executor.shutdown(kill_workers=failure[0] is not None)
        if isinstance(failure[1], BrokenProcessPool):
            raise refuse("workers", "a process was stopped, perhaps for lack of memory. Try fewer") from failure[1]


class Cluster(_Elsewhere):
    """The cluster is the user's, and goes on running afterwards."""

    def __init__(self, address: str, say: Callable[[str], object] = lambda _: None) -> None:
        try:
            from distributed import Client
        except ImportError:
            raise refuse("--scheduler", "a cluster needs Dask. Install it with: pip install distributed") from None
        if not address.strip():
            raise refuse("--scheduler", "the address is empty. It looks like tcp://HOST:8786")
        try:
            self._executor = Client(address, timeout=_CONNECT, set_as_default=False)
        except (OSError, ValueError, TypeError, RuntimeError) as error:
            raise refuse("--scheduler", f"no Dask scheduler answers at {address}: {error}") from None
        try:
            if not self._executor.nthreads():
                say("Waiting for the cluster to get a worker.")
            self._submit(fingerprint).result()
            self.count = max(1, sum(self._executor.nthreads().values()))
        except BaseException as error:
            self._executor.close()
            if isinstance(error, Exception):
                message = f"the cluster cannot run assa-xl. Install it for the scheduler and every worker ({error})"
                raise refuse("--scheduler", message) from None
            raise

    def _share(self, pickled: bytes) -> Any:
        """As a task and not as scattered data, so that the cluster can make it again if it loses a worker."""
        return self._submit(bytes, pickled)

    def _submit(self, *arguments: Any) -> Any:
        return self._executor.submit(*arguments, pure=False)

    def __exit__(self, *failure: object) -> None:
        from concurrent.futures import CancelledError

        from distributed import KilledWorker
        from distributed.comm import CommClosedError

        self._executor.close()
        if isinstance(failure[1], CancelledError | KilledWorker | CommClosedError):
            raise refuse("--scheduler", f"the cluster stopped before the work was done: {failure[1]}") from None


def local(count: int | None = None) -> Workers:
    """By default one process for each core, and at most two for each."""
    if count == 1:
        return Workers()
    from loky import cpu_count

    count = min(count or cpu_count(), 2 * cpu_count(), _MOST_PROCESSES)
    return Processes(count) if count > 1 else Workers()


_model = cache(fingerprint)


@lru_cache(maxsize=4)
def _job(pickled: bytes, thread: int) -> Job:
    """Each thread has its own copy."""
    return pickle.loads(pickled)


def _run(pickled: bytes, items: Sequence[Any], model: str) -> list[Any]:
    if model != _model():
        raise refuse("workers", "a worker has another version of assa-xl's model. Install the same one everywhere")
    return list(map(_job(pickled, threading.get_ident()), items))
