"""Work on both cores, with the results in order. NumPy lets other threads run while it computes."""

import os
import sys
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from typing import TypeVar

Item = TypeVar("Item")
Result = TypeVar("Result")

_MOST_THREADS = 2  # each holds its own piece of the data, so more would cost memory


def in_order(work: Callable[[Item], Result], items: Iterable[Item], *, together: bool = True) -> Iterator[Result]:
    """``map(work, items)``. If they may run ``together``, the next items are worked on while one result is used."""
    threads = min(_MOST_THREADS, os.cpu_count() or 1)
    if not together or threads == 1 or sys.platform == "emscripten":
        yield from map(work, items)
        return
    from concurrent.futures import Future, ThreadPoolExecutor

    with ThreadPoolExecutor(threads) as pool:
        running: deque[Future[Result]] = deque()
        for item in items:
            if len(running) == threads:
                running[0].exception()  # waits for it
            running.append(pool.submit(work, item))
            if len(running) > threads:
                yield running.popleft().result()
        while running:
            yield running.popleft().result()
