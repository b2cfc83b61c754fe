"""The residual map of a report, drawn by QGIS with the layer's own style."""

from __future__ import annotations

import base64
import math

import numpy as np
from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsFeature,
    QgsFillSymbol,
    QgsMapRendererCustomPainterJob,
    QgsMapSettings,
    QgsPoint,
    QgsRectangle,
    QgsRenderContext,
    QgsSingleSymbolRenderer,
    QgsVectorLayer,
)
from qgis.PyQt.QtCore import QBuffer, QIODevice, QRectF, QSize, Qt
from qgis.PyQt.QtGui import QColor, QFont, QImage, QPainter

from ...core.base.arrays import Array
from ...core.base.messages import typeset
from ...core.comparison.residuals import round_scale
from ...core.geodesy.ellipsoid import SEMI_MAJOR_AXIS
from ...core.report.maps import Panel
from ...core.table.our_fields import DIFFERENCE
from ..styles.residuals import Style
from ..surveys.world_map import world_map_path

DPI = 190
PIXELS_PER_MM = DPI / 25.4
MAP_WIDTH_MM = 150
MAP_HEIGHT_MM = 145
SMALL_MAP_MM = 75
MAPS_IN_ROW = 2
LEGEND_MM = 52
LEGEND_TEXT_MM = LEGEND_MM - 16
"""What the legend's icons and the gaps leave for the text."""
MARGIN_MM = 14
"""Around the outermost points, for their arrows and labels."""
SMALLEST_SPAN = 100
"""Metres, so that a single point still has a map around it."""
SMALLEST_SPAN_WITH_LAND = 200e3
"""Metres. QGIS's world map is too coarse for a town."""
HIGHEST_STANDARD_PARALLEL_DEG = 80
LONGEST_LABEL = 24
TICK_PIXELS = round(1.5 * PIXELS_PER_MM)
CORNER_SHARE = 0.06
"""The ends of an edge that get no tick, since its number would run into the corner."""
TICKS_ACROSS = 5
LAND_COLOUR = "#fbfaf7"
SEA_COLOUR = "#eaf1f6"
METRES_PER_DEGREE = math.radians(SEMI_MAJOR_AXIS)


def residual_maps(panels: list[Panel], style: Style, height_mm: float = MAP_HEIGHT_MM) -> str:
    """Return an img element that holds one map, or several small ones in two columns, and their legend."""
    width_mm = MAP_WIDTH_MM
    if len(panels) > 1:
        width_mm = SMALL_MAP_MM
        height_mm = SMALL_MAP_MM
    size = QSize(pixels(width_mm), pixels(height_mm))
    maps_width = min(len(panels), MAPS_IN_ROW) * size.width()
    maps_height = math.ceil(len(panels) / MAPS_IN_ROW) * size.height()

    page = blank_image(maps_width + pixels(LEGEND_MM), maps_height)
    with QPainter(page) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setFont(QFont(painter.font().family(), 8))
        for number, panel in enumerate(panels):
            layer = _styled_layer(panel, style)
            row, column = divmod(number, MAPS_IN_ROW)
            painter.save()
            painter.translate(column * size.width(), row * size.height())
            _draw_panel(painter, panel, layer, size, height_mm)
            painter.restore()
        # The maps share one style, so the legend is taken from the last.
        _draw_legend(painter, style, layer, left=maps_width + 4 * PIXELS_PER_MM)
    return img_element(page)


def _styled_layer(panel: Panel, style: Style) -> QgsVectorLayer:
    labels = panel.labels or [""] * len(panel.geodetic)
    layer = point_layer(labels, panel.geodetic, panel.vectors)
    style(layer)
    return layer


