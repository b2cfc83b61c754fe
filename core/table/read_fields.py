"""Applying a reading to a layer's fields, or to the columns of a table made in Python."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ..base.arrays import Array, Mask, are_equal, finite_rows, vectors
from ..base.messages import Count, Message, tr
from ..geodesy.ellipsoid import geocentric_to_geodetic, position_problems
from ..geodesy.frames import get_frame, has_fixed_epoch
from .cells import Cells
from .column_matches import Positions
from .derived import follow_geometry
from .file_frames import reject_baseless, settle_epochs, settle_frames, warn_of_future, warn_of_no_data
from .frame_column import frames_in_cells, holds_only_frames
from .headings import name_field
from .near_columns import is_users_field, near_columns, possible_columns
from .options import Options, Purpose
from .our_fields import ECEF, FROM_CRS, LOCAL_VELOCITY, OTHER_Z, SIGMA, VELOCITY, Columns
from .places import warn_of_strays
from .read_table import read_table
from .reading import Column, Geometry, Reading, Source
from .roles import given_columns
from .source_frame import Frames, stated_frames
from .summary import summary_lines
from .table import Table
from .values import Values, far_outside, layer_heights
from .worksheet import Worksheet
from .zones import is_near_area

_READ_BY_NAME = ("frame", "epoch", *SIGMA, *VELOCITY, *LOCAL_VELOCITY)
"""The fields that jobs look up by these names."""


def read_fields(stations: Table, options: Options | None = None) -> Table:
    """Return a draft in which the heights, frame, epoch, sigmas and velocities stand where jobs look for them.

    A chunk of a layer brings the reading of its whole layer. Any other table is read here, with `options`.
    """
    table = stations.draft()
    if table.is_read:
        return table
    is_our_output = _is_our_output(table)  # Asked first, since the steps below add our fields.
    if not is_our_output:
        table.set_aside(FROM_CRS)  # Jobs would take a user's field of this name for import's, and drop it.
    if not table.reading:
        table.reading = _read_and_report(table, options or Options(purpose=Purpose.OTHER))
    reading = table.reading

    values = Values(cells_of(table), reading.roles, reading.marks)
    _set_heights(table, reading, values)
    table.reject_vertices(position_problems(table.geodetic))
    _put_roles(table, reading, values.cells)
    follow_geometry(table, heights_are_chosen="height" in reading.roles or reading.options.any_z)
    if not is_our_output:
        if reading.options.is_survey:
            _settle_survey(table, reading)
        _check_places(table, reading)
    table.is_read = True
    return table


def _is_our_output(table: Table) -> bool:
    return table.has("frame") and (table.is_ours("ecef_x") or table.has("src_frame"))


def _read_and_report(table: Table, options: Options) -> Reading:
    """Return the reading of a table, and add its summary and warnings to the table's messages. A doubt may stop it."""
    geometry = geometry_of(table)
    if options.is_survey:  # Other jobs take a script's heights of 0 as meant, as they did in release 1.1.0.
        geometry = geometry._replace(z_is_zero=bool((table.geodetic[:, 2] == 0).all()))
    reading = read_table(tr("The table"), cells_of(table), options, geometry)
    reading.check()
    if not _is_our_output(table):
        table.note(*summary_lines(reading))
    table.warn(*map(Message.quoting, reading.warnings))
    return reading


def cells_of(table: Table) -> Cells:
    """Return a table's columns in the form that `read_table` takes."""
    return Cells(list(table.columns), list(table.columns.values()), is_typed=True)


def geometry_of(table: Table) -> Geometry:
    """Return each row's first vertex, NaN for a rejected row, with the CRS, in the form that `read_table` takes."""
    geodetic = table.first_vertices(table.geodetic)
    rejected_rows = list(table.reasons)
    geodetic[rejected_rows] = np.nan
    return Geometry(geodetic, table.crs, table.crs_epoch, table.is_points)


