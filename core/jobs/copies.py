"""Copies of the position among a user's own columns: found by their values, and moved with the geometry."""

from __future__ import annotations

import math
import re
from itertools import islice
from typing import Any, NamedTuple

import numpy as np

from ..arrays import Array
from ..geodesy.projection import CoordinateSystem
from ..messages import tr
from ..table.headings import frame_in, is_other_height, name_field, plain, role_of
from ..table.notation import MOST_DECIMALS, UNITS, Figure, Unit, figures, first_values, rewritten
from ..table.stations import COORDINATES, ECEF, OTHER_Z, OUR_FIELDS, Stations
from .components import METRES_PER_DEGREE, Components, components

SAMPLE = 7
EXACT = 0.002
"""Metres. A figure this close to the geometry is the geometry, however few its decimals."""
COARSEST = 2.0
"""Metres. A figure rounded more coarsely than this is as true after the move as before it."""
NEARBY = 20e3
"""Metres. Among copies, a figure this near is a position too, though of a place that we cannot tell."""
MOST_FIGURES = 24
_NO_POSITIONS = {"station", "fid", OTHER_Z, *OUR_FIELDS} - {*COORDINATES, *ECEF}
_WHOLE_POSITIONS = ({"lon", "lat"}, {"east", "north"}, {"x", "y", "z"})
_SAYS_OLD = re.compile(r"(?<![a-z])(old|orig(inal)?|src|before|antes|antig[oua]+|anterior)(?![a-z])")
_CLASSICAL = re.compile(r"(?<![a-z])(sad|corrego)(?![a-z])")
_BARE_NUMBER = re.compile(r"\s*[-+−]?\d[\d.,]*\s*m?\s*")
_LIKE_A_COORDINATE = re.compile(r"\d{6}|\d[.,' ]\d{3}|\d[°º˚]|\d[-: .]\d\d?[-: .]\d\d?[.,]\d")


class Copy(NamedTuple):
    """A column that holds the position, with its cells at the new one."""

    cells: list[Any]
    axes: set[str]
    is_exact: bool


class _Matches(NamedTuple):
    """For each figure of a column."""

    axes: Any
    gaps: Array
    """In metres, beyond its rounding."""
    holds: Any
    values: Array
    decimals: Array


def move_copies(
    table: Stations, geodetic: Array, system: CoordinateSystem, frame: str | None, spared: set[str]
) -> None:
    """Update a draft's columns, except the `spared`, for vertices that go to `geodetic` in `system` and `frame`."""
    no_positions = spared | _NO_POSITIONS | {name_field(table.columns).lower()}
    columns = {name: table.values(name) for name in table.columns if name.lower() not in no_positions}
    rows = np.flatnonzero(table.usable).tolist() if columns else []
    samples = {name: sample for name, cells in columns.items() if (sample := _sample(cells, rows))}
    if not samples or np.array_equal(geodetic, table.geodetic, equal_nan=True):
        return

    # Most columns are no copies, and a few rows show that.
    sample = sorted(set().union(*samples.values()))
    few = components(table, geodetic, system, sample, columns)
    suspects = [name for name in samples if _copy([columns[name][row] for row in sample], few, name)]
    trios = _trios(columns, samples, table)
    every = components(table, geodetic, system, rows, columns) if suspects or trios else few
    copies = {name: copy for name in suspects if (copy := _copy([columns[name][row] for row in rows], every, name))}
    for trio in trios:
        copies |= _split_angle({name: [columns[name][row] for row in rows] for name in trio}, every)

    found = set().union(*(copy.axes for copy in copies.values()))
    in_whole_positions = set().union(*filter(found.issuperset, _WHOLE_POSITIONS))
    for name, sample in samples.items():
        copy = copies.get(name)
        if not (copy and (copy.is_exact or copy.axes & in_whole_positions)):
            if _looks_like_a_coordinate(name, [columns[name][row] for row in sample]):
                table.warn(
                    tr(
                        'The field "{name}" looks like a coordinate, but it is not the position of the geometry. It '
                        "was not moved.",
                        name=name,
                    )
                )
        elif says_old(name, frame):
            table.steps.append(tr('The field "{name}" keeps the old position, as its name says.', name=name))
        else:
            _replace(table, name, rows, copy.cells)


