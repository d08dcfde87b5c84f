"""Places and periods follow the source's own calendar and clock, in a link too."""

import numpy as np
import pandas as pd
import pytest

import pyfilters as pf

pytestmark = pytest.mark.filterwarnings("ignore::pyfilters.FilterWarning")


@pytest.mark.parametrize("frequency", ["ME", "MS", "QE", "YE"])
def test_a_record_of_months_is_cut_at_its_own_stamps(frequency):
    prices = pd.Series(np.arange(30.0), pd.date_range("2000-01-01", periods=30, freq=frequency))
    start, stop = (str(date.date()) for date in prices.index[[5, 9]])
    assert pf.Design([pf.Keep(start, stop)], 12, "year").filter(prices).tolist() == prices[start:stop].tolist()
    shifted = pf.Design([pf.Shift(start, 1)], 12, "year").filter(prices)
    assert (prices - shifted).tolist() == (prices.index >= start).tolist()


@pytest.mark.parametrize(("zone", "as_file"), [("Europe/Berlin", False), ("Asia/Kolkata", True), ("-07:00", False)])
def test_data_in_a_link_keep_their_own_days(zone, as_file):
    rain = pd.Series(np.arange(200.0), pd.date_range("2024-03-27", periods=200, freq="h", tz=zone), name="rain")
    design = pf.Design([pf.Aggregate("day", "sum")], 24, "day")
    data = pf.read_series(rain.rename_axis("time").to_csv().encode()) if as_file else rain
    carried = pf.data_from_link(design.to_link(data=data))
    assert design.filter(carried).channels["rain"].tolist() == rain.resample("D").sum().tolist()
