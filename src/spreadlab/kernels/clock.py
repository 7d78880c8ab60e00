"""A method's CPU time, apart from the process's one-off costs that happen to fall within it."""

import contextlib
import gc
import threading
import time
from collections.abc import Callable, Iterator
from typing import TypeVar

T = TypeVar("T")


class _Overhead(threading.local):
    """Adds up the CPU time that all threads spend inside `count`."""

    total = 0.0
    _lock = threading.RLock()  # a collection can start while it is held
    running = False  # per thread

    @contextlib.contextmanager
    def count(self) -> Iterator[None]:
        if self.running:
            yield
            return
        self.running, start = True, time.thread_time()
        try:
            yield
        finally:
            self.running = False
            with self._lock:
                _Overhead.total += time.thread_time() - start


overhead = _Overhead()


def cpu_seconds() -> float:
    """The CPU time of this process on all threads, less its overhead, such as compilation."""
    return time.process_time() - _Overhead.total


def timed(work: Callable[[], T]) -> tuple[T, float]:
    """What `work` returns, and its CPU seconds.

    A full garbage collection does not count. It walks the whole process, and can cost a hundred
    times as much as the quick method that sets it off.
    """
    collecting = contextlib.ExitStack()

    def watch(phase: str, info: dict[str, int]) -> None:
        if phase == "stop":
            collecting.close()
        elif info["generation"] == 2:
            collecting.enter_context(overhead.count())

    gc.callbacks.append(watch)
    try:
        start = cpu_seconds()
        return work(), max(cpu_seconds() - start, 0.0)
    finally:
        gc.callbacks.remove(watch)
