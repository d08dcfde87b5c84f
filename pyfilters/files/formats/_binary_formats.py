"""The registry's entries for binary files. A file is of the first format that recognises it."""

from . import _signatures as signatures
from ._contract import Format, Holds

_SERIES, _GRID, _BOTH = ("series",), ("grid",), ("series", "grid")
_TABLE = Holds.ALL & ~Holds.MAPS
_ARRAYS = Holds.GAPS | Holds.STEPS | Holds.START | Holds.MAPS
_RECORDING = Holds.STEPS | Holds.DATES | Holds.UNITS

BINARY_FORMATS = (
    Format(
        "xlsx",
        "Excel workbook",
        (".xlsx",),
        "_xlsx",
        signatures.is_xlsx,
        _BOTH,
        packages=("openpyxl",),
        compares=True,
        holds=_TABLE,
    ),
    Format(
        "xls", "Excel 97–2003 workbook", (".xls",), "_xls", signatures.is_xls, written_as="xlsx", packages=("xlrd",)
    ),
    Format("wav", "WAV sound", (".wav",), "_wav", signatures.is_wav, _SERIES, holds=Holds.STEPS),
    Format("edf", "EDF", (".edf", ".rec"), "_edf", signatures.is_edf, _SERIES, holds=_RECORDING, piecewise=True),
    Format("bdf", "BDF", (".bdf",), "_bdf", signatures.is_bdf, _SERIES, holds=_RECORDING, piecewise=True),
    Format(
        "mseed",
        "miniSEED",
        (".mseed", ".miniseed", ".ms", ".msd"),
        "_mseed",
        signatures.is_mseed,
        _SERIES,
        holds=Holds.GAPS | Holds.STEPS | Holds.DATES,
    ),
    Format(
        "netcdf",
        "netCDF",
        (".nc", ".cdf", ".grd"),
        "_netcdf",
        signatures.is_netcdf,
        _BOTH,
        packages=("scipy", "pyfive"),
        holds=Holds.ALL,
    ),
    Format(
        "geotiff",
        "GeoTIFF",
        (".tif", ".tiff"),
        "_geotiff",
        signatures.is_tiff,
        _GRID,
        packages=("tifffile",),
        holds=Holds.ALL,
    ),
    Format("surfer6", "Surfer 6 binary", (".grd",), "_surfer6", signatures.is_surfer6, _GRID, in_place=True),
    Format("surfer7", "Surfer 7 binary", (".grd",), "_surfer7", signatures.is_surfer7, _GRID),
    Format("matlab", "MATLAB", (".mat",), "_matlab", signatures.is_matlab, _BOTH, packages=("pyfive",), holds=_ARRAYS),
    Format("npy", "NumPy array", (".npy",), "_npy", signatures.is_npy, _BOTH, holds=Holds.GAPS),
    Format("npz", "NumPy archive", (".npz",), "_npz", signatures.is_npz, _BOTH, holds=_ARRAYS),
    Format("gzip", "gzip archive", (".gz",), "_gzip", signatures.is_gzip),
    Format("zip", "zip archive", (".zip",), "_zip", signatures.is_zip),
    # These have no signature, so they come after all that do.
    Format("sac", "SAC", (".sac",), "_sac", signatures.is_sac, _SERIES, holds=_RECORDING | Holds.START),
    Format("geosoft", "Geosoft grid", (".grd",), "_geosoft", signatures.is_geosoft, written_as="surfer7"),
    Format(
        "segy",
        "SEG-Y",
        (".sgy", ".segy"),
        "_segy",
        signatures.is_segy,
        _BOTH,
        holds=Holds.STEPS | Holds.START,
        piecewise=True,
    ),
)
