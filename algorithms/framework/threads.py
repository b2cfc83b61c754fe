"""Threads that never end, in which all our background work runs.

A QgsCoordinateReferenceSystem dies with the thread that first built it, in every copy and in QGIS's cache, and Qt
ends an idle worker after 30 seconds. Opening any layer or sink builds one, so no such work is left to Qt's workers.
"""

from __future__ import annotations

import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

from qgis.core import QgsApplication, QgsProcessingContext
from qgis.PyQt.QtCore import QThread

T = TypeVar("T")

_this_thread = threading.local()


def _mark_lasting() -> None:
    """Note that this thread is one of ours.

    It also keeps the threads alive after the plugin is unloaded, when the project still has layers that they built.
    A pool ends its threads once nothing refers to it. But each thread refers to this function, and the function to
    this module's names, of which LASTING is one.
    """
    _this_thread.lasts = True


# A new thread starts only when all are busy. Runs wait for their sinks here, so the limit must never be reached.
LASTING = ThreadPoolExecutor(max_workers=1024, thread_name_prefix="sirgas-lasting", initializer=_mark_lasting)


def in_main_thread() -> bool:
    return QThread.currentThread() == QgsApplication.instance().thread()


def in_lasting_thread(context: QgsProcessingContext, work: Callable[[], T]) -> T:
    """Do the work and wait for it. The context's layers go with it, since only their thread may add to them."""
    if in_main_thread() or hasattr(_this_thread, "lasts"):
        return work()
    store = context.temporaryLayerStore()

    def with_store() -> T:
        store.moveToThread(QThread.currentThread())
        try:
            return work()
        finally:
            store.moveToThread(None)

    # Qt lets a thread take an object only while it belongs to none.
    store.moveToThread(None)
    try:
        return LASTING.submit(with_store).result()
    finally:
        store.moveToThread(QThread.currentThread())
