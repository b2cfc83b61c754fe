"""Small made-up files in the publishers' layouts. Most hold the one point BRAZ_XYZ."""

import html
import io
import struct
import zipfile

import numpy as np

from support import BRAZ_XYZ


def multiyear(quantity, rows, frame="IGS14/ITRF2014"):
    """`rows` hold a station, three values, a solution number, and the first and last day."""
    names = "   ".join(f"{quantity}{axis}[m] sig_{quantity}{axis}[m]" for axis in "XYZ")
    lines = [
        f"{number:3}  {name} 99999M001 {x:15.5f}  0.00100 {y:15.5f}  0.00100 {z:15.5f}  0.00100  A {solution}  {days}"
        for number, (name, (x, y, z), solution, days) in enumerate(rows, 1)
    ]
    head = f"Made up in München\nReference frame: {frame}\nReference epoch: 2015-01-01 00:00:00\n\n"
    return (
        f"{head}NUM  STATION NAME   {names}  ID-SNX    START       END\n\n" + "\n".join(lines) + "\n\n*---\n 3 notes\n"
    )


SOLUTIONS = (
    ("AAAA", 2, "2011-01-01  2012-12-31"),
    ("AAAA", 1, "2013-01-01  2017-01-28"),
    ("BBBB", 1, "2011-01-01  2017-01-28"),
)
CRD = multiyear("", [(name, np.add(BRAZ_XYZ, row), *rest) for row, (name, *rest) in enumerate(SOLUTIONS)])
VEL = multiyear("V", [(name, (0.001 * row, -0.004, 0.012), *rest) for row, (name, *rest) in enumerate(SOLUTIONS)][::-1])


def kml(*stations):
    item = '<li><strong><span class="atr-name">{}</span>:</strong> <span class="atr-value">{}</span></li>'
    marks = "".join(
        f"<Placemark><description>{html.escape(''.join(item.format(*pair) for pair in station.items()))}</description>"
        "<Point><coordinates>0,0</coordinates></Point></Placemark>\n"
        for station in stations
    )
    return f'<?xml version="1.0" encoding="UTF-8"?>\n<kml xmlns="http://www.opengis.net/kml/2.2">\n{marks}</kml>\n'


KML = kml(
    {
        "SG_RBMC": "AAAA",
        "LATITUDE": "-15.947",
        "LONGITUDE": "-47.875",
        "ALTGEOM": "1.106,020",
        "SIGMALAT": "0,002",
        "DATUM_PLAN": "SIRGAS2000",
    },
    {"SG_RBMC": "BBBB", "LATITUDE": "-30.25", "LONGITUDE": "-57.5", "DATUM_PLAN": "SIRGAS2000"},
)

GRID = """A made-up grid
Reference frame: ITRF2020
2000.0 - 2009.6
 -15.0  -48.0   0.0100  -0.0040
 -15.0  -47.0   0.0140  -0.0040
 -16.0  -48.0   0.0100  -0.0020
 -16.0  -47.0   0.0180  -0.0020
 -17.0  -48.0   0.0120  -0.0060
"""

X, Y, Z = BRAZ_XYZ
LAT_DMS, LON_DMS, HEIGHT = "-15 56 50.90916", "-47 52 40.32825", "1105.9918"

WEEKLY = f"""Week 2269
------------------------------------------------------------
LOCAL GEODETIC DATUM: IGS20             EPOCH: 2023-07-02 12:00:00

NUM  STATION NAME           X (M)          Y (M)          Z (M)     FLAG

998  AAAA 99999M001    {X:.5f} {Y:.5f} {Z:.5f}    A
  2  BBBB              {X + 1:.5f} {Y:.5f} {Z:.5f}    W
"""

SERIES = f"""Weekly positions
  2007-03-12  Antenna change\r
----------------
2022.5000 2022-07-02 2216 IGb14 AAAA 99999M001 {X:.5f} {Y:.5f} {Z:.5f} 2.000e-03 2.000e-03 2.000e-03
2023.5000 2023-07-02 2269 IGS20 AAAA 99999M001 {X:.5f} {Y:.5f} {Z:.5f} 2.000e-03 2.000e-03 2.000e-03
----------------"""

