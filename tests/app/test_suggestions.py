import numpy as np
import pytest

import pyfilters as pf
from pyfilters import signals
from pyfilters.app.forms._suggestions import finding_marks

TIME = np.arange(10_000) / 500
WAVE = np.sin(2 * np.pi * 3 * TIME)
NOISE = 0.1 * np.random.default_rng(0).standard_normal(TIME.size)


def csv(**channels):
    return pf.write_series(pf.Series.from_arrays(channels, 500))


def cards(app):
    return {node.properties["label"]: node.properties["chosen"] for node in app.nodes() if node.kind == "card"}


def test_the_opening_plots_do_not_wait_for_the_cards(app):
    assert not cards(app) and app.state.results.unfinished
    app.send("finish")
    assert cards(app) == {"Remove hum and noise": False, "Remove the drift": False}
    assert app.state.design.stages == (pf.SechNotch([50], width=4),)


def downloaded(app):
    channels = pf.read_series(app.saved()).channels
    return {
        name.removesuffix(" (filtered)"): values for name, values in channels.items() if name.endswith(" (filtered)")
    }


def test_each_channel_opens_with_its_own_sure_remedies_and_the_worst_is_shown(app):
    spiky = WAVE + 9 * (np.arange(TIME.size) == 700)
    app.upload(csv(clean=WAVE, noisy=WAVE + NOISE, spiky=spiky))
    assert app.state.display.channel == "spiky" and app.state.work.proposed
    assert cards(app) == {"Remove spikes": True}
    clean, noisy, despiked = downloaded(app).values()
    assert np.allclose(clean, WAVE) and np.std(noisy - WAVE) < 0.03 and np.abs(despiked - WAVE).max() < 0.05
    app.set("Channel", "clean")
    assert cards(app) == {"No fault found": True, "Smooth it": False}
    app.set("Smooth it")
    assert np.array_equal(downloaded(app)["spiky"], despiked)


def test_what_could_be_real_is_marked_and_one_click_takes_it_or_brings_it_back(app):
    stepped = WAVE + 3 * (TIME >= 12)
    app.upload(csv(a=stepped, b=stepped))
    assert [mark[:2] for mark in finding_marks(app.state)] == [(12, 12)]
    assert np.allclose(downloaded(app)["a"], stepped)
    app.set("Remove jumps")
    assert not finding_marks(app.state) and app.state.work.proposed
    a, b = downloaded(app).values()
    assert np.abs(a - WAVE).max() < 0.1 and np.allclose(b, stepped)
    app.set("Remove jumps")
    assert finding_marks(app.state) and np.allclose(downloaded(app)["a"], stepped)


def test_a_cards_picture_shows_its_result(app):
    app.upload(csv(a=WAVE + 9 * (np.arange(TIME.size) == 700)))
    before, after = app.control("Remove spikes")["picture"]
    assert max(before) == 1 and max(after) < 0.3


def test_a_long_record_is_plotted_before_it_is_examined_and_that_is_no_step_to_undo(app):
    wave = np.sin(np.arange(120_000) / 50)
    content = csv(a=wave, b=np.where(np.arange(wave.size) == 9, 50, wave))
    app.send("file", content, finish=False, filename="long.csv", size=len(content))
    assert app.state.is_idle and app.chart("signal") and not cards(app) and app.state.results.unfinished
    app.send("finish")
    assert app.state.display.channel == "b" and cards(app)["Remove spikes"] and not app.state.history.past


def test_a_proposal_follows_the_real_time_switch_and_comes_back(app):
    app.upload(csv(a=WAVE + NOISE + np.sin(2 * np.pi * 50 * TIME)))
    opening = app.state.design
    app.state.change_work(real_time=True)
    app.send("refresh")
    assert [stage.type for stage in app.state.design.stages] == ["pole_zero_notch", "butterworth"]
    assert cards(app)["Remove hum and noise"]
    app.state.change_work(real_time=False)
    app.send("refresh")
    assert app.state.design == opening