def undecided_columns(first_rows: Table, options: Options) -> list[str]:
    """Return the columns to read whole, or none if these first rows of a layer settle its reading.

    Later rows can change the reading only through the user's own columns: one that was given a role, one that is
    judged by its values, or one that may hold a coordinate. If there is any, the reading is made anew from all rows.
    """
    geometry = geometry_of(first_rows)
    sheet = Worksheet(cells_of(first_rows), options, geometry)
    judged = {column for column in range(len(sheet.headings)) if _is_judged_by_values(sheet, column)}
    users_judged = {column for column in judged if is_users_field(sheet, column)}
    may_be_position = _possible_position_columns(sheet, Positions(geometry.geodetic, first_rows.crs))
    can_change_reading = sheet.given | users_judged | may_be_position
    if not can_change_reading:
        return []

    # The new reading sees a column that is not returned as empty. So it also needs our own fields that it judges, and
    # the names by which its doubts call the rows.
    our_judged = judged - users_judged
    point_names = set(sheet.understood("station"))
    return [sheet.cells.headings[column] for column in sorted(can_change_reading | our_judged | point_names)]


def _possible_position_columns(sheet: Worksheet, positions: Positions) -> set[int]:
    """Return the columns that may prove to hold a coordinate: so far they lie near the geometry, or are empty or 0."""
    possible = possible_columns(sheet)
    with np.errstate(all="ignore"):
        near = near_columns(sheet, positions, possible)
    near_so_far = {column for match in near for column in match.columns}
    empty_so_far = {column for column in possible if set(sheet.cells.sample(column)) <= {"0", "0.0"}}
    return near_so_far | empty_so_far


def _is_judged_by_values(sheet: Worksheet, column: int) -> bool:
    """Return whether the reading looks at a column's values, as it does for a height but not for a name."""
    heading = sheet.headings[column]
    has_role_with_values = heading.role not in (None, "station", "domes", "status")
    # A Shapefile may have cut the word that gives the role, as it does in "Horizontal Accuracy".
    may_have_lost_role = heading.says("gnss", "horizontal")
    must_move = sheet.cells.headings[column] in sheet.options.position_fields
    return has_role_with_values or may_have_lost_role or must_move or holds_only_frames(sheet, column)


def is_taken_as_file(reading: Reading) -> bool:
    """Return whether a layer's frame and epoch prevail over the user's, as those of a file do.

    They do in a survey, unless the layer has our own fields for them, or its epoch is that of its CRS.
    """
    has_our_fields = any(column.heading.lower() in ("frame", "epoch") for column in reading.columns)
    return reading.options.table_prevails and not has_our_fields and reading.epoch.source is not Source.CRS


def _set_heights(table: Table, reading: Reading, values: Values) -> None:
    """Give each vertex its ellipsoidal height, from Z or from a column, or else NaN.

    A row whose height cannot be read is rejected. Nothing changes where the job takes Z as it is, or where a
    geocentric geometry has given the heights already.
    """
    has_height_column = "height" in reading.roles
    has_geocentric_heights = table.crs.kind == "geocentric" and not has_height_column
    if reading.options.any_z or has_geocentric_heights:
        return
    z = table.geodetic[:, 2]
    is_from_geometry = reading.height.source is Source.GEOMETRY
    heights, is_no_data = layer_heights(values, is_from_geometry, z, table.row_of_vertex)
    unreadable_rows = values.problems  # `layer_heights` has just put them there.

    if not has_height_column:
        heights = _apply_earlier_jobs_fields(table, heights)
        keeps_other_z = reading.options.is_survey or reading.options.purpose is Purpose.EXPORT
        if keeps_other_z:
            _keep_other_z(table, heights, is_no_data)  # Before the heights take the place of Z, below.
    elif reading.replaces_z:
        table.has_heights = True  # The column's heights become the output's Z, even if the layer is flat.

    warn_of_no_data(table, is_no_data)
    _replace_z(table, heights)
    table.reject(unreadable_rows)


def _replace_z(table: Table, heights: Array) -> None:
    """Put the heights in place of Z, in a new array, since a draft shares `geodetic` with its input."""
    lon_deg, lat_deg, z = table.geodetic.T
    if not are_equal(heights, z):  # This spares most layers the copy.
        table.geodetic = vectors(lon_deg, lat_deg, heights)


def _keep_other_z(table: Table, heights: Array, is_no_data: Mask) -> None:
    """Put in the field z_other the Z of the points that have one but get no ellipsoidal height, if there are any."""
    has_z = (np.nan_to_num(table.geodetic[:, 2]) != 0) & ~is_no_data
    is_other_z = has_z & np.isnan(heights)
    if not is_other_z.any():
        return
    if table.is_ours("src_frame"):
        # A z_other is then an earlier job's. `put` would take it for the user's, and keep it under another name.
        table.columns.pop(OTHER_Z, None)
    vertices_with_other_z = np.where(is_other_z[:, None], table.geodetic, np.nan)
    z_by_row = table.of_points(vertices_with_other_z)[:, 2]  # NaN for a line or a polygon, which has no one Z.
    table.put({OTHER_Z: z_by_row})


