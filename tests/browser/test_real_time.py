"""In the built page: a logger's recording in real time, and the exported C compiled and run on it."""

import io
import subprocess

import numpy as np
import pandas as pd
import pytest

import pyfilters as pf

MAIN = """
#include <stdio.h>
#include "filter.h"
int main(void) {
    static filter_state state;
    filter_reset(&state);
    for (double x; scanf("%%lf", &x) == 1;) printf("%%.17g\\n", (double)%s);
    return 0;
}
"""


def compiled(header, call, values, folder):
    (folder / "filter.h").write_bytes(header)
    (folder / "main.c").write_text(MAIN % call)
    subprocess.run(["gcc", "-std=c99", "-Wall", "-Werror", "main.c", "-o", "main"], cwd=folder, check=True)
    text = " ".join(map(repr, values.tolist()))
    return np.array(subprocess.check_output([folder / "main"], input=text, text=True).split(), float)


@pytest.mark.filterwarnings("ignore::pyfilters.FilterWarning")
def test_the_exported_c_reproduces_the_download_of_an_arduino_log(visitor, shared, tmp_path):
    log = shared / "corpus" / "arduino_putty.log"
    recorded = pf.read_series(log).channels["ch1"]

    def downloaded():
        table = pd.read_csv(io.BytesIO(visitor.download()), comment="#")
        return table[next(name for name in table if "ch1" in name and "filtered" in name)].to_numpy()

    visitor.upload(log)
    visitor.press("Add stage")
    visitor.choose("Filter type", "Exponential average")
    visitor.type("Time constant", "2")
    offline = downloaded()
    visitor.press("Real time", "checkbox")
    assert "multiplications for each sample" in visitor.text() and "late" in visitor.text()
    assert [stage.type for stage in visitor.design().for_channel("ch1").stages][-1] == "exponential_average"

    live = downloaded()
    assert np.abs(live - offline).max() > 0.01 and np.abs(live - recorded)[100:].max() > 0.01
    visitor.press("Code", "tab")
    visitor.choose("Export as", "C99, floating point")
    result = compiled(visitor.download("Save filter.h"), "filter_step(&state, (filter_sample)x)", recorded, tmp_path)
    np.testing.assert_allclose(result, live, rtol=0, atol=1e-4)

    visitor.choose("Export as", "C99, fixed point")
    visitor.press("Use Q15 for all of them")
    call = "filter_to_value(filter_step(&state, filter_from_value(x)))"
    np.testing.assert_array_equal(compiled(visitor.download("Save filter.h"), call, recorded, tmp_path), downloaded())

    visitor.choose("Arithmetic", "Floating point")
    visitor.press("Real time", "checkbox")
    np.testing.assert_array_equal(downloaded(), offline)
    visitor.choose("Export as", "Python (NumPy and SciPy)")