def _draw_panel(painter: QPainter, panel: Panel, layer: QgsVectorLayer, size: QSize, height_mm: float) -> None:
    """Draw one map at the painter's origin, with its title in the upper right corner."""
    margin_share = MARGIN_MM / MAP_HEIGHT_MM  # That of a full map, so a smaller map has a narrower margin.
    if panel.labels:
        margin_share = MARGIN_MM / height_mm  # Labels do not shrink with the map, and need about MARGIN_MM on any.
    draw_layers(painter, [layer], panel.geodetic, size, margin_share)
    title_box = QRectF(0, PIXELS_PER_MM, size.width() - 2 * PIXELS_PER_MM, size.height())
    painter.drawText(title_box, Qt.AlignmentFlag.AlignRight, panel.title)


def pixels(mm: float) -> int:
    return round(mm * PIXELS_PER_MM)


def img_element(image: QImage) -> str:
    buffer = QBuffer()
    buffer.open(QIODevice.OpenModeFlag.WriteOnly)
    image.save(buffer, "PNG")
    png = base64.b64encode(buffer.data().data()).decode()
    return f'<img alt="" src="data:image/png;base64,{png}">'


def blank_image(width: int, height: int) -> QImage:
    image = QImage(width, height, QImage.Format.Format_RGB32)
    image.setDotsPerMeterX(round(PIXELS_PER_MM * 1000))
    image.setDotsPerMeterY(round(PIXELS_PER_MM * 1000))
    image.fill(QColor("white"))
    return image


def draw_layers(
    painter: QPainter, layers: list[QgsVectorLayer], geodetic: Array, size: QSize, margin_share: float
) -> float:
    """Draw the layers on a map that holds these positions, and return its width on the ground in metres.

    The margin on each side is `margin_share` of the positions' longer span.
    """
    west_deg, south_deg = geodetic[:, :2].min(axis=0)
    east_deg, north_deg = geodetic[:, :2].max(axis=0)
    # Equirectangular, true to scale at the middle latitude, so that the graticule is straight.
    middle_deg = min(abs(south_deg + north_deg) / 2, HIGHEST_STANDARD_PARALLEL_DEG)
    metres_per_lon_deg = math.cos(math.radians(middle_deg)) * METRES_PER_DEGREE
    west = west_deg * metres_per_lon_deg
    east = east_deg * metres_per_lon_deg
    south = south_deg * METRES_PER_DEGREE
    north = north_deg * METRES_PER_DEGREE
    span = max(east - west, north - south, SMALLEST_SPAN)
    margin = span * margin_share
    land = _land_layers() if span > SMALLEST_SPAN_WITH_LAND else []

    settings = QgsMapSettings()
    settings.setDestinationCrs(QgsCoordinateReferenceSystem(f"PROJ:+proj=eqc +lat_ts={middle_deg} +datum=WGS84"))
    settings.setOutputSize(size)
    settings.setOutputDpi(DPI)
    settings.setExtent(QgsRectangle(west - margin, south - margin, east + margin, north + margin))
    settings.setLayers([*layers, *land])
    background = SEA_COLOUR if land else LAND_COLOUR
    settings.setBackgroundColor(QColor(background))
    painter.drawImage(0, 0, _rendered(settings))
    _draw_graticule(painter, settings, metres_per_lon_deg)
    return float(settings.visibleExtent().width())


def _rendered(settings: QgsMapSettings) -> QImage:
    size = settings.outputSize()
    picture = blank_image(size.width(), size.height())
    with QPainter(picture) as painter:
        QgsMapRendererCustomPainterJob(settings, painter).renderSynchronously()
    return picture


def point_layer(labels: list[str], geodetic: Array, residuals: Array) -> QgsVectorLayer:
    """Return a layer in memory with the fields that a default Style reads: station, diff_e, diff_n and diff_u."""
    fields = "".join(f"&field={name}:double" for name in DIFFERENCE)
    layer = QgsVectorLayer(f"Point?crs=EPSG:4326&field=station:string(0){fields}", "", "memory")
    for label, (lon_deg, lat_deg, _), values in zip(labels, geodetic.tolist(), residuals.tolist()):
        feature = QgsFeature()
        feature.setGeometry(QgsPoint(lon_deg, lat_deg))
        differences = [None if math.isnan(value) else value for value in values]
        feature.setAttributes([label[:LONGEST_LABEL], *differences])
        layer.dataProvider().addFeature(feature)
    return layer