SSC = f"""      ITRF2020 STATION POSITIONS AT EPOCH 2015.0 AND VELOCITIES

DOMES NB. SITE NAME        TECH. ID.        X/Vx       Y/Vy         Z/Vz         Sigmas
99999M001 Two Words (OCA)  GNSS AAAA  {X + 1:.4f} {Y:.4f} {Z:.4f} 0.0020 0.0020 0.0020  1 00:000:00000 96:242:00000
99999M001                                  -.00100       -.00450       0.01229 .00003 .00004 .00004
99999M001 Two Words (OCA)  GNSS AAAA  {X:.4f} {Y:.4f} {Z:.4f} 0.0020 0.0020 0.0020  2 96:242:00000 00:000:00000
99999M001                                  -.01305       -.00450       0.01229 .00003 .00004 .00004
"""

SINEX = f"""%=SNX 2.02 XXX 22:244:34215 XXX 22:225:75600 22:233:43200 C  6 2 S
+FILE/REFERENCE
 DESCRIPTION        Made up, aligned to IGb14
 SOFTWARE           igs20.atx
-FILE/REFERENCE
+SITE/ID
 AAAA  A 99999M001 P Somewhere              312  7 19.7 -15 56 50.9  1106.0
-SITE/ID
+SOLUTION/EPOCHS
 AAAA  A    1 P 22:180:00000 22:186:00000 22:183:43200
-SOLUTION/EPOCHS
+SOLUTION/APRIORI
     1 STAX   AAAA  A    1 22:183:43200 m    2  4.00000000000000e+06 0.00000e+00
-SOLUTION/APRIORI
+SOLUTION/ESTIMATE
*INDEX _TYPE_ CODE PT SOLN _REF_EPOCH__ UNIT S ___ESTIMATED_VALUE___ __STD_DEV__
     1 STAX   AAAA  A    1 22:183:43200 m    2 {X: .14e} 2.00000e-03
     2 STAY   AAAA  A    1 22:183:43200 m    2 {Y: .14e} 2.00000e-03
     3 STAZ   AAAA  A    1 22:183:43200 m    2 {Z: .14e} 2.00000e-03
     4 VELX   AAAA  A    1 22:183:43200 m/y  2 -.130500000000000E-01 1.00000e-04
     5 VELY   AAAA  A    1 22:183:43200 m/y  2 -4.50000000000000e-03 1.00000e-04
     6 VELZ   AAAA  A    1 22:183:43200 m/y  2  1.22900000000000e-02 1.00000e-04
     7 XPO    ---- --    1 22:183:43200 mas  2  1.00000000000000e+02 1.00000e-02
-SOLUTION/ESTIMATE
%ENDSNX
"""

PPP_TXT = f"""PROCES 2022/08/11 15:13:43
RINEX  a.22o
MARCO  AAAA
MODO   ESTATICO
DATUM  SIRGAS2000, época 2000.4
LAT    {LAT_DMS.replace(".", ",")}
LON    {LON_DMS.replace(".", ",")}
HGEO   1.105,9918 m
SLAT   0,00392 m
SLON   0,00392 m
SHGEO  0,00392 m
"""
LEIAME = "PROCES data do processamento\nRINEX  nome do arquivo\nLAT    latitude\nLON    longitude\n"

PPP_SUM = f"""(IBGE-PPP ver. 1.05)
 SECAO 1. Sumario
     Modo de Operacao do Usuario       :   ESTATICO
     Nome do Marco                     :   AAAA
     Inicio                            :   2022/07/02 11:00:00.00
     Fim                               :   2022/07/02 13:00:00.00
 CARTESIANA          SIRGAS2000       ITRF (IGb14)  Sigma(m)    SIR-ITR(m)
         X (m)       {X + 1:.4f}     {X:.4f}     0.0100     1.0000
         Y (m)      {Y + 1:.4f}    {Y:.4f}     0.0100     1.0000
         Z (m)      {Z + 1:.4f}    {Z:.4f}     0.0100     1.0000
 Latitude  (gms)   {LAT_DMS}   {LAT_DMS}     0.00392    -0.0036
 Longitude (gms)   {LON_DMS}   {LON_DMS}     0.00392    -0.0037
 Alt. Geo. (m)            {HEIGHT}          {HEIGHT}     0.00392     0.0098
 3.4 Diferenca de Coordenadas SIRGAS2000
         X (m)       3605443.1978     3605446.6019    -3.4041     4.1243
"""

