"""Files that we know but do not read, each with what to do instead."""

from __future__ import annotations

import re

from ..messages import tr
from .document import Document


def explain(document: Document) -> str | None:
    head = document.head[:4000]
    if document.is_binary(b"\xd0\xcf\x11\xe0"):
        return tr("it is an old Excel (XLS) or Word file. Save the sheet as XLSX or CSV.")
    if document.is_binary(b"%PDF"):
        return tr("it is a PDF. Import the text file that came with it, such as the .sum or the .txt of a PPP result.")
    if document.is_binary(b"\0\0\x27\x0a", b"SQLite format 3") or re.search(r'<gpx\b|"FeatureCollection"', head):
        return tr("it is a layer. Open it in QGIS, and give the layer to the tools.")
    if "RINEX VERSION" in head[:200] or "CRINEX VERS" in head[:200]:
        return tr(
            "it is RINEX: observations, with no result. Send it to IBGE-PPP or CSRS-PPP, and import what comes back."
        )
    if re.search(r"^\$[A-Z]{2}(GGA|RMC|GSA|GSV|GNS|GLL),", head, re.MULTILINE):
        return tr("it is an NMEA log, which states no frame. Export the points from your receiver's software as CSV.")
    if re.search(r"NGS OPUS.{0,8} SOLUTION REPORT|<OPUS_SOLUTION", head):
        return tr("it is an OPUS report. Copy its ITRF coordinates, with their frame and epoch, into a table.")
    return None
