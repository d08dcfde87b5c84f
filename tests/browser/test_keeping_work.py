"""The second step in the built page: another file, undo, Back, a reload, the link in a fresh profile."""

import io
import zipfile

import numpy as np
from page_driver import csv_of, humming_csv, table

import pyfilters as pf

SMOOTH = pf.Design([pf.Tanh("lowpass", 30, 10)], 500, "s")


def muscle(fs):
    time = np.arange(4 * fs) / fs
    return csv_of(
        {"time (s)": time, "EMG": np.random.default_rng(fs).normal(size=time.size) * (1.2 + np.sin(3 * time))}
    )


def bare_column():
    return csv_of({"a": np.random.default_rng(1).normal(size=2000), "b": np.random.default_rng(2).normal(size=2000)})


def members(content):
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def test_a_recipe_survives_a_look_at_a_file_that_it_does_not_fit(visitor):
    visitor.upload_all({"fast.csv": muscle(1000), "slow.csv": muscle(250)})
    visitor.choose("Recipe", "EMG envelope")
    recipe = visitor.design()
    visitor.choose("Source", "slow.csv")
    assert "The filter is not applied" in visitor.alerts()
    visitor.choose("Source", "fast.csv")
    saved = members(visitor.download("Filter all files"))
    expected = recipe.apply(table(muscle(1000))[:, 1])
    np.testing.assert_allclose(table(saved["fast_filtered.csv"])[:, -1], expected, atol=1e-9)
    assert "slow_filtered.csv" not in saved and "slow.csv was left out" in visitor.text()


def test_the_first_readable_file_opens_without_the_demos_notch(new_visitor, address):
    visitor = new_visitor().open(address)
    clean = {
        f"{n}.csv": csv_of({"time (s)": np.arange(900) / 500, "x": np.sin(np.arange(900) / (9 + n))}) for n in range(4)
    }
    visitor.upload_all({"broken.csv": b"No numbers today.", **clean})
    assert "File 2 of 5" in visitor.text() and "broken.csv was not opened" in visitor.text()
    saved = members(visitor.download("Filter all files"))
    assert len(saved) == 5 and b"notch" not in saved["what-was-done.csv"]


def test_a_maps_chain_comes_back_with_its_undo(visitor):
    grid = pf.Grid.from_array(np.random.default_rng(0).normal(size=(40, 40)).cumsum(axis=0), spacing=2)
    visitor.upload(pf.write_grid(grid, format="xyz"), "map.xyz")
    visitor.press("Add stage")
    chain = visitor.design()
    visitor.choose("Source", "Step")
    visitor.press("Add stage")
    visitor.press("Undo")
    visitor.choose("Source", "map.xyz")
    assert visitor.design() == chain
    visitor.press("Undo")
    assert visitor.design().stages == chain.stages[:-1]
    visitor.press("Redo")
    assert visitor.design() == chain


def test_an_overrule_changes_nothing_else_and_undo_takes_it_back(visitor):
    visitor.upload(bare_column(), "bare.csv")
    visitor.enter("Sampling rate", "500")
    visitor.paste_link(SMOOTH.to_link())
    visitor.choose("Format", "CSV with error band")
    visitor.control("b").uncheck()
    before = visitor.wait().download()
    visitor.enter("Sampling rate", "400")
    after = visitor.download()
    assert after != before and after.splitlines()[0] == before.splitlines()[0]
    assert b"a (standard error)" in after and b"b (filtered)" not in after
    visitor.press("Undo")
    assert visitor.control("Sampling rate").input_value() == "500" and visitor.download() == before


def test_a_scheme_survives_the_link_a_reload_the_design_file_and_another_signal(visitor, new_visitor):
    def scheme(who):
        who.press("Tolerance", "tab")
        return who.control("Attenuation").input_value()

    scheme(visitor)
    visitor.type("Attenuation", "83")
    visitor.press("Share / open")
    saved = visitor.download("Save design")
    visitor.page.keyboard.press("Escape")
    fresh = new_visitor().open(visitor.wait().page.url)
    assert scheme(fresh) == scheme(fresh.reload()) == "83"
    fresh.choose("Source", "Impulse")
    assert scheme(fresh) == "83"
    fresh.type("Attenuation", "40")
    fresh.upload(saved, "design.json")
    assert scheme(fresh) == "83"


def test_back_returns_from_a_pasted_link_and_a_reload_names_the_file(new_visitor, address):
    visitor = new_visitor().open(address)
    visitor.upload(bare_column(), "bare.csv")
    visitor.enter("Sampling rate", "500")
    visitor.paste_link(SMOOTH.to_link())
    before = visitor.download()
    visitor.paste_link(pf.Design([pf.RunningMean(3)], 1).to_link(data=np.arange(50.0) % 7))
    assert pf.data_from_link(visitor.page.url) is None and len(table(visitor.download())) == 50
    assert len(table(visitor.reload().download())) == 50
    visitor.page.go_back()
    visitor.page.get_by_text("Choose bare.csv again").wait_for()
    visitor.upload(bare_column(), "bare.csv")
    assert visitor.download() == before

    visitor.paste_link(pf.Design([pf.RunningMean(9)], 500, "s").to_link())
    assert visitor.download() != before
    visitor.page.go_back()
    visitor.page.wait_for_function("document.getElementById('own-link').value === location.href")
    assert visitor.wait().download() == before
    assert not visitor.errors


def test_work_is_kept_on_this_computer_only_when_asked_and_until_forgotten(new_visitor, address):
    visitor = new_visitor().open(address)
    page, name = visitor.page, "<b>lab.csv"
    visitor.upload(humming_csv()[0], name)
    visitor.press("Share / open")
    assert not visitor.control("Keep on this computer").is_checked()
    assert page.evaluate("localStorage.getItem('pyfilters kept work')") is None

    page.evaluate(
        """() => { const put = IDBObjectStore.prototype.put;
        IDBObjectStore.prototype.put = function (...given) {
          if (this.name !== "files") return put.apply(this, given);
          IDBObjectStore.prototype.put = put;
          throw new DOMException("full", "QuotaExceededError");
        }; }"""
    )
    visitor.control("Keep on this computer").click()
    page.locator("#share").get_by_text("The disk is full").wait_for()
    assert not visitor.control("Keep on this computer").is_checked()

    visitor.control("Keep on this computer").check()
    page.locator("#share .recent").wait_for()
    page.keyboard.press("Escape")
    visitor.paste_link(SMOOTH.to_link())
    before = visitor.download()
    visitor.reload().page.get_by_text("4,000 samples").wait_for()
    assert visitor.wait().download() == before

    visitor.open(address)
    page.locator("#recent").get_by_role("button", name=name).click()
    page.get_by_text("4,000 samples").wait_for()
    assert visitor.wait().download() == before
    visitor.open(address)
    page.locator("#recent").get_by_role("button", name="Forget").click()
    page.locator("#recent").wait_for(state="hidden")
    count = """() => new Promise((done) => { indexedDB.open("pyfilters kept files").onsuccess = ({ target }) => {
        const request = target.result.transaction("files").objectStore("files").count();
        request.onsuccess = () => done(request.result); }; })"""
    assert page.evaluate(count) == 0 and not visitor.errors
