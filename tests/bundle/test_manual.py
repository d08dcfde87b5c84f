"""The manual as it is built."""

import re

import pytest

import pyfilters as pf
from pyfilters.app.forms._help import manual_address
from pyfilters.bundle._manual import manual_files
from pyfilters.bundle._manual_at_hand import rendered_manual
from pyfilters.stages import SERIES_TYPES
from pyfilters.stages.grid import GRID_STAGE_TYPES


@pytest.fixture(scope="module", params=[manual_files, rendered_manual])
def files(request):
    return request.param()


@pytest.fixture(scope="module")
def pages(files):
    return {name: content.decode() for name, content in files.items() if name.endswith(".html")}


def test_every_filter_has_its_section_and_its_picture(files, pages):
    for stage in [*SERIES_TYPES.values(), *GRID_STAGE_TYPES.values()]:
        page, anchor = manual_address(stage).removeprefix("manual/").split("#")
        assert f'id="{anchor}"' in pages[page]
        assert f'src="pictures/{stage.type}.png"' in pages[page]
        assert f"pictures/{stage.type}.png" in files


def test_the_reference_has_every_public_name_with_its_parameters(pages):
    for name in set(pf.__all__) - {"signals"}:
        assert f'id="pyfilters.{name}"' in pages["api.html"]
    butterworth = pages["api.html"].split('id="pyfilters.Butterworth"')[1].split('id="pyfilters.')[0]
    assert "Parameters" in butterworth and "cutoff" in butterworth


def test_a_page_fetches_only_what_the_manual_has(files, pages):
    for name, page in pages.items():
        fetched = re.findall(r'<(?:script|img|link)\b[^>]*\b(?:src|href)="(?!data:)([^"]*)"', page)
        assert fetched and set(fetched) <= set(files), name
