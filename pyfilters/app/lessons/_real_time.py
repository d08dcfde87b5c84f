"""The lesson on filtering live."""

from ._form import Lesson, document

_SMOOTHING = document(
    {"type": "step", "fs": 500, "samples": 2000, "noise": 0.1},
    {"type": "exponential_average", "time_constant": 0.05},
    "step",
    pinned=[{"type": "running_mean", "length": 50, "trailing": True}],
    zoom={"time": [[1.5, 3], [0, 1]]},
)

REAL_TIME_LESSONS = (
    Lesson(
        "lag",
        "Lag against smoothness",
        "Averages and windows",
        "A live filter cannot see ahead, so it can only be smooth by being late. This exponential average has a time "
        "constant of 50 ms. It leaves 0.14 of the noise, and lags by 49 ms. The pinned mean of the last 50 samples "
        "strikes the same bargain, 0.14 for 49 ms, but must keep them all in memory.",
        "Raise “Time constant” to 0.2 s. The noise only halves, to 0.07, while the lag grows 4 times as long. Then "
        "untick “Real time”: the pinned mean is centred and loses its lag, but the exponential average cannot.",
        {**_SMOOTHING, "version": 3, "real_time": True},
    ),
)
