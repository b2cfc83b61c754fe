"""The window without a desktop: what it asks, says, remembers and delivers."""

import html
import os
import re
import time

import pytest
from osgeo import ogr
from qgis.core import QgsApplication, QgsCoordinateReferenceSystem, QgsProject, QgsSettings, QgsVectorLayer
from qgis.PyQt.QtCore import QEvent, QMimeData, QPointF, Qt, QTimer, QUrl
from qgis.PyQt.QtGui import QDropEvent
from qgis.PyQt.QtTest import QTest
from qgis.PyQt.QtWidgets import QAbstractButton, QApplication, QLabel

from sirgas_transform.algorithms.framework.data_folder import data_folder
from sirgas_transform.algorithms.window import folders
from sirgas_transform.algorithms.window.answers import (
    OFFICIAL_BASE,
    OWN_BASE,
    SERVICE,
    Question,
    first_answers,
    remember,
)
from sirgas_transform.algorithms.window.details import DetailsDialog
from sirgas_transform.algorithms.window.notes import in_window_terms, role_label
from sirgas_transform.algorithms.window.places import likely_zones
from sirgas_transform.algorithms.window.window import SurveyWindow
from sirgas_transform.core.base import messages

import samples
import support
from bootstrap import ROOT
from layers import column, layer
from support import BRASILIA, MM

[(EAST, NORTH, HEIGHT)] = support.utm([BRASILIA], 23)
GRID = f"{EAST:.4f},{NORTH:.4f},{HEIGHT:.4f}"
UTM_SHEET = f"Point,E,N,Altitude\nM1,{GRID}\n"
OFFICIAL_SHEET = "id,lat,lon,h,frame\nA,-15.95,-47.88,1106,SIRGAS2000\n"
OFFICIAL = support.to_sirgas2000(BRASILIA, 2025.5)


