"""Made-up surveyors' tables, with varied headings, languages, units, orders and row counts."""

from dataclasses import dataclass

import numpy as np
from qgis.core import QgsFeature, QgsGeometry, QgsPoint, QgsVectorLayer

from sirgas_transform.algorithms.framework.compat import make_field

import support

NAMES = ("Ponto", "Punto", "Name", "ID", "Vértice", "nombre")
GRID = (
    ("E", "N"),
    ("Este (m)", "Norte (m)"),
    ("Easting", "Northing"),
    ("X", "Y"),
    ("UTM_E", "UTM_N"),
    ("Leste", "Norte"),
)
DEGREES = (("lon", "lat"), ("Longitud", "Latitud"), ("LONGITUDE", "LATITUDE"), ("Long (°)", "Lat (°)"), ("x", "y"))
HEIGHTS = ("h", "Altitude geométrica", "Altura elipsoidal (m)", "Ellipsoidal height", "alt_elips", "HAE")
# Each with what a metre of one standard deviation is written as.
SIGMAS = {
    ("sigma_e", "sigma_n", "sigma_u"): 1,
    ("sigma_x", "sigma_y", "sigma_z"): 1,
    ("Sigma E (cm)", "Sigma N (cm)", "Sigma h (cm)"): 100,
    ("Easting RMS", "Northing RMS", "Elevation RMS"): 1,
    ("DP E (95%)", "DP N (95%)", "DP h (95%)"): 1.96,
    ("Desviación Este (mm)", "Desviación Norte (mm)", "Desviación altura (mm)"): 1000,
}
FRAMES = ("Referencial", "Datum", "Marco de referencia", "Reference frame")
DATES = ("Data", "Fecha", "Date", "Fecha de medición")
# Headings of columns that are not the position, though many look as if they were.
OTHERS = (
    *("E projeto", "N projeto", "base_E", "base_N", "X_viejo", "Y_viejo", "E_vante", "lat base", "Cota", "Altura"),
    *("altitude", "H", "Z", "Altura (baliza)", "Elevation", "H ortométrica", "geoid_sep", "area", "area_m2", "cod"),
    *("Latitude", "Norte", "Este", "Min", "Seg", "Hemisferio", "Fuso", "Zona", "Sistema", "Datum", "obs", "PDOP"),
    *("Altura elipsoidal", "h", "Lat (')", "LatitudeRef", "EPSG", "MC", "Unidade", "Época", "Data de cadastro"),
)


@dataclass
class Table:
    columns: dict
    """Numbers, texts and None."""
    position: tuple
    """The headings of x, y and the height."""
    points: np.ndarray
    sigmas: np.ndarray
    crs: str
    told: dict
    """What a survey must be told, since the table does not say it."""

    def text(self, random):
        separator, mark = ((";", ","), (",", "."), ("\t", "."), (";", "."))[random.integers(4)]

        def written(cell):
            return f"{cell:.9f}".rstrip("0").rstrip(".").replace(".", mark) if isinstance(cell, float) else cell or ""

        lines = [list(self.columns), *(map(written, row) for row in zip(*self.columns.values()))]
        return "".join(
            separator.join(f'"{cell}"' if separator in cell else cell for cell in line) + "\n" for line in lines
        )

    def layer(self):
        """As QGIS makes points of the three columns of the position."""
        made = QgsVectorLayer(f"PointZ?crs={self.crs}", "points", "memory")
        kinds = {name: next((type(cell) for cell in cells if cell), float) for name, cells in self.columns.items()}
        made.dataProvider().addAttributes([make_field(name, kind) for name, kind in kinds.items()])
        made.updateFields()
        features = []
        for cells, place in zip(zip(*self.columns.values()), zip(*map(self.columns.get, self.position))):
            features.append(QgsFeature(made.fields()))
            features[-1].setAttributes(list(cells))
            features[-1].setGeometry(QgsGeometry(QgsPoint(*place)))
        assert made.dataProvider().addFeatures(features)[0]
        return made


def pick(random, choices):
    return list(choices)[random.integers(len(choices))]


def made_up(random, count):
    """Points in Paraná, in ITRF2020 on 1 April 2024 at noon."""
    points = random.uniform((-52, -24.5, 300), (-50, -23, 900), (count, 3))
    columns = {pick(random, NAMES): [f"P{row}" for row in range(count)]}
    if random.random() < 0.5:
        crs, axes, written = "EPSG:31982", pick(random, GRID), support.utm(points, 22).round(3)
        points = support.proj("+step +inv +proj=utm +zone=22 +south +ellps=GRS80", written)
    else:
        crs, axes = "EPSG:4326", pick(random, DEGREES)
        points = written = np.column_stack([points[:, :2].round(9), points[:, 2].round(3)])
    position = (*axes, pick(random, HEIGHTS))
    columns |= dict(zip(position, written.T.tolist()))

    sigmas = np.zeros((count, 3))
    if random.random() < 0.7:
        headings = pick(random, SIGMAS)
        sigmas = random.uniform(0.1, 0.5, (count, 3)).round(4)
        columns |= dict(zip(headings, (sigmas * SIGMAS[headings]).round(7).T.tolist()))
    told = {"SOURCE_FRAME": "ITRF2020", "SOURCE_EPOCH": "2024.25"}
    if random.random() < 0.5:
        columns[pick(random, FRAMES)] = [pick(random, ("ITRF2020", "IGS20", "itrf 2020"))] * count
        del told["SOURCE_FRAME"]
    if random.random() < 0.5:
        columns[pick(random, DATES)] = [pick(random, ("01/04/2024 12:00", "2024-04-01T12:00:00"))] * count
        del told["SOURCE_EPOCH"]
    shuffled = {name: columns[name] for name in random.permutation(list(columns)).tolist()}
    return Table(shuffled, position, points, sigmas, crs, told)


def other_column(random, table):
    """A heading that the table lacks, and cells of any kind: near a coordinate, like a pole, codes, or words."""
    heading = pick(random, [name for name in OTHERS if name.lower() not in map(str.lower, table.columns)])
    count = len(table.points)
    near = np.array(table.columns[pick(random, table.position)])
    step = 1e-5 if np.abs(near).max() < 100 else 1
    kinds = (
        lambda: (near + step * random.uniform(0.011, 0.06, count)).round(9 if step < 1 else 3).tolist(),
        lambda: (near + step * random.uniform(2, 30)).round(9 if step < 1 else 3).tolist(),
        lambda: [pick(random, (1.8, 2.0))] * count,
        lambda: random.uniform(1, 59, count).round(2).tolist(),
        lambda: [pick(random, ("1,10", "007", "2.50", "RN-12")) for _ in range(count - 1)] + ["007"],
        lambda: [pick(random, ("S", "N", "W", "SAD69", "23S", "22N", "ft", "31983", "ITRF2008", "cerca"))] * count,
    )
    return heading, pick(random, kinds)()