PPP_POS = "DIR FRAME STN DOY YEAR-MM-DD HR:MN:SS.SSS NSV SLAT(m) SLON(m) SHGT(m) "
PPP_POS += "LAT(d) LAT(m) LAT(s) LON(d) LON(m) LON(s) HGT(m) AM\n"
PPP_POS += (
    f"FWD SIRGAS2000 AAAA 183.5 2022-07-02 12:00:00.000 5 0.00392 0.00392 0.00392 {LAT_DMS} {LON_DMS} {HEIGHT} 0\n" * 2
)

CSRS = f"""HDR GRP CANADIAN GEODETIC SURVEY
MKR AAAA
MOD STATIC
POS CRD  SYST        EPOCH          A_PRIORI         ESTIMATED       DIFF SIGMA(95%) CORRELATIONS
POS   X IGS20 22:183:43200      {X + 1:.4f}      {X:.4f}    -1.0000     0.0170  1.0000
POS   Y IGS20 22:183:43200     {Y + 1:.4f}     {Y:.4f}    -1.0000     0.0299 -0.7883  1.0000
POS   Z IGS20 22:183:43200     {Z + 1:.4f}     {Z:.4f}    -1.0000     0.0078 -0.4238  0.4962  1.0000
POS LAT IGS20 22:183:43200    {LAT_DMS}    {LAT_DMS}     0.2506     0.00392  1.0000
POS LON IGS20 22:183:43200    {LON_DMS}    {LON_DMS}    -0.0522     0.00392  0.0258  1.0000
POS HGT IGS20 22:183:43200           42.3111           {HEIGHT}     0.0848     0.00392 -0.2334 -0.0239  1.0000
"""


def rtklib(headings, position, time="2022/07/02 12:00:00.000"):
    top = "% program   : RTKPOST\n% (lat/lon/height=WGS84/ellipsoidal,Q=1:fix,2:float)\n"
    row = f"{time}  {position}   1   8   0.0020   0.0020   0.0020   0.0000   0.0000   0.0000   0.00  9.9\n"
    return f"{top}%  GPST  {headings}   Q  ns   sd1(m) sd2(m) sd3(m) sd12(m) sd23(m) sd31(m) age(s)  ratio\n{row}{row}"


RTKLIB_DEGREES = rtklib("latitude(deg) longitude(deg)  height(m)", f"-15.947474768  -47.877868959  {HEIGHT}")
RTKLIB_DMS = rtklib("latitude(d'\") longitude(d'\")  height(m)", f"{LAT_DMS}  {LON_DMS}  {HEIGHT}")
RTKLIB_XYZ = rtklib("x-ecef(m) y-ecef(m) z-ecef(m)", f"{X:.4f} {Y:.4f} {Z:.4f}", "2216 561600.000")

TABLE = f"Ponto;Latitude;Longitude;h;Data\nAAAA;{LAT_DMS};{LON_DMS};1.105,9918;02/07/2022 12:00\n"
TABLE += "B;15°30'S;47°30'W;9,5;2020,5\n"


def archive(**members):
    """A ZIP. In a member's name, __ stands for a dot."""
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as zipped:
        for name, content in members.items():
            zipped.writestr(name.replace("__", "."), content)
    return packed.getvalue()


JUNK = [
    b"",
    b"\0",
    b"\n",
    b" ",
    b'"',
    b",",
    b";",
    b"-",
    b".",
    b":",
    b"0",
    b"nan",
    b"1e999",
    b"9" * 25,
    b"9" * 400,
    b"\xff",
    b"<",
    "²٣".encode(),
]


