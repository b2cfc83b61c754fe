"""The rows that a run leaves out: counted by reason, and written to their own output."""

from __future__ import annotations

from collections import Counter
from typing import Any

from ..core.messages import SirgasError, abridge, tr
from ..core.stations import Columns
from .reading import Chunk, Layer
from .writing import Output

MOST_REASONS, MOST_LABELS, LOGGED_REASONS = 100, 500, 8


class Rejects:
    """They are written last, since two sinks cannot be open in one GeoPackage."""

    def __init__(self, main: Output, output: Output) -> None:
        self.main, self.output, self.run = main, output, main.run
        self.total = 0
        self._counts: Counter[str] = Counter()
        self._labels: dict[str, list[str]] = {}
        self._waiting: list[tuple[Columns, list[bytes], list[list[Any]]]] = []

    @staticmethod
    def of(main: Output, layer: Layer, name: str = "REJECTED") -> Rejects:
        rejects = Rejects(main, Output(main.run, name, layer.wkb_type, layer.crs, layer))
        rejects.add([], {"reason": []}, [], [])
        return rejects

    def add(self, labels: list[str], columns: Columns, shapes: list[bytes], old: list[list[Any]]) -> None:
        self.total += len(labels)
        for label, reason in zip(labels, columns["reason"]):
            group = reason if reason in self._counts or len(self._counts) < MOST_REASONS else tr("Other reasons.")
            self._counts[group] += 1
            if self._counts[group] <= MOST_LABELS:
                self._labels.setdefault(group, []).append(label)
        if self.output.wanted:
            self._waiting.append((columns, shapes, old))

    def add_chunk(self, chunk: Chunk, id_field: str = "station") -> None:
        if rows := sorted(chunk.reasons):
            labels = chunk.labels(id_field)
            columns = {"reason": [chunk.reasons[row] for row in rows]}
            old = list(map(list, zip(*(chunk.features[row].attributes() for row in rows if self.output.wanted))))
            self.add([labels[row] for row in rows], columns, [chunk.wkb[row] for row in rows], old)

    def by_reason(self, most_labels: int) -> list[tuple[str, int, str]]:
        """Each reason with its count and some of its rows, the most common first."""
        return [
            (reason, count, abridge(self._labels[reason], most_labels)) for reason, count in self._counts.most_common()
        ]

    def finish(self, kinds: dict[str, type] | None = None, copies: int = 1) -> None:
        """Account for every row, and stop if none succeeded. The main output holds each of its rows `copies` times."""
        lines = [f"{count} × {reason} ({labels})" for reason, count, labels in self.by_reason(3)]
        if not self.main.count:
            raise SirgasError(
                tr("None of the {count} rows could be used. {reasons}", count=self.total, reasons=" ".join(lines[:3]))
            )
        self.main.sink.close()
        count = self.main.count // copies
        self.run.log(
            tr(
                "{total} rows in, {count} out, {left_out} left out.",
                total=count + self.total,
                count=count,
                left_out=self.total,
            )
        )
        self.run.warn(*(tr("Left out: {line}", line=line) for line in lines[:LOGGED_REASONS]))
        if len(lines) > LOGGED_REASONS:
            self.run.warn(
                tr("More rows were left out; the output {name} gives each with its reason.", name=self.output.name)
            )
        for columns, shapes, old in self._waiting:
            self.run.tick()
            self.output.write(columns, shapes, kinds, old.__getitem__ if old else None)
        self.output.sink.close()
