import io

import numpy as np
import pandas as pd
import pytest
from page_driver import table

import pyfilters as pf
from benchmarks.faults import Truth

TIME = np.arange(5000) / 500
WAVE = Truth("volts", np.sin(2 * np.pi * 3 * TIME), 500)
FAULTY = WAVE.values + WAVE.spikes(10) + WAVE.hum(0.5, mains=50) + WAVE.noise(0.1)


def card(visitor, title):
    return visitor.page.get_by_role("button", name=title)


def test_a_dropped_file_is_cleaned_with_no_further_click(new_visitor, address):
    visitor = new_visitor().open(address)
    card(visitor, "Remove hum and noise").wait_for()
    visitor.upload(pf.write_series(WAVE.series(FAULTY)))
    assert "10 spikes" in card(visitor, "Remove spikes, hum and noise").inner_text()
    assert WAVE.error(table(visitor.download())[:, -1]) < 0.03

    visitor.upload(pf.write_series(WAVE.series(WAVE.values)))
    assert card(visitor, "No fault found").is_visible()
    np.testing.assert_allclose(table(visitor.download())[:, -1], WAVE.values, atol=1e-9)
    assert not visitor.errors


def test_a_links_design_stays_until_a_card_or_recipe_is_chosen_and_undo_brings_it_back(visitor):
    own = (pf.SechNotch([50], 3),)
    visitor.paste_link(pf.Design(own, 1000, "s").to_link())
    visitor.upload(pf.write_series(WAVE.series(FAULTY)))
    assert visitor.design().stages == own
    card(visitor, "Remove spikes, hum and noise").click()
    assert [stage.type for stage in visitor.wait().design().stages] == ["despike", "sech_notch", "tanh"]
    visitor.press("Undo")
    assert visitor.design().stages == own

    visitor.choose("Recipe", "Gait markers")
    assert "After Winter (2009)" in visitor.text()
    visitor.type("Cutoff", "8")
    assert visitor.design().stages == (pf.Butterworth("lowpass", 8, 2, compensate=True),)


def test_a_million_samples_of_steps_get_a_suggestion_within_32_bits(visitor):
    steps = Truth("volts", (np.arange(1_000_000) // 5000 % 2).astype(float))
    noisy = steps.series(steps.values + steps.noise(0.2))
    visitor.upload(pf.write_series(noisy))
    card(visitor, pf.suggest(noisy)[0].title).first.click()
    assert [stage.type for stage in visitor.wait().design().stages] == ["median"]
    assert not visitor.alerts()


def test_a_logger_opens_on_its_worst_channel_and_its_jump_is_one_click_away(new_visitor, address, shared):
    visitor = new_visitor().open(address)
    visitor.upload((shared / "failing" / "river_logger.csv").read_bytes(), "river.csv")
    assert "24 spikes" in card(visitor, "Remove garbage and spikes").inner_text()
    assert "24 spikes and 1 bad stretch removed" in visitor.text() and "Worth a look" in visitor.text()
    card(visitor, "Remove jumps").click()
    result = pd.read_csv(io.BytesIO(visitor.wait().download()))
    level, rain = (result[[name for name in result if name.startswith(start)][-1]] for start in ("Level", "Rain"))
    assert level.isna().sum() == 7 * 96 and level.diff().abs().max() < 0.3
    assert rain.sum() == pytest.approx(847, abs=0.5) and not visitor.errors