def mutated(content, random):
    for _ in range(random.integers(1, 4)):
        at, size, kind = random.integers(len(content) + 1), random.integers(1, 30), random.integers(5)
        lines = content.splitlines(keepends=True) or [b""]
        line = random.integers(len(lines))
        content = [
            content[:at] + JUNK[random.integers(len(JUNK))] + content[at + random.integers(2) :],
            content[:at] + random.bytes(1) + content[at + 1 :],
            content[:at] + content[at + size :],
            b"".join(lines[:line] + lines[line + 1 :]),
            b"".join([*lines[:line], lines[random.integers(len(lines))], *lines[line:]]),
        ][kind]
    return content


CSRS_POS = "HDR GRP CANADIAN GEODETIC SURVEY\nDIR FRAME STN DAYofYEAR YEAR-MM-DD HR:MN:SS.SS NSV SDLAT(95%) SDLON(95%) "
CSRS_POS += "SDHGT(95%) LATDD LATMN LATSS LONDD LONMN LONSS HGT(m)\n"
CSRS_POS += f"FWD IGS20 AAAA 183.5 2022-07-02 12:00:00.00 5 0.00392 0.00784 0.00392 {LAT_DMS} {LON_DMS} {HEIGHT}\n" * 2
MRK = (
    "7\t561600.000000\t[2216]\t 10,N\t -20,E\t 190,V"
    "\t-15.94747477,Lat\t-47.87786896,Lon\t1105.992,Ellh\t0.012, "
    "0.011, 0.025\t50,Q\n" * 2
)
# On the reference meridian at 45° N, whose arc from the equator on GRS80 is 4,984,944.378 m.
TENV3 = "AAAA 22JUL02 2022.4997 59762 2216 6 -47.9 0 0.000000 4984944 0.377858 1105 0.991800 0.0083 "
TENV3 = (TENV3 + "0.000680 0.000800 0.002698 -0.008319 0.026693 -0.089933\n") * 2
GCP = "WGS84 UTM 23S\n191676.777 8234464.621 1106.0 1024.5 768 IMG_1.JPG M1\n"
GCP += "191676.777 8234464.621 1106.0 10 20 IMG_2.JPG M1\n"
LIST = "M1,8234464.621,191676.777,1106.0,cerca\nM2,8234465.621,191677.777,1107.0,\n"
MATRIX = """+SOLUTION/MATRIX_ESTIMATE L COVA
     1     1  0.40000000000000E-05
     2     1 -0.30000000000000E-05  0.40000000000000E-05
     3     1  0.00000000000000E+00  0.00000000000000E+00  0.40000000000000E-05
-SOLUTION/MATRIX_ESTIMATE
"""


def height_factor(lon_deg, lat_deg):
    return 0.6 * lon_deg + 1.2 * lat_deg


def height_grids(west_deg, north_deg, rows, columns):
    """A ZIP in the layout of hgeoHNOR2020, whose factors are a plane."""
    nodes = [(west_deg + (x + 0.5) / 12, north_deg - (y + 0.5) / 12) for y in range(rows) for x in range(columns)]
    return archive(
        fator__txt="".join(f"{lon:.7f} {lat:.7f} {height_factor(lon - 360, lat):.4f}\n" for lon, lat in nodes),
        incerteza__txt="".join(f"{lon:.7f} {lat:.7f} 0.07\n" for lon, lat in nodes),
    )


def shift_grid(path):
    """In the layout of ProGriD's grids: 2″ south and 1.5″ west, with sigmas of 0.25 m north and 0.5 m east."""
    from osgeo import gdal

    raster = gdal.GetDriverByName("GTiff").Create(str(path), 30, 30, 4, gdal.GDT_Float32)
    raster.SetGeoTransform((-60, 1, 0, 0, 0, -1))
    raster.SetProjection("EPSG:4618")
    for number, value in enumerate((-2, -1.5, 0.25, 0.5), 1):
        raster.GetRasterBand(number).Fill(value)


def flat_geoid(south, west, size):
    """A GTX of one cell, 5 m above the ellipsoid."""
    return struct.pack(">4d2i4f", south, west, size, size, 2, 2, 5, 5, 5, 5)
