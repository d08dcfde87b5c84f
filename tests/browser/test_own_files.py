"""Awkward files in the built page: the reader's guesses, gaps and ends, and each kind of download."""

import io

import numpy as np
import pytest

import pyfilters as pf

WAVE = np.round(10 + np.sin(np.arange(300) / 20), 4)


def columns(content):
    return np.genfromtxt(io.BytesIO(content), delimiter=",", skip_header=1).T


def with_a_code():
    cells = np.where(np.arange(WAVE.size) == 150, -9999, WAVE)
    return ("time (s),level\n" + "".join(f"{n / 10},{cell}\n" for n, cell in enumerate(cells))).encode()


def test_a_missing_code_is_named_and_can_be_kept(visitor):
    visitor.upload(with_a_code())
    assert "Taken to mean missing: -9999" in visitor.text().replace("−", "-")
    assert np.flatnonzero(np.isnan(columns(visitor.download())[2])).tolist() == [150]
    visitor.press("Check how the file was read")
    visitor.enter("Missing-value codes", "none")
    assert columns(visitor.download())[1, 150] == -9999


def test_gaps_and_ends_follow_their_settings(visitor):
    visitor.upload(with_a_code(), "gaps.txt")  # a file that was opened before would come back with its corrections
    visitor.type("Cutoff", "1")
    assert "Less sure near ends and gaps" not in visitor.text()  # so smooth a wave has no band that can be seen
    visitor.unfold("Ends, gaps and rounding")
    visitor.control("Keep filled values").check()
    visitor.wait()
    assert columns(visitor.download())[2, 150] == pytest.approx(WAVE[150], abs=0.01)
    visitor.choose("Ends", "Drop (leave blank)")
    reach = visitor.design().reach[0]
    assert 0 < reach < WAVE.size / 2
    assert np.flatnonzero(np.isfinite(columns(visitor.download())[2])).tolist() == [*range(reach, WAVE.size - reach)]


def test_a_rate_is_asked_for_only_when_the_file_has_none(visitor):
    visitor.upload("\n".join(map(str, WAVE)).encode())
    assert "does not say how fast it was sampled" in visitor.text()
    visitor.enter("Sampling rate", "250")
    assert "300 samples at 250 Hz" in visitor.text() and visitor.design().fs == 250


def test_guesses_are_overruled(visitor):
    rows = "".join(f"{n / 10};{n * 4};{value}\n" for n, value in enumerate(WAVE))
    visitor.upload(f"time (s);depth (m);level\n{rows}".encode())
    visitor.press("File", "tab")
    visitor.choose("Time column", "depth (m)")
    assert (visitor.design().fs, visitor.design().unit) == (0.25, "m")
    visitor.choose("Separator", "Commas")
    assert "data.csv was not opened" in visitor.alerts() and "0.25 per m" in visitor.text()


def test_a_grid_downloads_in_every_format_filtered_and_residual(visitor):
    y, x = np.mgrid[40:0:-1, :30] * 100.0
    field = np.sin(x / 300) + np.cos(y / 900)
    visitor.upload(
        ("x,y,z\n" + "".join(f"{a},{b},{c}\n" for a, b, c in np.dstack([x, y, field]).reshape(-1, 3))).encode()
    )
    regional = visitor.design().apply(field[::-1])
    for title in ("XYZ", "Surfer ASCII", "ESRI ASCII", "Excel"):
        for part, expected in (("filtered", regional), ("residual", field[::-1] - regional)):
            visitor.choose("Format", f"{title}, {part}")
            # A workbook holds the input and both parts.
            grid = pf.read_grid(visitor.download(), value_column=f"z ({part})" if title == "Excel" else None)
            np.testing.assert_allclose(grid.values, expected, atol=1e-9)
            np.testing.assert_allclose(grid.x, x[0])
    visitor.press("File", "tab")
    visitor.choose("Kind of data", "Series")
    assert "Time starts again at line 32" in visitor.alerts()
    visitor.unfold("Read it another way")
    visitor.enter("Time column", "none")
    assert "1,200 samples" in visitor.text()