def says_old(name: str, frame: str | None) -> bool:
    in_name, in_frame = (set(_CLASSICAL.findall(plain(each or ""))) for each in (name, frame))
    names_another = frame_in(name) not in (None, frame) or bool(in_name - in_frame)
    return bool(_SAYS_OLD.search(plain(name))) or names_another


def _sample(cells: list[Any], rows: list[int]) -> list[int]:
    """A few rows with numbers in them. Of texts, those that look most like coordinates."""
    filled = list(islice((row for row in rows if cells[row]), SAMPLE))
    filled = filled or list(islice((row for row in rows if cells[row] is not None), 1))
    if filled and isinstance(cells[filled[0]], str):
        filled = list(islice((row for row in rows if _LIKE_A_COORDINATE.search(str(cells[row]))), SAMPLE)) or filled
    return [row for row in filled if figures(cells[row])]


def _looks_like_a_coordinate(name: str, cells: list[Any]) -> bool:
    """By its name, and by figures that are fine enough to show a move."""
    role, found = role_of(name), [figure for cell in cells for figure in figures(cell)]
    is_grid = role in ("east", "north", "x", "y", "z", *ECEF) and any(abs(each.value) > 1e4 for each in found)
    return is_grid or (role in ("lat", "lon") and any(each.last_part / 10**each.decimals < 1e-4 for each in found))


def _replace(table: Stations, name: str, rows: list[int], cells: list[Any]) -> None:
    values = list(table.values(name))
    if any(cell is None and values[row] is not None for row, cell in zip(rows, cells)):
        table.warn(
            tr(
                'The field "{name}" holds the position, but some of its cells could not be moved. They were emptied.',
                name=name,
            )
        )
    kinds = set(map(type, values))
    for row, cell in zip(rows, cells):
        values[row] = cell
    table.rewrite(name, np.array(values, dtype=float) if float in kinds and str not in kinds else values)
    table.steps.append(tr('The field "{name}" holds the position, and was moved with it.', name=name))


def _copy(cells: list[Any], ways: Components, name: str) -> Copy | None:
    """A column is a copy if most of its cells hold the position. A single text is one if it holds all of it."""
    by_cell = [figures(cell) for cell in cells]
    owners = np.repeat(np.arange(len(cells)), [min(len(each), MOST_FIGURES) for each in by_cell])
    found = [figure for each in by_cell for figure in each[:MOST_FIGURES]]
    is_bare = np.array([not isinstance(cell, str) or bool(_BARE_NUMBER.fullmatch(cell)) for cell in cells], dtype=bool)
    # A zero stands for no position.
    filled = {row for row, figure in zip(owners.tolist(), found) if figure.value}
    for unit in UNITS:
        matches = _matches(found, owners, ways, unit)
        is_height = matches.axes == "height"
        in_position = np.isin(owners, owners[matches.holds & ~is_height])
        # A height has too few digits to be told by its value from other numbers in a text, or from another height.
        holds = matches.holds & (in_position | (is_bare[owners] & (not is_other_height(name))))
        axes_by_row: dict[int, set[str]] = {}
        for row, axis in zip(owners[holds].tolist(), matches.axes[holds].tolist()):
            axes_by_row.setdefault(row, set()).add(axis)
        is_most = len(axes_by_row.keys() & filled) > len(filled) / 2
        if not is_most:
            axes_by_row = {
                row: axes for row, axes in axes_by_row.items() if any(map(axes.issuperset, _WHOLE_POSITIONS))
            }
        if not axes_by_row:
            continue

        changes: dict[int, list[tuple[Figure, float, int]]] = {row: [] for row in axes_by_row}
        for index in np.flatnonzero(holds & np.isin(owners, list(changes))).tolist():
            changes[owners[index]].append((found[index], float(matches.values[index]), int(matches.decimals[index])))
        moved = [rewritten(cell, changes.get(row, ())) for row, cell in enumerate(cells)]
        axes = set().union(*axes_by_row.values())
        is_stale = ~holds & ~is_height & np.isin(matches.axes, list(axes)) & (matches.gaps < NEARBY)
        is_stale &= [abs(figure.value) > 1e4 or figure.last_part / 10**figure.decimals < 1e-4 for figure in found]
        too_long = [row for row in changes if len(by_cell[row]) > MOST_FIGURES]
        for row in (*owners[is_stale & (is_most | np.isin(owners, list(changes)))].tolist(), *too_long):
            moved[row] = None
        return Copy(moved, axes, bool((matches.gaps[holds] <= EXACT).mean() > 0.5))
    return None


