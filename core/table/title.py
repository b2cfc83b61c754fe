"""What the lines above a table's header say: its frame, its epoch and its CRS."""

from __future__ import annotations

import re

from ..geodesy.frames import CLASSICAL_DATUM, IGS_NAME, OTHER_DATUM, find_frame
from ..geodesy.projection import CoordinateSystem
from .headings import MEANINGS, plain, understand

MOST_WORDS = 300
_LABEL = re.compile(
    r"(?:datum|referencial|frame|referencia|of+icia(?:l|les|is))\b[ \t:=;,]*|^(?=\w+ ?\d+:)", re.MULTILINE
)
_MENTION = re.compile(rf"\b(?:(?:sirgas|itrf|posgar)[ _-]?\d{{2,4}}|{IGS_NAME})(?!\d)", re.IGNORECASE)
_EPOCH = re.compile(
    r"(?:epoca|epoch)\W{1,9}(\d{4}[.,]\d+(?![.\d])|\d{4}-\d\d-\d\d(?:[ t]\d\d:\d\d(?::\d\d)?)?|\d\d/\d\d/\d{4})"
)
_ZONE = re.compile(
    r"(?:utm|zon[ae]|fuso|huso)[ \t:;=_-]{0,4}(\d\d?)(?![\d/]|[.,]\d)"
    r"(?: ?°? ?(?:([ns])(?:ul|ur|outh|orte|orth)?|([c-m]))\b)?"
)
_MERIDIAN = re.compile(r"(?:meridiano central|central meridian|\bm\.?c\b)\W{1,12}?(\d\d)\b")
_HEMISPHERE = re.compile(r"hemis(?:ferio|phere)\W{1,5}([ns])")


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


def mentioned_frames(title: str) -> list[str]:
    """Every frame and datum that a title names, with a label or without."""
    text = plain(title).replace("_", " ")
    frames = [frame.name for name in _MENTION.findall(text) if (frame := find_frame(name))]
    datums = [match[0].upper() for match in CLASSICAL_DATUM.finditer(text)]
    return list(dict.fromkeys(frames + datums))


def stated_epoch(title: str) -> str | None:
    match = _EPOCH.search(plain(title))
    return match[1] if match else None


def stated_zone(title: str) -> str | None:
    """A UTM zone such as "23S", or "23" where no hemisphere is given. A central meridian is to the west."""
    text = plain(title)
    hemisphere = match[1] if (match := _HEMISPHERE.search(text)) else ""
    zones = list(_ZONE.finditer(text))
    if match := next((zone for zone in zones if zone[2] or zone[3]), zones[0] if zones else None):
        number = int(match[1])
        hemisphere = "s" if match[3] else match[2] or hemisphere
    elif (match := _MERIDIAN.search(text)) and int(match[1]) % 6 == 3:
        number = (183 - int(match[1])) // 6
    else:
        return None
    return f"{number}{hemisphere.upper()}" if 1 <= number <= 60 else None


def stated_system(title: str) -> CoordinateSystem | None:
    """As in "EPSG:31983", "WGS84 UTM 23S", a PROJ string, or SIGEF's central meridian and hemisphere."""
    if code := _epsg_code(title):
        return CoordinateSystem.of(f"EPSG:{code}")
    if definition := re.search(r"^\+proj=.*", title, re.MULTILINE):
        return CoordinateSystem.of(f"{definition[0]} +type=crs")
    zone = stated_zone(title)
    if not zone or zone.isdigit():
        return None
    return CoordinateSystem.of(f"EPSG:{(32700 if zone.endswith('S') else 32600) + int(zone[:-1])}")


def system_in_cell(text: str) -> CoordinateSystem | None:
    """From a code or an exact name, as receivers write them, or as a title would give it."""
    return CoordinateSystem.named(text) or stated_system(text)


def statements(text: str) -> dict[str, object]:
    """All that a line of text says of the coordinates, for comparing it with another."""
    found = {
        "code": _epsg_code(text),
        "zone": stated_zone(text),
        "frames": tuple(mentioned_frames(text)),
        "epoch": stated_epoch(text),
    }
    return {kind: value for kind, value in found.items() if value}


def has_word(text: str, *meanings: str) -> bool:
    words = re.findall(r"\w+", text)[:MOST_WORDS]
    return any(MEANINGS.get(word) in meanings or understand(word).says(*meanings) for word in words)


def speaks_of_heights_or_sigmas(text: str) -> bool:
    return has_word(text, "sigma", "geoid") or (has_word(text, "sea") and len(text.split()) > 1)


def _epsg_code(title: str) -> str | None:
    match = re.search(r"epsg[ :=]{0,3}(\d{4,5})\b", plain(title))
    return match[1] if match else None
