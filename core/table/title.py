"""What the lines above a table's header say: its frame, its epoch and its CRS."""

from __future__ import annotations

import contextlib
import re

from ..geodesy.frames import CLASSICAL_DATUM, OTHER_DATUM, find_frame
from ..geodesy.projection import CoordinateSystem
from ..messages import SirgasError
from .headings import plain

_LABEL = re.compile(
    r"(?:datum|referencial|frame|referencia|of+icia(?:l|les|is))\b[ \t:=;,]*|^(?=\w+ ?\d+:)", re.MULTILINE
)
_EPOCH = re.compile(
    r"(?:epoca|epoch)\W{1,9}(\d{4}[.,]\d+(?![.\d])|\d{4}-\d\d-\d\d(?:[ t]\d\d:\d\d(?::\d\d)?)?|\d\d/\d\d/\d{4})"
)
_ZONE = re.compile(r"(?:utm|zon[ae]|fuso|huso)[ :=_-]{0,3}(\d\d?) ?°? ?([ns])(?:ul|ur|outh|orte|orth)?\b")
_MERIDIAN = re.compile(r"meridiano central\W{1,12}?(\d\d)\b.{0,30}?hemisferio\W{1,5}([ns])")


def stated_frame(title: str) -> str | None:
    """As in "Referencial: ITRF2014", "Sistema de referência SIRGAS2000" or "Official POSGAR 2007 positions"."""
    text = plain(title)
    for label in _LABEL.finditer(text):
        words = re.split(r"[,;:\n]", text[label.end() : label.end() + 40])[0].split()
        for name in (" ".join(words[:count]).strip(".") for count in (3, 2, 1)):
            if frame := find_frame(name):
                return frame.name
        if datum := CLASSICAL_DATUM.match(" ".join(words)) or OTHER_DATUM.match(" ".join(words)):
            return datum[0].upper()
    return None


def stated_epoch(title: str) -> str | None:
    match = _EPOCH.search(plain(title))
    return match[1] if match else None


def system_in_cell(text: str) -> CoordinateSystem | None:
    """From a code or an exact name, as receivers write them, or as a title would give it."""
    return CoordinateSystem.named(text) or stated_system(text)


def stated_system(title: str) -> CoordinateSystem | None:
    """As in "EPSG:31983", "WGS84 UTM 23S", a PROJ string, or SIGEF's central meridian and hemisphere."""
    text = plain(title)
    if code := re.search(r"epsg[ :=]{0,3}(\d{4,5})\b", text):
        return CoordinateSystem.of(f"EPSG:{code[1]}")
    if definition := re.search(r"^\+proj=.*", title, re.MULTILINE):
        return CoordinateSystem.of(f"{definition[0]} +type=crs")
    if (match := _ZONE.search(text) or _MERIDIAN.search(text)) is None:
        return None
    zone = int(match[1]) if match.re is _ZONE else (183 - int(match[1])) / 6
    with contextlib.suppress(SirgasError):
        if zone in range(1, 61):
            return CoordinateSystem.of(f"EPSG:{(32700 if match[2] == 's' else 32600) + int(zone)}")
    return None
