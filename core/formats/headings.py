"""What the heading of a column means, in Portuguese, Spanish or English."""

from __future__ import annotations

import re
import unicodedata

from ..stations import ECEF, SIGMA, VELOCITY

_ELLIPSOIDAL = "(geom|geometrica|geo|elip|elipsoidal|elipsoidica|ell|ellip|ellips|ellipsoid|ellipsoidal)"
_PATTERNS = {
    "station": "station|estacao|estacion|ponto|punto|point|vertice|marco|site|(nome|nombre|name|id|codigo|code|cod)"
    "(d[aeo]l?)?(ponto|punto|estacao|estacion|vertice)?|(point|station|site)(id|name|code)|pto?|sigla",
    "domes": "(nr|numero)?domes",
    "frame": "frame|referenceframe|referencial|datum|(marco|sistema)(de)?referencia",
    "epoch": "epoch|epoca|(data|fecha|date)(hora|time)?|(data|fecha)(d[aeo]l?)?(levantamento|levantamiento|rastreio|"
    "observacao|observacion|medicao|medicion)|(survey|observation)date",
    **{name: f"(ecef|geocentric[ao]?|cartesian[ao]?){name[-1]}|{name[-1]}(ecef|geocentric[ao]?)" for name in ECEF},
    "lon": "(lon|long|longitud|longitude|lng)(dd|deg|dec|decimal|gms|dms|graus|grados|geodesica)?",
    "lat": "(lat|latitud|latitude)(dd|deg|dec|decimal|gms|dms|graus|grados|geodesica)?",
    "east": "(utm|coord|coordenada)?(e|east|easting|este|leste)(utm|x)?|utmx|xutm",
    "north": "(utm|coord|coordenada)?(n|north|northing|norte)(utm|y)?|utmy|yutm",
    "height": f"(h|alt|altura|altitude|altitud|height){_ELLIPSOIDAL}?|{_ELLIPSOIDAL}(h|height)",
    "zone": "(utm)?(zone|zona|fuso|huso)(utm)?",
    **{axis: f"(coord|coordenada)?{axis}" for axis in "xyz"},
    **{name: f"(v|vel|velocidade|velocidad|velocity){name[-1]}" for name in VELOCITY},
    **{
        name: f"(sigma|sd|dp|desvio|s)({axis})"
        for name, axis in zip(SIGMA, ("e|este|leste|east|lon|long", "n|norte|north|lat", "u|h|up|alt|hgeo"))
    },
}
_UNITS = "m|mm|cm|km|ft|m/[a-z]+|mm/[a-z]+|cm/[a-z]+|metros|metres|meters"
_METRES_IN = {"mm": 1e-3, "cm": 1e-2, "km": 1e3, "ft": 0.3048}


def plain(heading: str) -> str:
    """A heading without accents, case and outer spaces."""
    letters = unicodedata.normalize("NFKD", heading)
    return "".join(letter for letter in letters if not unicodedata.combining(letter)).casefold().strip()


def role_of(heading: str) -> str | None:
    """The role of a column, such as "lat" or "vel_x"."""
    text = plain(heading)
    if re.search("orto|ortho|normal|msl", text):
        return None
    letters = re.sub(rf"[(\[].*|[\s_]({_UNITS})$|[^a-z0-9]", "", text)
    return next((role for role, pattern in _PATTERNS.items() if re.fullmatch(pattern, letters)), None)


def metres_in(heading: str) -> float:
    """The unit that a heading states, as in "Vx (mm/yr)", in metres. Metres where it states none."""
    unit = re.search(r"[(\[\s_](mm|cm|km|ft)\b", plain(heading))
    return _METRES_IN[unit[1]] if unit else 1.0
