"""A table's columns as the fields of an output, and its rows as features."""

from __future__ import annotations

from collections.abc import Iterable
from itertools import cycle, repeat
from typing import Any

import numpy as np
from qgis.core import QgsFeature, QgsField, QgsFields, QgsGeometry
from qgis.PyQt.QtCore import QVariant

from ...core.base.repeats import is_uniform
from ...core.readers.sheets.formulas import guarded_cell
from ...core.table.our_fields import ECEF, FILE_STEPS, SERIES_SUMMARY
from ...core.table.table import Table
from ..framework.compat import StoredText, is_json, kind_of_field, make_field
from ..styles.fields import ALIASES
from .destination import Destination


def our_field_names(table: Table) -> set[str]:
    """Return the fields that get our aliases and number formats."""
    names = {name for name in table.columns if table.is_ours(name) or name in table.written}
    # A series' fields are not among OUR_FIELDS, so `is_ours` misses them when a later job only carries them along.
    # The fields beside them tell them from a user's own of the same name.
    if table.has(*SERIES_SUMMARY):
        names.update(SERIES_SUMMARY)
    if table.has(FILE_STEPS, *ECEF):
        names.add(FILE_STEPS)
    return names | {"station"}


def json_as_text(table: Table, input_fields: Iterable[QgsField]) -> None:
    """Turn the input's JSON fields into new fields of plain text."""
    json_names = {field.name() for field in input_fields if is_json(field)}
    for name in list(table.columns):
        if table.renamed.get(name, name) in json_names and name not in table.written:
            table.rewrite(name, [None if value is None else str(value) for value in table.values(name)])


def output_fields(
    table: Table, input_fields: Iterable[QgsField], kinds: dict[str, type], target: Destination
) -> list[QgsField]:
    """Return a field for each column: the input's own where no job has written it, or else a new one.

    `kinds` has the types of new fields that are settled already, and gains those of the others.
    """
    originals = {field.name(): field for field in input_fields}
    ours = our_field_names(table)
    fields = []
    for name, values in table.columns.items():
        original_name = table.renamed.get(name, name)
        if original_name in originals and name not in table.written:
            field = QgsField(originals[original_name])
        else:
            kind = kinds.setdefault(name, _kind_of(values, originals.get(name)))
            field = make_field(name, kind, shapefile=target.format.name == "Shapefile")
        if name in ALIASES and name in ours:
            field.setAlias("")  # Most sinks warn of an alias. Ours come with the style.
        field.setName(name if target.format.has_geometry else guarded_cell(name, target.extension))
        fields.append(field)
    return fields


def _kind_of(values: Any, replaced_field: QgsField | None) -> type:
    """Return the type of a column. An empty one takes that of the field it replaces, as a later chunk may fill it."""
    if isinstance(values, np.ndarray):
        return float
    for value in values:
        if value is not None:
            return type(value)
    return str if replaced_field is None else kind_of_field(replaced_field)


class FeatureMaker:
    """Makes the features of one output, chunk by chunk.

    Creating a feature is slow, so two sets of them take turns: one is filled while the sink writes the other.
    """

    def __init__(self, column_names: list[str], fields: QgsFields, target: Destination) -> None:
        self._column_names = column_names
        self._fields = fields
        self._target = target
        self._sets: cycle[list[QgsFeature]] = cycle(([], []))

    def features(self, table: Table, shapes: list[bytes]) -> list[QgsFeature]:
        """Return a feature for each row. The call after the next one overwrites them."""
        columns = [self._attributes(table, name) for name in self._column_names]
        records = map(list, zip(*columns)) if columns else repeat([])
        features = self._next_set(len(table))
        geometry = QgsGeometry()
        for feature, record, shape in zip(features, records, shapes):
            feature.setAttributes(record)
            if shape:
                geometry.fromWkb(shape)
                feature.setGeometry(geometry)
            else:
                feature.clearGeometry()
        return features

    def _next_set(self, count: int) -> list[QgsFeature]:
        features = next(self._sets)
        while len(features) < count:
            features.append(QgsFeature(self._fields))
        return features[:count]

    def _attributes(self, table: Table, name: str) -> Iterable[Any]:
        """Return a column's values as the sink takes them."""
        column = table.columns.get(name)
        if isinstance(column, np.ndarray) and column.dtype == float and np.isfinite(column).all():
            return column.data  # It makes each Python float as it is needed, which is faster than a list of them.
        values = table.values(name)
        first_filled = next(filter(None, values), None)
        if isinstance(first_filled, StoredText):
            # A sink writes nothing when it is given a type that Qt does not know.
            values = [value.original if value else value for value in values]
        if not self._target.format.has_geometry:
            extension = self._target.extension
            values = [guarded_cell(value, extension) for value in values]
        if type(values[0]) is str and is_uniform(values):
            return [QVariant(values[0])] * len(values)  # Qt then converts it once, and not for each row.
        return values
