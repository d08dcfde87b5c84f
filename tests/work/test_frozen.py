"""Each stored form of version 3 opens with the numbers that it first gave. Add to the file; never change a line."""

import base64
import json
import re
from pathlib import Path

import numpy as np
import pytest
from app_driver import Driver

FROZEN = [json.loads(line) for line in Path(__file__).with_name("version_3.jsonl").read_text().splitlines()]


def numbers(text):
    return [float(number) for number in re.findall(r"-?\d+\.?\d*(?:e-?\d+)?", text.partition("\n")[2])]


@pytest.mark.parametrize("example", FROZEN, ids=lambda example: example["name"])
def test_it_opens_whole_and_gives_the_same_download(example):
    app = Driver()
    if "work_file" in example:
        app.send("design-file", base64.b64decode(example["work_file"]))
    else:
        app.send("link", text=example["link"])
    if "file" in example:
        app.upload(example["file"], "bare.csv")
    assert app.state.work.words.note == example["note"]
    np.testing.assert_allclose(numbers(app.saved().decode()), numbers(example["download"]), atol=1e-12)
