"""EDF and BDF, both ways against pyedflib."""

import edfio
import numpy as np
import pyedflib
import pytest
from formats.programs import START, by_pyedflib, edf, noise, patched

import pyfilters as pf

SIGNALS = {
    "Fp1": (100, noise(500, scale=50)),
    "Status": (100, np.arange(500.0) % 7),
    "Breath": (10, noise(50, scale=50, seed=1)),
    "Fp2": (100, noise(500, scale=50, seed=2)),
}
NOTES = [(1.5, 0.25, "Augen zu"), (3.0, -1, "blink")]
KINDS = [pyedflib.FILETYPE_EDF, pyedflib.FILETYPE_EDFPLUS, pyedflib.FILETYPE_BDF, pyedflib.FILETYPE_BDFPLUS]


def within_a_level(signal, values):
    level = (signal["physical_max"] - signal["physical_min"]) / (signal["digital_max"] - signal["digital_min"])
    return np.abs(signal["values"] - values).max() <= 0.501 * level and level < 1.02 * np.ptp(values) / 65535


@pytest.mark.parametrize("kind", KINDS)
def test_channels_of_each_rate_are_read_in_physical_units(kind):
    data = edf(SIGNALS, kind)
    theirs, _ = by_pyedflib(data)
    fast, slow = pf.read_series(data), pf.read_series(data, group="10 Hz")
    assert (list(fast.channels), fast.fs, list(slow.channels), slow.fs) == (["Fp1", "Fp2"], 100, ["Breath"], 10)
    for name, values in (fast.channels | slow.channels | pf.read_series(data, channels="Status").channels).items():
        np.testing.assert_allclose(values, theirs[name]["values"], atol=1e-10)
    assert fast.channel_units["Fp1"] == "uV"
    assert pf.read_series(data, channels=["Breath"]).fs == pf.read_series(data, group=10).fs == 10
    with pytest.raises(pf.ReadError, match="different rates"):
        pf.read_series(data, channels=["Fp1", "Breath"])


@pytest.mark.parametrize("kind", KINDS[1::2])
@pytest.mark.parametrize("scale", [1e-9, 1, 1e9])
def test_a_result_never_clips_and_all_else_stays(kind, scale):
    data = edf(SIGNALS, kind, NOTES)
    series = pf.read_series(data)
    result = scale * series.channels["Fp2"]
    copy = pf.write_series(series, {"Fp2": result}, format="original")
    (before, header), (after, new_header) = by_pyedflib(data), by_pyedflib(copy)
    assert within_a_level(after["Fp2"], result)
    assert (new_header, copy[:256], len(copy)) == (header, data[:256], len(data))
    assert [note[2] for note in header["annotations"]] == ["Augen zu", "blink"]
    for name in ("Fp1", "Status", "Breath"):
        np.testing.assert_equal(after[name], before[name])


def test_a_new_rate_and_unit_go_into_the_same_file():
    series = pf.read_series(edf(SIGNALS, annotations=NOTES))
    halved = series.with_rate({"Fp1": series.channels["Fp1"][::2]}, 50, {"Fp1": "µV·s"})
    after, header = by_pyedflib(pf.write_series(halved, format="edf"))
    assert (after["Fp1"]["sample_frequency"], after["Fp1"]["dimension"]) == (50, "uV*s")
    assert within_a_level(after["Fp1"], halved.channels["Fp1"])
    assert (after["Fp2"]["sample_frequency"], len(header["annotations"])) == (100, 2)
    with pytest.raises(pf.FilterError, match="multiple of 1 Hz"):
        pf.write_series(series.with_rate({"Fp1": np.zeros(63)}, 12.5), format="edf")


@pytest.mark.parametrize(("kind", "format"), [(pyedflib.FILETYPE_EDFPLUS, "bdf"), (pyedflib.FILETYPE_BDFPLUS, "edf")])
def test_edf_and_bdf_turn_into_each_other(kind, format):
    data = edf(SIGNALS, kind, NOTES)
    copy = pf.write_series(pf.read_series(data), format=format)
    (before, header), (after, new_header) = by_pyedflib(data), by_pyedflib(copy)
    assert (copy[:1] == b"\xff") == (format == "bdf")
    assert new_header == header
    np.testing.assert_allclose(after["Breath"]["values"], before["Breath"]["values"], atol=0.01)
    np.testing.assert_array_equal(after["Status"]["digital"] & 0xFFFF, before["Status"]["digital"] & 0xFFFF)


