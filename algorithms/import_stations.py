"""sirgas:import"""

from __future__ import annotations

from pathlib import Path

import numpy as np
from qgis.core import QgsProcessingParameterBoolean, QgsProcessingParameterCrs, QgsProcessingParameterFile, QgsWkbTypes

from ..core.ellipsoid import Points
from ..core.epochs import format_epochs
from ..core.formats import read_stations
from ..core.formats.options import Options
from ..core.frames import FRAME_NAMES, get_frame
from ..core.messages import SirgasError, tr
from ..core.projection import CoordinateSystem
from ..core.stations import ECEF, SOLUTIONS, Columns, Stations, named, take
from . import shapes
from .base import Algorithm
from .reading import CHUNK_FEATURES, coordinate_system
from .rejects import Rejects
from .run import Run
from .writing import Output, kind_of, qgis_crs

COLUMNS = {
    "ID_COLUMN": ("station", tr("Column of the station")),
    "X_COLUMN": ("x", tr("Column of longitude, east or X")),
    "Y_COLUMN": ("y", tr("Column of latitude, north or Y")),
    "Z_COLUMN": ("z", tr("Column of ellipsoidal height or Z")),
    "EPOCH_COLUMN": ("epoch", tr("Column of the epoch or date")),
}


class _FileOrFolder(QgsProcessingParameterFile):
    def checkValueIsAcceptable(self, value: object, context: object = None) -> bool:
        """QGIS's own parameter takes a file or a folder, but not either."""
        return (isinstance(value, str) and bool(value)) or super().checkValueIsAcceptable(value, context)


class ImportStations(Algorithm):
    key = "import"
    title = tr("Import stations")
    paragraphs = (
        tr("Reads a file of stations as a point layer, with the frame, epoch, velocities and sigmas that it states."),
        tr(
            "It reads results of IBGE-PPP (also as the delivered ZIP), CSRS-PPP and RTKLIB; SIRGAS multi-year, weekly "
            "and station files; IBGE's RBMC list; ITRF lists and SINEX; and tables in CSV, TXT, XLSX or ODS."
        ),
        tr("The log says how the file was understood. A folder of results becomes one layer."),
    )

    def declare(self) -> None:
        self.add(
            _FileOrFolder("INPUT", tr("File")),
            tr("A file, whose format is recognised by its content, or the path of a folder."),
        )
        self.add(
            QgsProcessingParameterBoolean("WHOLE_FOLDER", tr("Read all the files in its folder"), False),
            tr("The rows may then differ in frame and epoch. The field file says where each came from."),
        )
        self.add_choice(
            "FRAME", tr("Frame, if the file does not say"), tr("The frame that the coordinates are in."), FRAME_NAMES
        )
        self.add_text(
            "EPOCH", tr("Epoch, if the file does not say"), tr("A decimal year (2025.5) or a date (02/07/2025).")
        )
        self.add(
            QgsProcessingParameterCrs("CRS", tr("CRS, for projected coordinates"), optional=True),
            tr("The map projection of a table's east and north. Its datum gives the frame where nothing else does."),
        )
        self.add_choice(
            "SOLUTION",
            tr("Solution"),
            tr("Which to keep where a station has several, as after an earthquake or a change of antenna."),
            SOLUTIONS,
            "latest",
            advanced=True,
        )
        self.add_text(
            "SOLUTION_DATE",
            tr("Date of the solution"),
            tr("Keeps the solution that is valid on this day."),
            advanced=True,
        )
        for name, (_, label) in COLUMNS.items():
            self.add_text(
                name,
                label,
                tr(
                    "For a table whose heading is not recognised: the heading, or the column's number if it has no "
                    "header."
                ),
                advanced=True,
            )
        self.add_sink("OUTPUT", tr("Stations"), tr("The stations as points, with the ellipsoidal height as Z."))
        self.add_rejected()

    def execute(self, run: Run) -> None:
        crs, frame = run.crs("CRS"), run.choice("FRAME")
        solution, date = run.choice("SOLUTION"), run.epoch("SOLUTION_DATE")
        if solution == "date" and not date:
            raise SirgasError(tr("Give the date of the solution, under the advanced parameters."))
        options = Options(
            system=crs and coordinate_system(crs),
            frame=get_frame(frame) if frame else None,
            epoch=run.epoch("EPOCH"),
            solution="date" if date else solution,
            valid_at=date,
            columns={role: run.text(name) for name, (role, _) in COLUMNS.items() if run.text(name)},
        )
        path = Path(run.get("File", "INPUT"))
        if run.get("Boolean", "WHOLE_FOLDER") and path.is_file():
            path = path.parent
        stations = read_stations(path, options, run.tick)
        if path.is_dir():
            for table in (*path.glob("*.csv"), *path.glob("*.xlsx"), *path.glob("*.ods")):
                run.protect(table.name, str(table))
        run.log(*stations.notes)
        run.warn(*stations.warnings)
        _write(run, stations, path.name.partition(".")[0])


def _write(run: Run, stations: Stations, title: str) -> None:
    good = [row for row in range(len(stations)) if row not in stations.reasons]
    frames = sorted({stations.columns["frame"][row] or "" for row in good})
    system = _output_system(stations, frames)
    with_z = bool(np.isfinite(stations.geodetic[good, 2]).any())
    geometry = (QgsWkbTypes.Type.PointZ if with_z else QgsWkbTypes.Type.Point, qgis_crs(system))
    output = Output(run, "OUTPUT", *geometry)
    output.title = title
    rejects = Rejects(output, Output(run, "REJECTED", *geometry))

    leading: Columns = {
        name: stations.columns[name] for name in ("station", "domes", "frame", "epoch") if name in stations.columns
    }
    columns: Columns = {**leading, **named(ECEF, Points(stations.geodetic).measured_xyz), **stations.columns}
    kinds = {name: kind_of(values) for name, values in columns.items()}
    coordinates = system.from_geodetic(stations.geodetic)
    for first in range(0, len(good), CHUNK_FEATURES):
        run.tick(100 * first / len(good))
        rows = good[first : first + CHUNK_FEATURES]
        output.write(take(columns, rows), shapes.points(coordinates[rows], with_z), kinds=kinds)

    bad = sorted(stations.reasons)
    rejected: Columns = {**take(columns, bad), "reason": [stations.reasons[row] for row in bad]}
    labels = [
        name or tr("row {number}", number=row + 1) for row, name in zip(bad, rejected.get("station", [None] * len(bad)))
    ]
    rejects.add(labels, rejected, shapes.points(coordinates[bad], with_z), [])
    if any(frames):
        run.log(
            tr(
                "The stations are in {frame} at {epoch}.",
                frame=", ".join(frames),
                epoch=format_epochs(columns["epoch"][good]),
            )
        )
    rejects.finish(kinds)


def _output_system(stations: Stations, frames: list[str]) -> CoordinateSystem:
    """The file's projection on the datum of its frame. Rows in several frames get WGS 84, which names none."""
    system = stations.system or CoordinateSystem.of("EPSG:4326")
    return system.in_frame(get_frame(frames[0])) if len(frames) == 1 and frames[0] else system