def _matches(found: list[Figure], owners: Any, ways: Components, unit: Unit) -> _Matches:
    """Each figure against the component that it is nearest to, when it is read in this unit."""
    values, decimals, last_parts = np.array([figure[:3] for figure in found]).reshape(-1, 3).T
    if not any(figure.match for figure in found):
        decimals[:] = decimals.max(initial=0)  # A number does not keep its trailing zeros.
    candidates = np.flatnonzero(np.isin(ways.axes, ("lon", "lat")) == unit.is_angle)
    in_metres, decoded = METRES_PER_DEGREE if unit.is_angle else 1.0, unit.decode(values)
    distances = np.nan_to_num(np.abs(decoded - ways.old[candidates][:, owners]) * in_metres, nan=np.inf, posinf=np.inf)
    best, distance = candidates[distances.argmin(axis=0)], distances.min(axis=0)
    within = distances <= ways.slack[candidates][:, owners]
    whole_unit = last_parts * unit.size * in_metres
    rounding = whole_unit / 10**decimals
    gaps = distance - np.where(rounding <= COARSEST, rounding, 0)
    holds = (gaps <= EXACT) | (within.any(axis=0) & (unit.size == 1) & (rounding <= COARSEST))
    if unit.size != 1:  # In another unit, small numbers would match by chance.
        holds &= np.abs(decoded) * in_metres > 10
    is_height = ways.axes[best] == "height"
    holds &= ~is_height | (rounding < 0.1) | (distance <= EXACT)

    old, new = ways.old[best, owners], ways.new[best, owners]
    if (distance[holds] <= EXACT).all():
        decimals = np.maximum(decimals, np.ceil(np.log10(whole_unit / 1.2e-3)))
    # A rounded geometry is replaced by the new one. A figure that knows more than the geometry keeps that.
    is_rounded_geometry = distance <= np.minimum(rounding, COARSEST) / 2 + 1e-6
    moved = np.where(is_rounded_geometry, new, new + decoded - old)
    decimals = np.clip(decimals, 0, MOST_DECIMALS)
    is_known = np.isfinite(moved)
    return _Matches(ways.axes[best], gaps, holds & is_known, unit.encode(np.where(is_known, moved, 0)), decimals)


def _trios(columns: dict[str, list[Any]], samples: dict[str, list[int]], table: Stations) -> list[tuple[str, ...]]:
    """Three neighbouring columns of which the first holds the whole degrees, so that they may be one angle."""
    names, degrees = list(columns), np.abs(table.mean(table.geodetic)[:, :2]).round(6) // 1
    return [
        trio
        for trio in zip(names, names[1:], names[2:])
        if all(map(samples.get, trio))
        and (np.abs(first_values(columns[trio[0]], samples[trio[0]]))[:, None] == degrees[samples[trio[0]]]).any()
    ]


def _split_angle(trio: dict[str, list[Any]], ways: Components) -> dict[str, Copy]:
    parts = [[next(iter(figures(cell)), None) for cell in row] for row in zip(*trio.values())]
    texts = [f"{abs(d.value):.0f} {m.value:.0f} {s.value:.{s.decimals}f}" if d and m and s else "" for d, m, s in parts]
    if not (copy := _copy(texts, ways, "")):
        return {}
    columns = {name: list(cells) for name, cells in trio.items()}
    for row, text in enumerate(copy.cells):
        for place, (cells, old) in enumerate(zip(columns.values(), parts[row])):
            if old and text != "":
                new = figures(text.split()[place])[0] if text else None
                cells[row] = new and rewritten(cells[row], [(old, math.copysign(new.value, old.value), new.decimals)])
    return {name: copy._replace(cells=cells) for name, cells in columns.items()}
