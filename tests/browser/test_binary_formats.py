"""A real file of each binary format, from upload to download."""

import base64
import io
import warnings

import numpy as np
import pytest
import soundfile

import pyfilters as pf
from benchmarks.browser import switch_on

# Each file, and the format that "Like the original" gives for it.
FILES = {
    "generator_two_rates.edf": "edf",
    "eeg_3ch_status.bdf": "bdf",
    "bgld_gaps_steim1.mseed": "mseed",
    "tohoku_tly.sac": "sac",
    "penobscot_section_ibm.sgy": "segy",
    "met_station_arm.cdf": "netcdf",
    "eeg_60hz_hum_v5.mat": "matlab",
    "ramp_v73.mat": "matlab",
    "lfp_rat_hippocampus.npy": "npy",
    "gas_price_monthly.xls": "xlsx",
    "uh4_slist.gz": "csv",
    "gravity_gulf_of_alaska.nc": "netcdf",
    "elevation_vinschgau_lzw.tif": "geotiff",
    "gravity_gabbs_surfer6.grd": "surfer6",
    "survey_brazil_geosoft_compressed.grd": "surfer7",
    "jacksboro_dem.npz": "npz",
}
DECODE = """async (base64) => {
  const { decodeAudio } = await import("page/decode-audio.js");
  const wav = await decodeAudio(new File([Uint8Array.fromBase64(base64)], "sound")).catch((error) => error.message);
  return wav instanceof Uint8Array ? { wav: wav.toBase64() } : wav;
}"""


def first_values(data):
    return data.values if isinstance(data, pf.Grid) else next(iter(data.channels.values()))


@pytest.mark.parametrize("name", FILES)
def test_a_real_file_comes_back_filtered_in_its_own_format(visitor, shared, name):
    path = shared / "binary" / name
    visitor.upload(path)
    source, rate = pf.read_data(path), {}
    if isinstance(source, pf.Series) and source.fs is None:
        visitor.enter("Sampling rate", "1000")
        rate = {"fs": 1000}
    switch_on(visitor.page)
    assert "Like the original" in visitor.control("Format").locator("option:checked").inner_text()
    copy = pf.read_data(visitor.download(), **rate)

    with warnings.catch_warnings():
        warnings.simplefilter("ignore", pf.FilterWarning)
        expected = first_values(visitor.design().filter(pf.read_data(path, **rate)))
    assert copy.origin.format == FILES[name]
    assert not np.array_equal(expected, first_values(source), equal_nan=True)
    span = np.nanmax(expected) - np.nanmin(expected)
    np.testing.assert_allclose(first_values(copy), expected, rtol=1e-6, atol=1e-4 * span)


@pytest.mark.parametrize("name", ["humpback.ogg", "humpback_10s.flac", "humpback_10s.mp3", "humpback_10s.m4a"])
def test_real_sound_comes_back_as_wav_at_its_own_rate(visitor, shared, name):
    path = shared / "binary" / name
    visitor.upload(path)
    switch_on(visitor.page)
    filtered, rate = soundfile.read(io.BytesIO(visitor.download()))
    # libsndfile cannot read M4A, which is compared with the same sound before it was compressed.
    sound, own_rate = soundfile.read(path.with_name(name.replace("m4a", "flac")))
    assert rate == own_rate == 22050
    assert 0 <= filtered.size - sound.size < 2048  # decoders differ in the padding that they keep
    errors = (filtered[: sound.size] - visitor.design().apply(sound))[5000:-5000]
    assert errors.std() < (0.1 if name.endswith("m4a") else 0.001) * sound.std()


def test_sound_is_decoded_at_any_rate_or_refused_with_the_cause(open_tab):
    def decoded(data):
        return open_tab.page.evaluate(DECODE, base64.b64encode(data).decode())

    kinds = [
        ("FLAC", "PCM_24", 96000),
        ("OGG", "VORBIS", 8000),
        ("OGG", "OPUS", 48000),
        ("MP3", "MPEG_LAYER_III", 32000),
    ]
    for format, subtype, rate in kinds:
        tones = 0.4 * np.sin(np.arange(9000)[:, None] * [0.05, 0.11])
        soundfile.write(output := io.BytesIO(), tones, rate, subtype, format=format)
        data = output.getvalue()
        ours, our_rate = soundfile.read(io.BytesIO(base64.b64decode(decoded(data)["wav"])))
        theirs = soundfile.read(io.BytesIO(data))[0]
        assert our_rate == rate
        assert (
            f"from {format}".lower() in " ".join(pf.read_series(base64.b64decode(decoded(data)["wav"])).notes).lower()
        )
        np.testing.assert_allclose(ours[:8000], theirs[:8000], atol=1e-3)
        assert "cut off" in decoded(data[: len(data) * 3 // 4 | 1]), format
    assert decoded(b"time,x\n0,1\n1,2\n") is None
    assert decoded(b"\xff\xfet\0,\0x\0") is None  # UTF-16 begins much as an MP3 does