def wait_until(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline
        QApplication.processEvents()
        time.sleep(0.005)


class Driven(SurveyWindow):
    def settle(self):
        wait_until(lambda: not (self.forecaster.is_busy or self.delivery))

    def open_file(self, path):
        self.points.choose_path(str(path))
        self.settle()

    def answer(self, **values):
        for name, value in values.items():
            self.questions.answered.emit(Question[name.upper()], str(value), False)
        self.settle()

    def press(self, text):
        [button] = [each for each in self.findChildren(QAbstractButton) if each.isVisible() and each.text() == text]
        button.click()
        self.settle()

    def deliver(self):
        self.press("&Deliver")

    @property
    def sentence(self):
        return self.outcome.sentence.text()

    @property
    def said(self):
        return " ".join(note.text for note in self.outcome.notes.notes)

    @property
    def missing(self):
        return [note.question for note in self.forecast.obstacles]


@pytest.fixture
def window(monkeypatch):
    errors = []
    monkeypatch.setattr("sys.excepthook", lambda *error: errors.append(error))
    QgsSettings().remove("sirgas/window")
    window = Driven()
    window.show()
    yield window
    window.reject()
    window.deleteLater()
    QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    QgsProject.instance().clear()
    assert errors == []


def delivered_gap():
    [points] = [each for each in QgsProject.instance().mapLayers().values() if "(SIRGAS2000)" in each.name()]
    return support.gap([[column(points, axis)[0] for axis in ("lon_deg", "lat_deg", "ell_height")]], OFFICIAL)


def reply(text):
    def click():
        [button] = [each for each in QApplication.activeModalWidget().buttons() if each.text() == text]
        button.click()

    QTimer.singleShot(0, click)


def test_a_utm_sheet_is_asked_for_all_at_once_and_is_delivered_beside_itself(window, write, tmp_path):
    window.open_file(write("field.csv", UTM_SHEET))
    assert window.missing == [Question.METHOD, Question.DATE, Question.ZONE]
    window.deliver()
    assert not (tmp_path / "field_delivery").exists()

    window.answer(zone="EPSG:32722")
    assert window.sentence == "1 point in Mato Grosso, Brazil."
    window.answer(zone="EPSG:32723", method=SERVICE, date="31/02/2025")
    assert (window.missing, "is no date" in window.said) == ([Question.DATE], True)
    window.answer(date="2025.5")
    assert window.sentence == (
        "1 point in Distrito Federal, Brazil. It will move 0.34 m to the south-south-east, into SIRGAS2000."
    )
    window.deliver()
    assert delivered_gap() < 0.2 * MM
    assert sorted(path.suffix for path in (tmp_path / "field_delivery").glob("*[lxg]")) == [".gpkg", ".html", ".xlsx"]
    assert (window.sentence.startswith("1 point moved 0.34 m"), window.said) == (True, "")
    window.press("Copy as Python")
    assert QApplication.clipboard().text().startswith('processing.run("sirgas:survey"')


def test_a_dropped_ppp_result_needs_no_answer(window, write):
    dropped = QMimeData()
    dropped.setUrls([QUrl.fromLocalFile(str(write("ppp.txt", samples.PPP_TXT)))])
    keys = Qt.KeyboardModifier.NoModifier
    window.dropEvent(QDropEvent(QPointF(), Qt.DropAction.CopyAction, dropped, Qt.MouseButton.LeftButton, keys))
    window.settle()
    assert (window.forecast.asked, window.forecast.frame) == ({Question.TARGET_FRAME}, "SIRGAS2000")


def test_remembered_answers_are_marked_and_give_way_to_a_file_and_no_date_is_kept(window, write):
    window.open_file(write("first.csv", UTM_SHEET))
    window.answer(method=SERVICE, service_frame="ITRF2014", zone="EPSG:32723", date="2025.5", sigma_h="0,02")
    window.deliver()

    window.open_file(write("second.csv", UTM_SHEET))
    assert window.missing == [Question.DATE]
    assert window.forecast.remembered == {Question.METHOD, Question.SERVICE_FRAME, Question.ZONE, Question.SIGMA_H}
    assert window.forecast.options[Question.ZONE][0][0] == "EPSG:32723"

    stated = f"Point,E,N,h,zone,frame,sigma_e,sigma_n,sigma_u\nM1,{GRID},22S,SIRGAS2000,0.01,0.02,0.03\n"
    window.open_file(write("stated.csv", stated))
    assert window.forecast.parameters.keys() == {"INPUT", "TARGET_FRAME"}
    assert window.sentence.startswith("1 point in Mato Grosso")

    window.open_file(write("degrees.csv", "id,lat,lon,h,date\nA,-25,-50,900,2025.5\n"))
    assert "CRS" not in window.forecast.parameters
    window.open_file(write("faja.csv", "id,E,N,h,date\nA,6414900.5,6136700.5,30,2025.5\n"))
    assert window.missing == [Question.METHOD, Question.ZONE]


@pytest.mark.parametrize(
    ("headings", "cells", "missing"),
    [
        ("lat,lon", "-16.75,-47.88", []),
        ("lat,lon", "-16.95,-47.88", [Question.METHOD]),
        ("lat,lon", "-15.95,-46.8", [Question.METHOD]),
        ("lat,lon,solution status", "-15.95,-47.88,FIX", [Question.METHOD]),
        ("lat,lon,solution status", "-15.95,-47.88,RTX", []),
        ("lat,lon,Base latitude,Base longitude", "-15.95,-47.88,-15.96,-47.89", [Question.METHOD]),
    ],
)
def test_a_remembered_service_serves_only_near_the_last_job_and_never_for_rtk(window, write, headings, cells, missing):
    window.open_file(write("first.csv", "id,lat,lon,h,date\nA,-15.95,-47.88,900,2025.5\n"))
    window.answer(method=SERVICE)
    window.deliver()
    window.open_file(write("second.csv", f"id,{headings},h,date\nA,{cells},900,2025.5\n"))
    assert window.missing == missing


def test_a_remembered_frame_does_not_follow_the_user_to_another_region(window, write):
    window.open_file(write("first.csv", UTM_SHEET))
    window.answer(method=SERVICE, service_frame="ITRF2014", zone="EPSG:32723", date="2025.5")
    window.deliver()
    for name in ("far.csv", "beside_it.csv"):
        window.open_file(write(name, "id,lat,lon,h,date\nA,-25,-50,900,2025.5\n"))
        window.answer(method=SERVICE)
        assert window.forecast.parameters["SOURCE_FRAME"] == "ITRF2020"
        window.deliver()


def test_after_a_button_in_a_note_the_next_missing_answer_has_the_focus(window, write):
    window.open_file(write("a.csv", f"Point,Altura,E,N,Altitude\nM1,1118.7,{GRID}\n"))
    window.answer(method=SERVICE)
    window.outcome.notes.buttons[0].setFocus()
    window.press(window.outcome.notes.buttons[0].text())
    assert window.focusWidget() is window.questions.control(Question.DATE)


@pytest.mark.parametrize(
    ("east", "north", "label"),
    [
        (EAST, NORTH, "UTM 23S – Distrito Federal, Brazil"),
        (6136700.0, 6414900.0, "Gauss-Krüger, faja 6 – Buenos Aires, Argentina"),
        (4880000.0, 2066000.0, "Origen-Nacional – Bogota, Colombia"),
    ],
)
def test_the_list_of_zones_is_short_and_says_where_each_puts_the_points(east, north, label):
    labels = [zone.label for zone in likely_zones(east, north)]
    assert label in labels
    assert len(labels) <= 8


@pytest.mark.parametrize(("metres", "missing"), [(90e3, []), (110e3, [Question.METHOD, Question.ZONE])])
def test_a_remembered_zone_serves_only_near_the_last_job(window, write, metres, missing):
    window.open_file(write("first.csv", UTM_SHEET))
    window.answer(method=SERVICE, zone="EPSG:32723", date="2025.5")
    window.deliver()
    window.open_file(write("second.csv", f"Point,E,N,h,date\nA,{EAST},{NORTH - metres},900,2025.5\n"))
    assert (window.missing, window.forecast.options[Question.ZONE][0][0]) == (missing, "EPSG:32723")


@pytest.mark.parametrize("is_read_on_return", [False, True])
def test_an_edited_file_is_shown_again_before_it_is_delivered(window, write, tmp_path, is_read_on_return):
    window.open_file(write("a.csv", OFFICIAL_SHEET))
    write("a.csv", OFFICIAL_SHEET + "B,-15.96,-47.89,1107,SIRGAS2000\n")
    if is_read_on_return:
        window.answer(target_frame="SIRGAS2000")
    window.deliver()
    assert (window.sentence.startswith("2 points"), window.said.startswith("Your file has changed")) == (True, True)
    assert not (tmp_path / "a_delivery").exists()
    window.deliver()
    assert [each.featureCount() for each in QgsProject.instance().mapLayers().values()] == [2]


def copy_vemos(data):
    data_folder().mkdir(parents=True, exist_ok=True)
    (data_folder() / "VEMOS2022.TXT").write_bytes((data / "VEMOS2022.TXT").read_bytes())


def test_deliver_finds_a_model_that_was_copied_in_by_hand(window, data):
    window.open_file(ROOT / "examples" / "bogota.csv")
    window.answer(method=SERVICE)
    window.deliver()
    assert "need the model VEMOS2022" in window.said
    copy_vemos(data)
    window.deliver()
    assert (window.said.startswith("Nothing is missing now"), window.forecast.frame) == (True, "MAGNA-SIRGAS 2018")


def test_a_lone_report_of_ibge_ppp_points_to_the_official_result(window, write):
    window.open_file(write("ppp.sum", samples.PPP_SUM))
    assert ("official result is in the .txt" in window.said, window.forecast.frame) == (True, "SIRGAS2000")


def test_an_earthquake_in_argentina_is_met_with_velars_files_and_their_folder(window, write, data):
    copy_vemos(data)
    window.open_file(write("cordoba.csv", "id,lat,lon,h\nA,-31.42,-64.19,420.5\n"))
    window.answer(method=SERVICE, date="2025.5")
    assert ("vel-ar-" in window.said, str(data_folder()) in window.said) == (True, True)
    assert not re.search("quake_m|velocities|Tie my", window.said)


def test_parameters_and_roles_have_the_windows_words():
    assert in_window_terms("Give it in SIGMA_H and SIGMA_V.") == 'Give it in "Precision (m)".'
    assert in_window_terms("Give BASE_CRS.").endswith("in the Processing toolbox.")
    assert (role_label("other"), "added" in role_label("added_n")) == ("only copied", False)


def test_a_number_is_shown_without_the_noise_of_its_last_digits(window, write):
    window.open_file(write("a.csv", OFFICIAL_SHEET.replace("1106", "758.9059999999999")))
    assert window.points.columns.item(1, 3).text() == "758.906"


def test_the_record_has_the_zone_and_the_date_as_they_were_given(window, write, tmp_path):
    window.open_file(write("a.csv", UTM_SHEET))
    window.answer(method=SERVICE, zone="EPSG:32723", date="15/03/2025")
    window.deliver()
    record = (tmp_path / "a_delivery" / "a_SIRGAS2000.html").read_text("utf-8")
    assert [text in record for text in ("2025-03-15 (2025.2)", ">UTM 23S<", "WGS 84")] == [True, True, False]


@pytest.fixture
def own_base(window, write):
    """Its row B is 3.8 m over the mark."""

    def open_rover(heading):
        window.open_file(write("rover.csv", f"id,lat,lon,{heading},Ellipsoidal height\nB,-15.95001,-47.88,9,1109.8\n"))
        window.answer(method=OWN_BASE, base_result=write("base.csv", OFFICIAL_SHEET), base_used="B")

    return open_rover


@pytest.mark.parametrize("heading", ["Altitude ortométrica", "Cota", "Levelled"])
def test_rtk_warns_of_heights_above_sea_level_and_of_the_row_at_the_antenna(window, own_base, tmp_path, heading):
    own_base(heading)
    if heading == "Levelled":
        window.points.columns.roles_chosen.emit({3: "orthometric height"})
    window.answer(base_antenna="1.8")
    before = window.said
    window.deliver()
    record = (tmp_path / "rover_delivery" / "rover_SIRGAS2000.html").read_text("utf-8")
    for text in (before, window.said, html.unescape(record).replace("−", "-")):
        assert re.search(f'"{heading}" are not shifted.*which is -2.000 m', text)
        assert "B is delivered at the base's antenna" in text
    [points] = QgsProject.instance().mapLayers().values()
    assert (column(points, heading)[0], column(points, "ell_height")[0]) == (9, pytest.approx(1107.8, abs=MM))


def test_rtk_warns_of_heights_whose_shift_is_not_known(window, write):
    window.open_file(write("rover.csv", "id,lat,lon,Cota\nB,-15.95001,-47.88,9\n"))
    window.answer(method=OWN_BASE, base_result=write("base.csv", OFFICIAL_SHEET), base_used="B")
    assert '"Cota" are not shifted. They keep the error of the base, which can be metres' in window.said


def test_a_hint_names_the_antennas_box_and_the_bases_box_shows_its_order(window, own_base):
    own_base("Code")
    window.answer(base_used="-15.95001000; -47.88000000; 1107.8")
    assert 'give that height as "Its antenna (m)"' in window.said
    assert window.questions.control(Question.BASE_USED).placeholderText().startswith("lat; lon; h")


def test_a_doubt_is_marked_at_its_columns_and_settled_in_a_list(window, write):
    window.open_file(write("a.csv", f"Point,Altura,E,N,Altitude,frame\nM1,1118.7,{GRID},SIRGAS2000\n"))
    assert [note.columns for note in window.forecast.obstacles] == [set(), {1, 4}]
    assert "COLUMN_ROLES" not in window.said
    roles = window.points.columns.lists[4]
    roles.activated.emit(roles.findData("height"))
    window.answer(zone="EPSG:32723")
    assert window.forecast.parameters["COLUMN_ROLES"] == "Altitude=height"


def test_one_click_says_that_a_bare_height_is_above_sea_level(window, write):
    window.open_file(write("a.csv", OFFICIAL_SHEET.replace(",h,", ",Altitude,")))
    assert window.forecast.height_note.text.startswith('"Altitude" is taken as the ellipsoidal height')
    window.press("No, it is above sea level")
    window.deliver()
    [points] = QgsProject.instance().mapLayers().values()
    assert (column(points, "Altitude")[0], window.said) == (1106, "")
    assert window.forecast.height_note.text == "The points have no ellipsoidal heights."


@pytest.mark.parametrize("header", ["a,b,c,d\n", ""])
def test_columns_that_are_not_understood_are_pointed_out_in_the_lists(window, write, header):
    window.open_file(write("a.csv", f"{header}M1,{GRID}\n"))
    assert window.said.startswith("Which columns hold the coordinates?")
    for number, role in enumerate(("station", "east", "north", "height")):
        window.points.columns.roles_chosen.emit({number: role})
        window.settle()
    window.answer(method=SERVICE, zone="EPSG:32723", date="2025.5")
    window.deliver()
    assert delivered_gap() < 0.2 * MM


def test_a_border_and_perus_epoch_are_asked_for_in_the_windows_words(window, write):
    window.open_file(write("leticia.csv", "id,lat,lon,h\nA,-4.215,-69.94,90\n"))
    window.answer(method=OFFICIAL_BASE)
    assert window.missing == [Question.COUNTRY]
    window.answer(country="BR")
    assert window.sentence.endswith("It will be delivered in SIRGAS2000, and will not move.")
    window.answer(country="CO")
    assert window.missing == [Question.BASE_FRAME]  # Colombia has had two.
    window.answer(base_frame="MAGNA-SIRGAS 2018")
    assert window.sentence.endswith("It will be delivered in MAGNA-SIRGAS 2018, and will not move.")

    window.open_file(write("lima.csv", "id,lat,lon,h\nA,-12.05,-77.04,150\n"))
    window.answer(method=SERVICE)
    assert window.missing == [Question.DATE, Question.TARGET_EPOCH]
    assert not re.search("[A-Z]_[A-Z]", window.said)


def test_a_remembered_base_frame_does_not_serve_another_country(window, write):
    remember("method", OFFICIAL_BASE)
    remember("base_frame", "POSGAR 2007")
    remember("lon_deg", "-58.4")
    remember("lat_deg", "-34.6")
    window.open_file(write("colonia.csv", "id,lat,lon,h\nA,-34.3,-57.6,40\n"))
    assert window.missing == [Question.BASE_FRAME]


def test_a_missing_model_is_downloaded_only_by_its_button(window, server):
    paths = []

    class Recorded(dict):
        def get(self, path, default):
            paths.append(path)
            return default

    server.answers = Recorded()
    window.open_file(ROOT / "examples" / "bogota.csv")
    window.answer(method=SERVICE)
    assert ("need the model VEMOS2022" in window.said, paths) == (True, [])
    window.press("Download from the publisher")
    assert ("404" in window.said, "VEMOS2022" in paths[0], window.forecast.frame) == (True, True, "")


def test_after_its_download_a_model_serves_the_delivery(window, server, data):
    class Publisher(dict):
        def get(self, path, default):
            return (data / "VEMOS2022.TXT").read_bytes() if "VEMOS2022" in path else default

    server.answers = Publisher()
    window.open_file(ROOT / "examples" / "bogota.csv")
    window.answer(method=SERVICE)
    window.press("Download from the publisher")
    assert (window.forecast.frame, "FETCH" in window.forecast.parameters) == ("MAGNA-SIRGAS 2018", False)


def test_another_zone_comes_from_qgiss_own_chooser(window, write):
    def choose():
        chooser = QApplication.activeModalWidget()
        chooser.setCrs(QgsCoordinateReferenceSystem("EPSG:3116"))
        chooser.accept()

    window.open_file(write("a.csv", "Point,E,N\nM1,1000000.5,1000100.5\n"))
    zones = window.questions.control(Question.ZONE)
    QTimer.singleShot(0, choose)
    zones.activated.emit(zones.findText("Other…"))
    window.settle()
    assert (zones.currentData(), window.sentence) == ("EPSG:3116", "1 point in Bogota, Colombia.")


def test_an_open_sheet_is_delivered_by_keyboard_alone(window, write):
    sheet = QgsProject.instance().addMapLayer(QgsVectorLayer(str(write("a.csv", UTM_SHEET)), "a"))
    window.activateWindow()
    window.start(first_answers(layer_id=sheet.id()))
    window.settle()

    def press(*keys):
        for key in keys:
            QTest.keyClick(window.focusWidget(), key)
        window.settle()

    press(Qt.Key.Key_Space)  # The first method has the focus.
    press(Qt.Key.Key_Tab, Qt.Key.Key_Tab, *"2025.5", Qt.Key.Key_Tab)
    press(*[Qt.Key.Key_Down] * window.focusWidget().findData("EPSG:32723"), Qt.Key.Key_Return)
    assert delivered_gap() < 0.2 * MM


def test_rtk_points_go_to_their_bases_result_and_the_base_is_not_remembered(window, write):
    used = f"{EAST + 1.5:.4f};{NORTH - 1.75:.4f};{HEIGHT + 0.5:.4f}"
    rover = write("rover.csv", f"Point;E;N;h\nP1;{used}\n")
    base = write("base.csv", "id,lon,lat,h\nB,{},{},{}\n".format(*BRASILIA))
    window.open_file(rover)
    window.answer(method=OWN_BASE)
    assert window.missing == [Question.BASE_RESULT, Question.BASE_USED, Question.ZONE]
    window.answer(base_result=base, base_used="nonsense", zone="EPSG:32723", result_frame="ITRF2020")
    assert window.missing == [Question.RESULT_DATE]
    window.answer(result_date="2025.5")
    assert window.said.startswith('"The base used", "nonsense", is neither')
    window.answer(base_used=used)
    assert "vertical shift at B is -0.500 m" in window.said
    window.deliver()
    assert delivered_gap() < 0.2 * MM

    window.open_file(rover)
    assert window.missing == [Question.BASE_RESULT, Question.BASE_USED]


def test_a_layer_without_a_file_is_delivered_among_the_documents(window, tmp_path, monkeypatch):
    monkeypatch.setattr(folders, "documents_folder", lambda: tmp_path)
    points = QgsProject.instance().addMapLayer(layer([BRASILIA], station="A"))
    points.setName("a/b")
    window.start(first_answers(layer_id=points.id()))
    window.answer(method=SERVICE, date="2025.5")
    window.deliver()
    assert (delivered_gap() < 0.2 * MM, (tmp_path / "a_b_delivery").is_dir()) == (True, True)
    QgsProject.instance().removeMapLayer(points)
    window.settle()
    assert not window.deliver_panel.deliver_button.isEnabled()
    assert window.deliver_panel.folder.toolTip() == ""


def test_a_read_only_folder_gets_no_delivery(write, tmp_path, monkeypatch):
    answers = first_answers(path=str(write("disc/a.csv", OFFICIAL_SHEET)))
    monkeypatch.setattr(os, "access", lambda *_: False)  # The tests may run as root, who can write anywhere.
    assert folders.delivery_folder(answers) == folders.documents_folder() / "a_delivery"


def test_an_earlier_delivery_is_replaced_only_after_a_question_though_its_layer_is_open(window, write, tmp_path):
    def rows_delivered():
        table = ogr.Open(str(tmp_path / "a_delivery" / "a_SIRGAS2000.xlsx"))
        return [len(table[0]), *(each.featureCount() for each in QgsProject.instance().mapLayers().values())]

    window.open_file(write("a.csv", OFFICIAL_SHEET))
    window.deliver()
    window.open_file(write("a.csv", OFFICIAL_SHEET + "B,-15.96,-47.89,1107,SIRGAS2000\n"))
    reply("Cancel")
    window.deliver()
    assert rows_delivered() == [1, 1]
    reply("&Replace")
    window.deliver_panel.deliver_button.click()
    window.press("Cancel")
    assert (rows_delivered(), window.sentence) == ([1, 1], "Cancelled. Nothing was written.")
    reply("&Replace")
    window.deliver()
    assert rows_delivered() == [2, 2]


def test_a_long_sheet_is_tried_on_its_first_rows_and_a_later_bad_row_is_shown(window, write):
    rows = "".join(f"P{n},{-15.95 + n % 25 / 400},{-47.88 + n // 25 / 400},1106,SIRGAS2000\n" for n in range(600))
    window.open_file(write("a.csv", f"{OFFICIAL_SHEET}{rows}Bad,x,-47.88,1106,SIRGAS2000\n"))
    assert re.match(r"The first 50\d rows are in Distrito Federal", window.sentence)
    assert "Bad" not in window.said
    window.deliver()
    assert (window.sentence.startswith("601 points"), "Left out: 1 row (Bad)" in window.said) == (True, True)


def test_only_the_newest_answers_are_heard_and_deliver_waits_for_them(window, write):
    window.open_file(write("a.csv", UTM_SHEET))
    heard = []
    window.forecaster.arrived.connect(lambda forecast: heard.append(forecast.answers.date))
    window.answer(method=SERVICE, zone="EPSG:32723", date="2010.5")
    window.questions.answered.emit(Question.DATE, "2015.5", False)
    wait_until(lambda: window.forecaster._running)
    window.questions.answered.emit(Question.DATE, "2025.5", True)
    window.deliver()
    assert (heard, delivered_gap() < 0.2 * MM) == (["2010.5", "2025.5"], True)


def test_closing_the_window_cancels_its_delivery(window, write, tmp_path):
    window.open_file(write("a.csv", OFFICIAL_SHEET))
    window.deliver_panel.deliver_button.click()
    window.reject()
    wait_until(lambda: not (tmp_path / "a_delivery").exists())
    assert (QgsProject.instance().mapLayers(), QgsApplication.taskManager().countActiveTasks()) == ({}, 0)


def test_the_professional_is_remembered_and_the_client_is_not(window, write, tmp_path):
    def fill_in():
        dialog = window.findChild(DetailsDialog)
        dialog.boxes["CLIENT"].setText("The client")
        dialog.boxes["REGISTRATION"].setText("Register 123")
        dialog.accept()

    window.open_file(write("a.csv", OFFICIAL_SHEET))
    QTimer.singleShot(0, fill_in)
    window.press("N&ames on the record…")
    window.deliver()
    window.open_file(write("b.csv", OFFICIAL_SHEET))
    window.deliver()
    records = [(tmp_path / f"{name}_delivery" / f"{name}_SIRGAS2000.html").read_text("utf-8") for name in "ab"]
    assert [("The client" in text, "Register 123" in text) for text in records] == [(True, True), (False, True)]


@pytest.mark.parametrize("language", ["en", "pt", "es"])
def test_no_two_controls_share_a_shortcut(language):
    messages.use_language(language)
    try:
        window = SurveyWindow()
    finally:
        messages.use_language("en")
    texts = [each.text() for kind in (QLabel, QAbstractButton) for each in window.findChildren(kind)]
    window.reject()
    letters = [text.partition("&")[2][0].lower() for text in texts if "&" in text]
    assert len(letters) - len(set(letters)) == 1  # The two lists of frames, which are never shown together.