def _apply_earlier_jobs_fields(table: Table, heights: Array) -> Array:
    """Return the heights as the fields of an earlier job of ours show them, and tell of any Z that is passed over.

    Those fields know better than Z whether a row has an ellipsoidal height: ecef_x, ecef_y and ecef_z for a point, and
    shift_u for a line or a polygon.
    """
    if table.has(*ECEF):
        if table.has_heights:
            heights = _drop_heights_without_ecef(table, heights)
        else:
            heights = _restore_heights_from_ecef(table, heights)
    return _drop_heights_without_shift(table, heights)


def _restore_heights_from_ecef(table: Table, heights: Array) -> Array:
    """Return the heights of a layer that was loaded without Z: its points take theirs from the ecef_ fields."""
    ecef_heights = geocentric_to_geodetic(table.vectors(ECEF))[table.row_of_vertex, 2]
    return np.where(table.is_lone_vertex, ecef_heights, heights)


def _drop_heights_without_ecef(table: Table, heights: Array) -> Array:
    """Return the heights, with NaN for the points whose ecef_ fields are empty, and warn of those that lose a Z.

    We leave those fields empty where a point has no ellipsoidal height, so its Z is some other height.
    """
    lacks_ecef = ~finite_rows(table.vectors(ECEF))[table.row_of_vertex]
    is_point_without_ecef = table.is_lone_vertex & lacks_ecef
    has_z = np.abs(heights) > 0  # Neither NaN nor 0, which some formats write for no height.
    _warn_of_added_points(table, is_point_without_ecef & has_z)
    return np.where(is_point_without_ecef, np.nan, heights)


def _warn_of_added_points(table: Table, loses_height: Mask) -> None:
    """Warn of the vertices whose Z is not used, unless an earlier transformation has passed it over already."""
    if not loses_height.any():
        return
    source_frames = table.values("src_frame")
    rows = [row for row in table.row_of_vertex[loses_height].tolist() if not source_frames[row]]
    if rows:
        table.warn(
            Message(
                "The Z of {count:# row|# rows} is not taken as an ellipsoidal height, since ecef_x, ecef_y and ecef_z "
                "are empty there: {rows}. If it is one, as in points that you added, delete those three fields.",
                count=Count(len(rows)),
                rows=table.names_of(rows),
            )
        )


def _drop_heights_without_shift(table: Table, heights: Array) -> Array:
    """Return the heights, with NaN for the lines and polygons that we transformed without one: shift_u is empty."""
    if not table.is_ours("shift_u"):
        return heights
    is_point = table.is_lone_vertex
    if is_point.all():
        return heights
    had_no_height = np.isfinite(table.numbers("shift_e")) & np.isnan(table.numbers("shift_u"))
    is_other_z = had_no_height[table.row_of_vertex] & ~is_point & np.isfinite(heights)
    if is_other_z.any():
        table.note(Message("Z is left as it is where an earlier step did not take it as an ellipsoidal height."))
    return np.where(is_other_z, np.nan, heights)


def _put_roles(table: Table, reading: Reading, cells: Cells) -> None:
    """Add our fields for the user's columns of sigmas, velocities, frame, epoch and name. Their columns stay."""
    roles = _roles_under_other_names(reading)
    columns = _columns_of_roles(table, reading, Values(cells, roles, reading.marks))

    # `put` cannot tell a user's column called "epoch" or "sigma_e" from ours, and would overwrite it.
    for name in columns:
        table.set_aside(name)
    for heading in _misleading_headings(reading, cells):
        table.set_aside(heading)
    table.put(columns)

    put_dates_as_epochs = "epoch" in columns and "date" in roles
    if put_dates_as_epochs:
        _drop_dates_of_static_frames(table, reading.options)


def _roles_under_other_names(reading: Reading) -> dict[str, Column]:
    """Return the reading's columns by role, less those that jobs find as they are, such as epochs headed "epoch"."""
    roles = {}
    for role, column in reading.roles.items():
        has_our_name = role in _READ_BY_NAME and column.heading.lower() == role
        if not has_our_name:
            roles[role] = column
    return roles


