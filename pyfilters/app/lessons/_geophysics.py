"""Lessons on a gravity map and on a seismic gather."""

from ._form import Lesson, Settings

_TOPIC = "Maps and gathers"


def _survey(source: str, spacing: list[float], unit: str | list[str], stage: Settings, view: str) -> Settings:
    page = {"source": {"type": source}, "view": view}
    return {"version": 2, "spacing": spacing, "unit": unit, "stages": [stage], "page": page}


GEOPHYSICS_LESSONS = (
    Lesson(
        "depth",
        "Separating sources by depth",
        _TOPIC,
        "This gravity map holds one mass 15 km down and five that are 1.5 km down. The peak over a mass falls with the "
        "square of its distance, so going up costs a shallow one far more. Continued 5 km upward, the deep anomaly "
        "keeps 0.56 of its peak and a shallow one 0.05. The filtered map shows the deep source, and the shallow ones "
        "stand out in the residual. The split is never clean: the rest of the deep anomaly is there too.",
        "Set “Height” to 2 km. The deep anomaly now keeps 0.78, but 0.18 of each shallow one comes with it.",
        _survey("buried_masses", [0.5, 0.5], "km", {"type": "continuation", "height": 5}, "profile"),
    ),
    Lesson(
        "ground-roll",
        "Removing ground roll",
        _TOPIC,
        "The steep line in the input gather is ground roll at 400 m/s, 4 times as strong as the first reflection. The "
        "two share their frequencies, but in their spectrum each velocity is a line through the origin. A fan "
        "that rejects all that is slower than 900 m/s leaves 0.02 of the ground roll, and "
        "keeps 1.00 of the reflections.",
        "Set “Velocity” to 3000 m/s. The fan now takes the reflections' flanks too, and leaves 0.91 of them.",
        _survey("shot_gather", [5, 0.004], ["m", "s"], {"type": "velocity_fan", "velocity": 900}, "spectrum2d"),
    ),
)
