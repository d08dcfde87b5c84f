"""A cube four times the memory of two Dask workers, filtered along time from one netCDF file to another."""

import tempfile
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import netCDF4
import numpy as np
import xarray as xr
from distributed import Client, LocalCluster

import pyfilters as pf

from .harness import Row

_WORKER_MEGABYTES = 500
_HOURS, _COLUMNS = 35_040, 32  # four years, on rows of this many places
_CHUNKS = {"time": _HOURS // 2, "y": 2, "x": _COLUMNS}  # 9 MB
_DESIGN = pf.Design([pf.Tanh("lowpass", 0.5, 0.15)], 24, "day")  # takes out the tides


def measure(megabytes: float = 4 * 2 * _WORKER_MEGABYTES) -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as scratch:
        source, result = Path(scratch, "cube.nc"), Path(scratch, "filtered.nc")
        size = _write_cube(source, rows=int(np.ceil(megabytes * 1e6 / (8 * _HOURS * _COLUMNS))))
        (one, _), (two, peak) = (_filter_file(source, result, workers) for workers in (1, 2))
    what = f"A cube of {size:,.0f} MB from disk to disk, on two Dask workers of {_WORKER_MEGABYTES} MB"
    yield Row(what, two, "one worker", one, 0.7, "s")
    yield Row("The two workers' peak memory", peak, "the cube", size, 0.25, "MB")


def _write_cube(path: Path, rows: int) -> float:
    """Returns its size in megabytes."""
    random = np.random.default_rng(0)
    with netCDF4.Dataset(path, "w") as file:
        for name, size in {"y": rows, "x": _COLUMNS, "time": _HOURS}.items():
            file.createDimension(name, size)
        hours = file.createVariable("time", "i4", "time")
        hours[:], hours.units = np.arange(_HOURS), "hours since 2020-01-01"
        level = file.createVariable("level", "f8", ("y", "x", "time"))
        tide = np.sin(2 * np.pi * np.arange(_HOURS) / 12.42)
        for row in range(rows):
            level[row] = tide + random.normal(0, 0.1, (_COLUMNS, _HOURS)).cumsum(axis=1)
    return path.stat().st_size / 1e6


def _filter_file(source: Path, result: Path, workers: int) -> tuple[float, float]:
    """Seconds from opening one file to closing the other, and the sum of the workers' peak megabytes."""
    result.unlink(missing_ok=True)
    options: dict[str, Any] = {"threads_per_worker": 1, "host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    options |= {"n_workers": workers, "memory_limit": _WORKER_MEGABYTES * 1e6}
    with LocalCluster(**options) as cluster, Client(cluster) as client:  # type: ignore[no-untyped-call]
        client.run(_peak_megabytes)  # so that each worker has done its imports
        start = time.perf_counter()
        with xr.open_dataarray(source, chunks=_CHUNKS) as cube:
            _DESIGN.filter(cube).to_netcdf(result)
        seconds = time.perf_counter() - start
        peak = sum(client.run(_peak_megabytes).values())
    with xr.open_dataarray(source) as cube, xr.open_dataarray(result) as filtered:
        np.testing.assert_allclose(filtered[-1], _DESIGN.apply(cube[-1].values), rtol=0, atol=1e-9)
    return seconds, peak


def _peak_megabytes() -> float:
    """Of this process, as Linux counts it."""
    line = next(line for line in Path("/proc/self/status").read_text().splitlines() if line.startswith("VmHWM"))
    return int(line.split()[1]) * 1024 / 1e6