def test_with_suggestions_off_nothing_is_offered_or_marked(app):
    app.upload(csv(a=WAVE + 3 * (TIME >= 12)))
    app.state.change_work(suggestions=False)
    app.send("refresh")
    assert not cards(app) and not finding_marks(app.state)


@pytest.mark.parametrize(("name", "first"), [("Acceleration x (m/s^2)", []), ("ECG (mV)", ["ECG, monitoring"])])
def test_only_recipes_that_suit_the_data_come_first(app, name, first):
    app.upload(pf.write_series(pf.Series.from_arrays({name: WAVE}, 200)))
    assert app.control("Recipe")["first"] == ["", *first]


def test_clean_data_pass_unchanged_until_a_control_is_touched(app):
    app.upload(csv(a=WAVE))
    assert cards(app) == {"No fault found": True, "Smooth it": False}
    assert app.control("No fault found")["help"].startswith("Looked for dropouts")
    assert np.array_equal(app.state.design.apply(WAVE), WAVE)
    app.set("Cutoff", "3")
    assert app.state.design.response(3) == pytest.approx(0.5, abs=0.02)


@pytest.mark.parametrize("by_link", [False, True])
def test_the_users_design_is_never_replaced(app, by_link):
    if by_link:
        app.send("link", text=pf.Design([pf.SechNotch([50], width=3)], 500, "s").to_link())
    else:
        app.set("Width", "3")
    app.upload(csv(a=WAVE + NOISE))
    assert app.state.design.stages == (pf.SechNotch([50], width=3),)
    app.set("Remove noise")
    assert cards(app) == {"Remove noise": True}
    app.set("Undo")
    assert app.state.design.stages == (pf.SechNotch([50], width=3),)


def test_smoothing_the_opening_heartbeat_takes_the_hum_and_keeps_the_beats(app):
    app.set("Purpose", "smooth")
    assert abs(app.state.design.response(50)) < 0.01 and app.state.design.response(20) > 0.95


@pytest.mark.parametrize("purpose", ["smooth", "detrend", "band"])
def test_no_purpose_starts_with_a_cutoff_on_the_seasons(app, purpose):
    app.upload(pf.write_series(signals.Seasons().generate()))
    app.set("Purpose", "hum")
    app.set("Purpose", purpose)
    gains = np.abs(app.state.design.response([0.25, 1]))
    assert np.all((gains < 0.1) | (gains > 0.9)) and gains.max() > 0.9


def test_a_purpose_keeps_the_family_that_the_user_chose(app):
    app.set("Filter type", "butterworth")
    app.set("Order", "6")
    app.set("Purpose", "detrend")
    assert (app.state.stage.type, app.state.stage.order) == ("butterworth", 6)
    assert 0.2 < app.state.stage.cutoff < 0.7


@pytest.mark.parametrize(("swing", "kind"), [(0, "sech_notch"), (0.2, "hum_canceller")])
def test_find_hum_chooses_the_canceller_when_the_line_wanders(app, swing, kind):
    phase = 2 * np.pi * np.cumsum(60 + swing * np.sin(TIME / 2)) / 500
    values = WAVE + NOISE / 10 + np.sin(phase) + 0.3 * np.sin(3 * phase)
    app.upload(csv(a=values))
    app.set("Find hum")
    assert [stage.type for stage in app.state.design.stages] == [kind]
    assert np.std(app.state.design.apply(values) - WAVE) < 0.03


def test_hum_goes_before_an_envelope(app):
    app.send("finish")
    app.set("Recipe", "EMG envelope")
    app.set("Find hum")
    assert [stage.type for stage in app.state.design.stages][:3] == ["butterworth", "sech_notch", "envelope"]


def test_the_page_opens_on_the_one_channel_that_it_smooths(app):
    app.upload(csv(clean=WAVE, noisy=WAVE + NOISE))
    assert [stage.channels for stage in app.state.design.stages] == [("noisy",)]
    assert app.state.display.channel == "noisy"
