"""Independent answers from PROJ, and small made-up files in the publishers' layouts."""

import numpy as np
import pyproj

MM = 1e-3

BRAZ_XYZ = (4115014.08, -4550641.54, -1741443.95)
BRASILIA = (-47.877869, -15.947475, 1106.0)
SANTIAGO = (-70.67, -33.15, 723.0)

CART = "+step +proj=cart +ellps=GRS80"
# The EPSG dataset's operation 9994 from ITRF2020 to ITRF2000, and the ITRF2020 plate model.
TO_ITRF2000 = (
    "+step +proj=helmert +convention=position_vector +t_epoch=2015 "
    "+x=-0.0002 +y=0.0008 +z=-0.0342 +s=0.00225 +dx=0.0001 +dz=-0.0017 +ds=0.00011"
)
PLATE = (
    "+step +proj=helmert +convention=position_vector +t_epoch=0 "
    "+dx=0.00037 +dy=0.00035 +dz=0.00074 +drx=-0.000261 +dry=-0.000282 +drz=-0.000157"
)


def proj(steps, points, epoch=0.0):
    points = np.atleast_2d(np.asarray(points, dtype=float))
    columns = [*points.T.tolist(), np.broadcast_to(epoch, len(points)).tolist()]
    return np.array(pyproj.Transformer.from_pipeline(f"+proj=pipeline {steps}").transform(*columns)[:3]).T


def cartesian(geodetic):
    return proj(CART, geodetic)


def geodetic(xyz):
    return proj("+step +inv +proj=cart +ellps=GRS80", xyz)


def topocentric(origin):
    x, y, z = cartesian(origin)[0]
    return f"+proj=topocentric +ellps=GRS80 +X_0={x} +Y_0={y} +Z_0={z}"


def offset(origin, east_north_up):
    return tuple(geodetic(proj(f"+step +inv {topocentric(origin)}", east_north_up))[0].tolist())


def utm(points, zone=23):
    return proj(f"+step +proj=utm +zone={zone} +south +ellps=GRS80", points)


def to_sirgas2000(points, epoch):
    """ITRF2020 to SIRGAS2000 by PROJ: along the plate to 2000.4, at constant height, and then the Helmert."""
    points = np.atleast_2d(np.asarray(points, dtype=float))
    moved = geodetic(proj(f"{CART} {PLATE}", points, 2000.4 - np.asarray(epoch)))
    moved[:, 2] = points[:, 2]
    return geodetic(proj(f"{CART} {TO_ITRF2000}", moved, 2000.4))


def gap(first, second):
    """The largest distance in metres between two sets of longitude, latitude and height."""
    return np.linalg.norm(cartesian(first) - cartesian(second), axis=1).max()


def in_brazil(random, count):
    return random.uniform((-60, -30, -50), (-35, 2, 3000), (count, 3))
