"""Several files at once, from the file box to the zip."""

import io
import json
import zipfile

import numpy as np
from page_driver import humming_csv

import pyfilters as pf


def test_all_the_files_are_filtered_and_a_bad_one_stops_nothing(visitor):
    sound = pf.write_series(pf.read_series(humming_csv(fs=1000)[0]), format="edf")
    files = {
        "monday.csv": humming_csv()[0],
        "<b>notes.txt": b"No numbers were taken today.",
        "tuesday.csv": humming_csv(3000, fs=400)[0],
        "night.edf": sound,
    }
    visitor.upload_all(files)
    assert visitor.control("Source").locator("optgroup[label^=Your] option").all_inner_texts() == list(files)
    visitor.press("Find hum")
    stages = visitor.design().stages
    visitor.choose("Source", "tuesday.csv")
    assert (visitor.design().fs, visitor.design().stages) == (400, stages)

    archive = zipfile.ZipFile(io.BytesIO(visitor.download("Filter all files")))
    assert archive.namelist() == [
        "monday_filtered.csv",
        "tuesday_filtered.csv",
        "night_filtered.edf",
        "what-was-done.csv",
    ]
    for stem in ("monday", "tuesday"):
        expected = visitor.design().apply_series(pf.read_series(files[f"{stem}.csv"]))["volts"]
        found = pf.read_series(archive.read(f"{stem}_filtered.csv")).channels["volts (filtered)"]
        np.testing.assert_allclose(found, expected, atol=1e-9)
    (night,) = pf.read_series(archive.read("night_filtered.edf")).channels.values()
    assert np.abs(night - humming_csv(fs=1000)[1]).max() < 0.05
    assert "<b>notes.txt,failed" in archive.read("what-was-done.csv").decode()
    assert "<b>notes.txt was left out" in visitor.page.locator("[data-region=status]").aria_snapshot()


def test_a_design_that_is_dropped_with_the_data_is_applied_to_it(visitor):
    design = pf.Design([pf.RunningMean(7)], 500, "s")
    saved = json.dumps(design.to_dict()).encode()
    visitor.upload_all({"smooth.json": saved, "monday.csv": humming_csv()[0]})
    assert visitor.design() == design
    assert visitor.control("Source").input_value() == "file"