def _land_layers() -> list[QgsVectorLayer]:
    """Return states above countries, from the Natural Earth map that QGIS ships."""
    path = world_map_path()
    without_default_style = QgsVectorLayer.LayerOptions(False)
    layers = []
    for table, fill, outline in (
        ("states_provinces", "0,0,0,0", "150,150,150,60"),
        ("countries", LAND_COLOUR, "#a5a5a5"),
    ):
        layer = QgsVectorLayer(f"{path}|layername={table}", "", "ogr", without_default_style)
        if layer.isValid():
            symbol = QgsFillSymbol.createSimple({"color": fill, "outline_color": outline, "outline_width": "0.15"})
            layer.setRenderer(QgsSingleSymbolRenderer(symbol))
            layers.append(layer)
    return layers


def _draw_graticule(painter: QPainter, settings: QgsMapSettings, metres_per_lon_deg: float) -> None:
    """Draw the frame, and ticks with degrees along its lower and left edges."""
    extent = settings.visibleExtent()
    width = settings.outputSize().width()
    height = settings.outputSize().height()
    painter.setPen(QColor("#555555"))
    painter.drawRect(0, 0, width - 1, height - 1)
    step_deg = round_scale(np.array([extent.width() / metres_per_lon_deg / TICKS_ACROSS]))

    west_deg = extent.xMinimum() / metres_per_lon_deg
    east_deg = extent.xMaximum() / metres_per_lon_deg
    for share, text in _ticks(west_deg, east_deg, step_deg):
        x = round(width * share)
        text_width = painter.fontMetrics().horizontalAdvance(text)
        painter.drawLine(x, height - TICK_PIXELS, x, height)
        painter.drawText(x - text_width // 2, height - TICK_PIXELS - 6, text)

    south_deg = extent.yMinimum() / METRES_PER_DEGREE
    north_deg = extent.yMaximum() / METRES_PER_DEGREE
    for share, text in _ticks(south_deg, north_deg, step_deg):
        y = round(height * (1 - share))
        painter.drawLine(0, y, TICK_PIXELS, y)
        painter.drawText(TICK_PIXELS + 4, y + TICK_PIXELS // 2, text)


def _ticks(low_deg: float, high_deg: float, step_deg: float) -> list[tuple[float, str]]:
    """Return each tick's place, as a share of the edge, and its text."""
    ticks = []
    multiples = np.arange(math.ceil(low_deg / step_deg), high_deg / step_deg)
    for degrees in multiples * step_deg:
        share = (degrees - low_deg) / (high_deg - low_deg)
        if CORNER_SHARE < share < 1 - CORNER_SHARE:
            ticks.append((share, f"{typeset(degrees, '.8g')}°"))
    return ticks


def _draw_legend(painter: QPainter, style: Style, layer: QgsVectorLayer, left: float) -> None:
    """Draw the classes that give the scale, and those for missing values and cut arrows where they are in use."""
    width = pixels(11)
    height = pixels(6)
    painter.translate(left, 0)
    for entry in style.legend_entries(layer):
        if entry.is_exceptional and not list(layer.getFeatures(entry.condition)):
            continue
        entry.symbol.drawPreviewIcon(painter, QSize(width, height), QgsRenderContext.fromQPainter(painter))
        painter.setPen(QColor("#222222"))
        box = QRectF(width + PIXELS_PER_MM, -height / 2, LEGEND_TEXT_MM * PIXELS_PER_MM, 2 * height)
        painter.drawText(box, Qt.AlignmentFlag.AlignVCenter | Qt.TextFlag.TextWordWrap, entry.label)
        painter.translate(0, height)
