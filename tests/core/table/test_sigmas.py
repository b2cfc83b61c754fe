import pytest

from sirgas_transform.core import Stations, transform

from tables import sheet, warned


def with_sigmas(headings, cells, title=()):
    return sheet(*title, f"lat;lon;h;{headings}", f"-15.95;-47.88;1106.5;{cells}")


def test_sigmas_of_east_and_north_go_before_a_horizontal_one():
    read = with_sigmas("Sigma E;Sigma N;HRMS", "0.03;0.04;0.09")
    assert read.values("sigma_e") + read.values("sigma_n") == [0.03, 0.04]
    assert not any('"HRMS" → sigma' in step for step in read.steps)
    assert "only one horizontal axis" not in warned(read)


def test_beside_a_vertical_sigma_that_of_h_is_horizontal():
    read = with_sigmas("Sigma H;Sigma V", "0.02;0.05")
    assert read.values("sigma_e") == pytest.approx([0.02 / 2**0.5])
    assert read.values("sigma_u") == [0.05]


def test_a_horizontal_sigma_serves_the_axis_that_has_none():
    assert with_sigmas("Sigma N;HRMS", "0.04;0.09").values("sigma_e") == pytest.approx([0.09 / 2**0.5])


@pytest.mark.parametrize(
    ("headings", "cells", "words"),
    [
        ("Sigma E", "0.03", "is the sigma of only one horizontal axis"),
        ("Sigma E;Sigma U;Precision", "0.03;0.05;0.04", '"Precision" are not taken as sigmas'),
        ("Precision 95%", "0.04", "sigma_2d (m 95%)"),
        ("Sigma0;Sigma X;Sigma Y", "0.01;0.5;0.6", "are not taken as sigmas"),
        ("Vx;Vy;Vz;SE;SN", "0.001;-0.004;0.012;0.002;0.003", '{"other": ["SE", "SN"]}'),
    ],
)
def test_a_doubtful_sigma_gets_a_warning(headings, cells, words):
    assert words in warned(with_sigmas(headings, cells))


def test_a_unit_in_the_title_gets_a_warning():
    assert '"sigma_e (cm)": "Sigma E"' in warned(with_sigmas("Sigma E;Sigma N", "3;4", title=["Sigmas in cm"]))


def test_a_confidence_in_both_title_and_headings_is_taken_once():
    read = with_sigmas("Sigma E 95%;Sigma N 95%", "0.0196;0.0392", title=["Sigmas at 95%"])
    assert read.values("sigma_e") + read.values("sigma_n") == pytest.approx([0.01, 0.02])
    assert "the table says" not in warned(read)


def moved_sigmas(**fields):
    columns = {name: [value] for name, value in fields.items()}
    moved = transform(Stations([(-47.88, -15.95, 1106.5)], columns), "SIRGAS2000", 2000.4)
    return [moved.values(name)[0] for name in ("sigma_e", "sigma_n", "sigma_u")]


@pytest.mark.filterwarnings("ignore:Nothing")
@pytest.mark.parametrize("heading", ["sigma_h", "Sigma h", "sigma_z", "sigma_v", "sigma_up", "VRMS"])
def test_a_layers_height_sigma_is_read_beside_fields_with_our_names(heading):
    assert moved_sigmas(sigma_e=0.02, sigma_n=0.03, **{heading: 0.1}) == pytest.approx([0.02, 0.03, 0.1])


@pytest.mark.filterwarnings("ignore:Nothing")
def test_empty_fields_with_our_names_do_not_hide_filled_sigmas():
    sigmas = moved_sigmas(sigma_e=None, sigma_n=None, sigma_u=None, HRMS=0.02, VRMS=0.1)
    assert sigmas == pytest.approx([0.02 / 2**0.5, 0.02 / 2**0.5, 0.1])
