"""Playwright cannot drive a stock Firefox, so this speaks WebDriver BiDi to it directly."""

import itertools
import json
import shutil
import subprocess
import time

import numpy as np
import pytest
from page_driver import humming_csv, table
from websockets.sync.client import connect

import pyfilters as pf

FIND = """(label) => [...document.querySelectorAll("label, button")].find((node) => node.textContent === label)"""


class Firefox:
    def __init__(self, socket):
        self.socket, self.serial = socket, itertools.count()
        self.send("session.new", capabilities={})
        self.context = self.send("browsingContext.create", type="tab")["context"]

    def send(self, method, **params):
        self.socket.send(json.dumps({"id": next(self.serial), "method": method, "params": params}))
        reply = json.loads(self.socket.recv(120))
        assert reply["type"] == "success", reply
        return reply["result"]

    def run(self, script):
        target = {"context": self.context}
        outcome = self.send("script.evaluate", expression=script, target=target, awaitPromise=True, userActivation=True)
        assert outcome["type"] == "success", outcome
        return outcome["result"]

    def wait(self):
        state = eventually(lambda: {"ready", "failed"} & {self.run("document.documentElement.dataset.state")["value"]})
        assert state == {"ready"}, self.run("document.querySelector('#failure').textContent")

    def type(self, label, text):
        self.run(f"Object.assign(({FIND})({label!r}).control, {{ value: {text!r} }}).dispatchEvent(new Event('input'))")
        self.wait()


def eventually(condition):
    deadline = time.monotonic() + 180
    while not (outcome := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.2)
    return outcome


@pytest.fixture
def firefox(tmp_path):
    program = shutil.which("firefox-esr")
    assert program, "firefox-esr is not installed; python3 build.py --test installs it"
    profile = tmp_path / "profile"
    profile.mkdir()
    preferences = {
        "browser.download.folderList": 2,
        "browser.download.dir": str(tmp_path),
        # No name resolves, so nothing can leave the machine.
        "network.dns.disabled": True,
    }
    (profile / "user.js").write_text(
        "".join(f"user_pref({json.dumps(k)}, {json.dumps(v)});\n" for k, v in preferences.items())
    )
    command = [program, "--headless", "--no-remote", "--profile", profile, "--remote-debugging-port", "0"]
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as process:
        try:
            record = profile / "WebDriverBiDiServer.json"
            port = json.loads(eventually(lambda: record.exists() and record.read_text()))["ws_port"]
            with connect(f"ws://127.0.0.1:{port}/session", proxy=None) as socket:
                yield Firefox(socket)
        finally:
            process.terminate()


@pytest.mark.parametrize("form", ["site", "single file"])
def test_the_main_job_in_firefox(firefox, form, address, site, tmp_path):
    content, slow_wave = humming_csv()
    (tmp_path / "hum.csv").write_bytes(content)
    url = address if form == "site" else (site / "pyfilters.html").as_uri()
    firefox.send("browsingContext.navigate", context=firefox.context, url=url, wait="complete")
    firefox.wait()
    chooser = {"sharedId": firefox.run(f"({FIND})('Data file').control")["sharedId"]}
    firefox.send("input.setFiles", context=firefox.context, element=chooser, files=[str(tmp_path / "hum.csv")])
    firefox.wait()
    firefox.type("Frequencies", "50")
    firefox.type("Width", "3")
    firefox.run(f"({FIND})('Download filtered data').click()")
    result = tmp_path / "hum-filtered.csv"
    eventually(lambda: result.exists() and result.read_bytes().count(b"\n") == 4001)
    _, before, after = table(result.read_bytes()).T
    design = pf.Design.from_link(firefox.run("location.href")["value"])
    assert design.stages == (pf.SechNotch([50], width=3),)
    np.testing.assert_allclose(after, design.apply(before), rtol=0, atol=1e-9)
    np.testing.assert_allclose(after, slow_wave, atol=0.01)
