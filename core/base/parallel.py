"""Work on a long array, a block at a time in a few threads."""

from __future__ import annotations

import os
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextvars import copy_context
from typing import TypeVar

from .arrays import blocks

BLOCK = 65536
"""Rows at a time. numpy lets other threads run while it computes, and on fewer rows they wait for each other."""
THREADS = min(os.cpu_count() or 1, 4)

Result = TypeVar("Result")


def for_each_block(work: Callable[[slice], Result], count: int) -> list[Result]:
    """Call `work` for each block of that many rows, in threads if there are several, and return what it gives."""
    if count <= BLOCK:
        return [work(rows) for rows in blocks(count, BLOCK)]
    with ThreadPoolExecutor(THREADS) as pool:
        # The caller's context holds the wording of messages, which a new thread would not know.
        pending = [pool.submit(copy_context().run, work, rows) for rows in blocks(count, BLOCK)]
        return [block.result() for block in pending]
