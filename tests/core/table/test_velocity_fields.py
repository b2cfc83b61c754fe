import numpy as np
import pytest

from sirgas_transform.core import SirgasWarning, Stations, attach_velocities, transform
from sirgas_transform.core.jobs.compare import compare_velocities

PLACES = [(-47.88, -15.95, 1106.0), (-43.2, -22.9, 10.0)]


@pytest.fixture
def stations():
    return attach_velocities(Stations(PLACES, {"station": ["A", "B"], "frame": "ITRF2020", "epoch": 2025.5}))


@pytest.mark.parametrize(("name", "change"), [("vel_n", 0.001), ("vel_z", 0.001), ("vel_x", np.nan)])
def test_a_velocity_that_was_edited_in_only_one_form_names_its_row(stations, name, change):
    stations.columns[name] = stations.numbers(name) + np.array([0, change])
    with pytest.warns(SirgasWarning) as caught:
        transform(stations)
    assert any("disagree with vel_x, vel_y and vel_z: B." in str(warning.message) for warning in caught)


def test_velocities_that_were_rounded_or_changed_to_another_frame_agree(stations):
    moved = transform(stations)
    for name in ("vel_x", "vel_y", "vel_z", "vel_e", "vel_n", "vel_u"):
        moved.columns[name] = moved.numbers(name).round(4)
    assert transform(moved, target_frame="ITRF2020", target_epoch=2025.5).warnings == []


def test_a_comparison_does_not_call_unused_the_east_and_north_that_it_takes(stations):
    reference = attach_velocities(Stations(PLACES, {"station": ["A", "B"], "frame": "ITRF2020", "epoch": 2025.5}))
    stations.columns["vel_x"] = stations.numbers("vel_x") + np.array([0, np.nan])
    stations.columns["vel_n"] = stations.numbers("vel_n") + np.array([0, 0.003])
    residuals = compare_velocities(stations._working_table(), reference._working_table())
    assert residuals.numbers("vdiff_n") == pytest.approx([0, 0.003], abs=1e-9)
    assert not residuals.warnings