def _columns_of_roles(table: Table, reading: Reading, values: Values) -> Columns:
    """Return our fields for the roles in `values`, and reject the rows whose cells cannot be read.

    `values.problems` grows with each column that is read. The epochs are read after the others' problems have
    rejected their rows, since only some jobs reject a row for its epoch.
    """
    options = reading.options
    roles = values.roles
    takes_frame_and_epoch = options.purpose is not Purpose.CLASSICAL  # A classical datum is no frame, and has no epoch.
    sigmas = values.sigmas(table.first_vertices(table.geodetic))
    columns: Columns = sigmas | values.velocities()
    if takes_frame_and_epoch and "frame" in roles:
        columns["frame"] = frames_in_cells(values.cells.texts(roles["frame"].number))
    table.reject(values.problems)

    if takes_frame_and_epoch and ("epoch" in roles or "date" in roles):
        columns["epoch"] = values.epochs()
        typed_epoch_prevails = reading.epoch.source is Source.PARAMETER and options.epoch is not None
        if options.needs_frame and not typed_epoch_prevails:  # Otherwise a row with an unreadable date can be used.
            table.reject(values.problems)
    if "station" in roles and roles["station"].heading != name_field(table.columns):
        columns["station"] = [text or None for text in values.cells.texts(roles["station"].number)]
    return columns


def _misleading_headings(reading: Reading, cells: Cells) -> list[str]:
    """Return the headings that jobs would look up by name, though the user gave their columns another role."""
    headings = []
    for number in given_columns(cells.headings, reading.options.roles):
        column = reading.columns[number]
        name = column.heading.lower()
        if name in _READ_BY_NAME and column.role != name:
            headings.append(column.heading)
    return headings


def _drop_dates_of_static_frames(table: Table, options: Options) -> None:
    """Empty the epoch of the rows in a static frame, which are at that frame's epoch whatever the survey's date."""
    if options.frame:
        return  # The user's frame may overrule the rows' own with an ITRF, in which the dates do hold.
    is_static = np.array([has_fixed_epoch(frame) for frame in stated_frames(table)])
    # `stated_frames` gives a row with an empty cell the frame of the CRS. But a survey's CRS is only its projection:
    # PPP points in "SIRGAS 2000 / UTM zone 23S" are still in an ITRF, and need their dates.
    crs_is_only_projection = options.table_prevails  # In a survey, and in an import too.
    if crs_is_only_projection:
        names_its_frame = np.array([bool(name) for name in table.values("frame")])
        is_static = is_static & names_its_frame
    table.columns["epoch"] = np.where(is_static, np.nan, table.columns["epoch"])


def _settle_survey(table: Table, reading: Reading) -> None:
    """Reject the rows far outside the CRS's area, and give the rows their frame and epoch as import would."""
    if table.crs.kind == "projected":
        far_vertices = np.flatnonzero(~is_near_area(table.geodetic, table.crs)).tolist()
        table.reject_vertices(dict.fromkeys(far_vertices, far_outside(table.crs)))
    if reading.options.needs_frame and is_taken_as_file(reading):
        _settle_as_file(table, reading)


def _settle_as_file(table: Table, reading: Reading) -> None:
    """Fill our fields frame and epoch with what each row states, or else with the user's choice."""
    # Any name in `dates` tells `settle_epochs` that the epochs are days of survey, which a static frame ignores.
    table.dates = {"date"} if "date" in reading.roles else set()
    settle_frames(table, replace(reading.options, system=None))  # No CRS gives a survey its frame.
    settle_epochs(table, reading.options)
    warn_of_future(table, table.numbers("epoch"))
    table.written |= {"frame", "epoch"}  # Otherwise a job takes the two for the user's, and may rename them.


def _check_places(table: Table, reading: Reading) -> None:
    """Warn of the rows at sea or outside their frame's country. In a survey, reject those that lacked a base."""
    options = reading.options
    if not options.needs_frame or table.crs.kind == "geocentric":
        return
    frames: Frames
    if options.frame and not is_taken_as_file(reading):
        frames = [get_frame(options.frame)] * len(table)
    else:
        frames = stated_frames(table)
    if options.purpose is Purpose.SURVEY:
        reject_baseless(table, frames, options)
    warn_of_strays(table, frames)
