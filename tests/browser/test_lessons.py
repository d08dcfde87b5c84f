"""What a lesson names is on the screen when it opens."""

import re

from pyfilters.app.lessons import LESSONS

CONTROLS = ".page :is(label, summary, button):not(.unseen, [role=tab])"
# These name a control in each kind of fold or menu, or have the longest texts.
HARDEST = ("half-width", "crossed-waves", "depth", "notch-windows", "leakage", "rounding")
# Runs in the page: whether the middle of an element is what a click there would hit.
IN_VIEW = """(part) => {
    const { x, y, width, height } = part.getBoundingClientRect();
    return part.contains(document.elementFromPoint(x + width / 2, y + height / 2));
}"""


def test_the_controls_and_the_tab_of_a_lesson_are_in_view(visitor):
    page, hidden = visitor.page, []
    for lesson in (lesson for lesson in LESSONS if lesson.key in HARDEST):
        visitor.press("Lessons")
        visitor.press(lesson.title)
        parts = {
            name: page.locator(CONTROLS, has_text=re.compile(f"^{re.escape(name)}(,|$)"))
            for name in re.findall("“(.+?)”", f"{lesson.text} {lesson.task}")
        }
        parts["its tab"] = page.locator("#views .canvas:visible")
        parts["the data"] = page.locator(":is([data-slot=signal], .maps figure:not(.small)) .canvas:visible")
        for name, found in parts.items():
            if not any(part.evaluate(IN_VIEW) for part in found.all()):
                hidden.append(f"{lesson.key}: {name}")
    assert not hidden
