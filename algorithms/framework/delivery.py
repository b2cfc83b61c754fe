"""The end of a run: all its outputs are put in place together, or none is."""

from __future__ import annotations

import contextlib
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import Future, wait

from ...core.base.staging import Staging
from .tables import replacing_tables
from .threads import LASTING

Step = Callable[[], None]

LONGEST_WAIT_SECONDS = 0.5
"""For a clean-up, so that Cancel answers at once."""
BEING_REMOVED: list[Future[None]] = []
"""The clean-ups that a cancelled run did not wait for. Only tests read this, to wait before they look at a folder."""
_MODEL = threading.local()
"""Has `stagings`, those of the finished steps, only while this thread runs a model in `as_one_run`."""


@contextlib.contextmanager
def as_one_run() -> Iterator[None]:
    """Bring back the files that a model's earlier steps replaced, if a later step fails."""
    stagings: list[Staging] = []
    _MODEL.stagings = stagings
    try:
        yield
    except BaseException:
        for staging in reversed(stagings):
            staging.undo()
        raise
    finally:
        del _MODEL.stagings
        for staging in stagings:
            staging.clean_up()


class Delivery:
    """The outputs that wait aside, and the steps that each has registered for the end of the run."""

    def __init__(self) -> None:
        self.staging = Staging()
        self.tables: dict[str, list[str]] = {}
        """For each existing GeoPackage that gets new tables, the files in which they wait."""
        self.checks: list[Step] = []
        """They finish and read back what was written aside, and may stop the run."""
        self.last_writes: list[Step] = []
        """To databases and to the ends of existing layers, which cannot be undone."""
        self.arrivals: list[Step] = []
        """What follows once the outputs are in place, such as saving their styles."""
        self.discards: list[Callable[[], Future[None]]] = []
        """They start closing the sinks of a run that has failed."""

    def complete(self, tick: Step) -> None:
        """Check the outputs, and put them all in place."""
        for check in self.checks:
            check()
        tick()  # The last moment to cancel.
        with self.staging.put_in_place():
            self._replace_tables()  # Committed first, since its lock would keep out an append to the same file.
            for write in self.last_writes:
                write()
        is_step_of_model = hasattr(_MODEL, "stagings")
        if is_step_of_model:
            _MODEL.stagings.append(self.staging)  # The replaced files are kept until the model has ended.
        else:
            self.staging.clean_up()
        for arrive in self.arrivals:
            arrive()

    def _replace_tables(self) -> None:
        """Copy the waiting tables into their GeoPackages. None is committed until all have been copied."""
        with contextlib.ExitStack() as transactions:
            for path, staged in self.tables.items():
                transactions.enter_context(replacing_tables(path, staged))

    def discard(self) -> None:
        """Remove what was written aside. A slow removal goes on in the background."""
        closing = [discard() for discard in self.discards]

        def clean_up() -> None:
            wait(closing)
            self.staging.clean_up()

        removal = LASTING.submit(clean_up)
        _note_removal(removal)
        wait([removal], timeout=LONGEST_WAIT_SECONDS)


def _note_removal(removal: Future[None]) -> None:
    """Add a clean-up to BEING_REMOVED, and forget those that have ended."""
    unfinished = [earlier for earlier in BEING_REMOVED if not earlier.done()]
    BEING_REMOVED[:] = [removal, *unfinished]