def test_annotations_lie_on_the_time_of_the_series():
    data = edf(SIGNALS, annotations=NOTES)
    series = pf.read_series(data)
    assert series.annotations == ((1.5, 1.75, "Augen zu"), (3.0, 3.0, "blink"))
    assert pf.Design([pf.Resample(50)], 100).filter(series).annotations == series.annotations
    assert pf.read_series(data, unit="min").annotations[1].start == pytest.approx(0.05)


def paused(onset):
    """Five records of a second, of which the last begins at ``onset``."""
    data = edf({"Fp1": SIGNALS["Fp1"]}).replace(b"EDF+C", b"EDF+D")
    at = data.rindex(b"+4")
    return data[: at + 1] + onset + data[at + 2 :]


def test_a_pause_is_a_gap_and_stays_a_pause():
    data = paused(b"7")
    series = pf.read_series(data)
    values = series.channels["Fp1"]
    assert np.flatnonzero(np.isnan(values)).tolist() == list(range(400, 700))
    np.testing.assert_array_equal(values[np.isfinite(values)], edfio.read_edf(data).signals[0].data)
    copy = pf.write_series(series, {"Fp1": 2 * values}, format="original")
    assert len(copy) == len(data)
    np.testing.assert_allclose(pf.read_series(copy).channels["Fp1"], 2 * values, atol=0.01)
    with pytest.raises(pf.ReadError, match="record 5 begins before"):
        pf.read_series(paused(b"2"))


@pytest.mark.parametrize(
    ("fs", "size"), [(250, 1000), (250, 1003), (12.8, 640), (360, 900), (1 / 60, 100), (44100, 441)]
)
@pytest.mark.parametrize("format", ["edf", "bdf"])
def test_any_series_becomes_a_new_file_of_its_own_length(fs, size, format):
    series = pf.Series.from_arrays({"ECG": noise(size) + 1000, "flat": np.full(size, 3.0)}, fs)
    after, _ = by_pyedflib(pf.write_series(series, format=format))
    assert after["ECG"]["sample_frequency"] == pytest.approx(fs, rel=1e-9)
    assert within_a_level(after["ECG"], series.channels["ECG"])
    np.testing.assert_allclose(after["flat"]["values"], 3)


def test_gaps_and_padding_of_a_new_file_are_told_and_annotated():
    values = np.arange(1009.0)
    values[30:60] = np.nan
    with pytest.warns(pf.FilterWarning) as caught:
        data = pf.write_series(pf.Series.from_arrays({"x": values}, 300), format="edf")
    assert "30 missing samples" in str(caught[0].message) and "repeated" in str(caught[1].message)
    after, header = by_pyedflib(data)
    np.testing.assert_allclose(after["x"]["values"][:1009], np.arange(1009), atol=0.01)
    assert header["annotations"][0][:2] == pytest.approx((0.1, 0.1))


def test_a_table_gives_its_start_and_names():
    rows = "".join(f"2021-03-04 05:06:{7 + step / 2:04.1f},{step},1{step}\n" for step in range(8))
    series = pf.read_series(f"time,Temperature inside (°C),Temperature inside wall\n{rows}".encode(), channels=[2, 3])
    with pytest.warns(pf.FilterWarning, match="shortened"):
        after, header = by_pyedflib(pf.write_series(series, format="edf"))
    assert header["startdate"] == START
    assert [(name, each["dimension"]) for name, each in after.items()] == [
        ("Temperature insi", "degC"),
        ("Temperature in 2", ""),
    ]


def test_headers_that_bend_the_standard_are_still_calibrated():
    data = edf({"Fp1": SIGNALS["Fp1"]}, pyedflib.FILETYPE_EDF)
    bent = data.replace(b"-500    ", b"-500,0  ").replace(b"32767   ", b"32767.0\0").replace(b"uV ", b"\xb5V ", 1)
    series = pf.read_series(patched(bent, 236, "8s", b"-1      "))
    np.testing.assert_array_equal(series.channels["Fp1"], pf.read_series(data).channels["Fp1"])
    assert series.channel_units["Fp1"] == "µV"
    with pytest.warns(pf.FilterWarning, match="no scale"):
        pf.read_series(data.replace(b"-500    ", b"500     "))
