"""One small field, written in the ways that programs and agencies write grids."""

import numpy as np

X = 101.5 + 0.25 * np.arange(7)
Y = 31 + 0.25 * np.arange(5)
VALUES = np.round(20 * np.sin(np.arange(7) / 2 + 1) * np.cos(np.arange(5)[:, None] / 3) + np.arange(5)[:, None], 2)
POINTS = [(x, y, VALUES[row, column]) for row, y in enumerate(Y) for column, x in enumerate(X)]
NORTH_FIRST = sorted(POINTS, key=lambda point: (-point[1], point[0]))
BY_COLUMN = sorted(POINTS)
SHUFFLED = [POINTS[index] for index in np.random.default_rng(3).permutation(len(POINTS))]


def listing(form, points=POINTS, head=""):
    return head + "".join(form.format(x=x, y=y, z=z, n=n) + "\n" for n, (x, y, z) in enumerate(points, 1))


def rows(values, separator=" "):
    return "".join(separator.join(f"{value:g}" for value in row) + "\n" for row in values)


def surfer(values=VALUES):
    return f"DSAA\n{values.shape[1]} {len(values)}\n101.5 103\n31 32\n-20 20\n" + rows(values)


def esri(values=VALUES, nodata="NODATA_value -9999\n"):
    placing = f"ncols {values.shape[1]}\nnrows {len(values)}\nxllcorner 101.375\nyllcorner 30.875\ncellsize 0.25\n"
    return placing + nodata + rows(values[::-1])


def framed(corner, separator=","):
    top = separator.join([corner, *(f"{x:g}" for x in X)])
    return f"{top}\n" + rows(np.column_stack([Y, VALUES])[::-1], separator)


PLACED = {
    "bare points": listing("{x} {y} {z}"),
    "points from the north": listing("{x}\t{y}\t{z}", NORTH_FIRST),
    "points column by column": listing("{x:10.3f}{y:10.3f}{z:12.4e}", BY_COLUMN),
    "shuffled points": listing("{x},{y},{z}", SHUFFLED, "X,Y,Z\n"),
    "latitude first": listing("{y},{x},{z}", head="latitude,longitude,anomaly\n"),
    "a row of units": listing(
        "2020-01-16T00:00:00Z,0.0,{y},{x},{z}",
        head="time,altitude,latitude,longitude,sst\nUTC,m,degrees_north,degrees_east,degree_C\n",
    ),
    "a GIS table": listing("{n},{z},{x},{y}", head="OBJECTID,grid_code,POINT_X,POINT_Y\n"),
    "numbered and unnamed": listing("{n} {x} {y} {z}"),
    "with errors": listing("{x} {y} 0.{n} {z} 1", head="# Survey of 2019\n# lon lat sigma bouguer flag\n"),
    "with heights": listing(
        "{x} {y} {n}7.5 {z}", head="title  a model\nlongitude latitude height gravity\nend_of_head ===\n"
    ),
    "slashes for comments": listing("{x} {y} {z}", head="/ XYZ export\n/\n/  X  Y  Mag\n/=====\nLine 0\n"),
    "blocks apart": "\n".join(listing("{x} {y} {z}", POINTS[start : start + 7]) for start in range(0, 35, 7)),
    "segments": "".join(listing("{x} {y} {z}", POINTS[start : start + 7], "> row\n") for start in range(0, 35, 7)),
    "decimal commas": listing("{x};{y};{z}", head="x;y;Wert\n").replace(".", ","),
    "a repeated row": listing("{x} {y} {z}", [*POINTS, POINTS[3]]),
    "framed matrix": framed(""),
    "framed with a label": framed("lat/lon"),
    "framed with a zero": framed("0", " "),
    "framed with tabs": framed("NaN", "\t"),
    "Surfer": surfer(),
    "Surfer on one line": " ".join(surfer().split()),
    "Surfer with commas": surfer().replace(" ", ","),
    "Surfer with decimal commas": surfer().replace(".", ","),
    "ESRI": esri(),
    "ESRI with five lines": esri(nodata=""),
    "ESRI in capitals by centres": esri()
    .upper()
    .replace("CORNER 101.375", "CENTER 101.5")
    .replace("CORNER 30.875", "CENTER 31"),
    "ESRI with dx and dy": esri(nodata="NODATA_value nan\n").replace("cellsize 0.25", "dx 0.25\ndy 0.25"),
    "ESRI with decimal commas": esri().replace(".", ","),
    "ESRI with tabs and returns": esri().replace(" ", "\t").replace("\n", "\r\n"),
    "ESRI from a spreadsheet": esri().replace(" ", ","),
}
BARE = {
    "spaces": rows(VALUES),
    "commas": rows(VALUES, ","),
    "trailing separators": rows(VALUES, ";").replace("\n", ";\n"),
    "named columns": "V1,V2,V3,V4,V5,V6,V7\n" + rows(VALUES, ","),
    "numbered columns": "0,1,2,3,4,5,6\n" + rows(VALUES, ","),
    "numbered rows": '"","V1","V2","V3","V4","V5","V6","V7"\n' + rows(np.column_stack([np.arange(1, 6), VALUES]), ","),
    "a title": "Heights in metres\n\n" + rows(VALUES, "\t"),
}
