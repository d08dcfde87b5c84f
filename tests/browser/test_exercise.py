"""An exercise goes round, with no network: from the lecturer's file to the student's report, and back."""

import shutil

import numpy as np
from page_driver import humming_csv, table

import pyfilters as pf

QUESTION = "What is the buzz? </script><img src=x onerror=alert(1)>"
ANSWER = "Mains hum.\n<script>alert(2)</script> & 50 µV"


def saved_page(visitor, path):
    visitor.press("Share / open")
    path.write_bytes(visitor.download("Save as a page"))
    visitor.page.keyboard.press("Escape")
    return path


def test_an_exercise_goes_round_with_no_network(new_visitor, site, shared, tmp_path):
    stick = shutil.copy(site / "pyfilters.html", tmp_path / "pyfilters.html")
    lecturer = new_visitor(offline=True).open(stick.as_uri())
    lecturer.upload(shared / "data" / "scope_rigol.csv")
    lecturer.press("Share / open")
    lecturer.type("Title", "Lab 3")
    lecturer.type("Question", QUESTION)
    lecturer.control("Show suggestions").uncheck()
    lecturer.wait().page.keyboard.press("Escape")
    exercise = saved_page(lecturer, tmp_path / "exercise.html")

    student = new_visitor(offline=True).open(exercise.as_uri())
    student.page.get_by_text(QUESTION).wait_for()
    assert not student.page.locator("[data-region=suggestions] button").count()
    student.choose("Filter type", "Running mean")
    student.type("Length", "21")
    student.type("Your answer", ANSWER)
    student.type("Your name", "A <i>student</i>")
    result = pf.read_series(student.download())
    assert student.reload().control("Your answer").input_value() == ANSWER
    (tmp_path / "report.html").write_bytes(student.download("Hand in"))
    assert not student.errors

    marker = new_visitor(offline=True)
    marker.page.goto((tmp_path / "report.html").as_uri())
    text = marker.text()
    assert all(part in text for part in ("Lab 3", QUESTION, ANSWER, "A <i>student</i>", "running mean of 21 samples"))
    assert not marker.page.locator("script, i").count()
    widths = marker.page.locator("img").evaluate_all("images => images.map((image) => image.naturalWidth)")
    assert len(widths) >= 2 and min(widths) > 400
    link = marker.page.get_by_role("link").get_attribute("href")
    marker.open(stick.as_uri() + link[link.index("#") :])
    again = pf.read_series(marker.download())
    np.testing.assert_equal(again.channels, result.channels)
    original = pf.read_series(shared / "data" / "scope_rigol.csv")
    name, values = next(iter(original.channels.items()))
    expected = np.convolve(values, np.ones(21) / 21, "valid")
    np.testing.assert_allclose(again.channels[f"{name} (filtered)"][10:-10], expected, atol=1e-9)
    assert not marker.errors


def test_the_site_saves_a_page_and_a_work_file_and_a_saved_page_saves_another(visitor, new_visitor, tmp_path):
    visitor.upload(humming_csv()[0], "first.csv")
    before = visitor.download()
    first = saved_page(visitor, tmp_path / "first.html")
    visitor.press("Share / open")
    work = visitor.download("Save work")

    other = new_visitor(offline=True).open(first.as_uri())
    assert other.download() == before
    other.upload(humming_csv(1000)[0], "second.csv")
    second = saved_page(other, tmp_path / "second.html")
    assert len(table(other.open(second.as_uri()).download())) == 1000
    other.upload(work, "first.pyfilters")
    assert other.download() == before and not other.errors
