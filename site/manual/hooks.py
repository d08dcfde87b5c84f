"""What the manual needs beyond Markdown: the API reference, and an anchor for each filter."""

import re

import pyfilters

_HEADING = re.compile(r"^(?=#{2,3} )", re.MULTILINE)
_FILTER_MARKER = re.compile(r"^<!-- (\w+) -->$", re.MULTILINE)
_API_HEADINGS = {
    "design": "Designs",
    "notebook": "One-line filters, and the app in Panel",
    "data": "Data and files",
    "files": "Data and files",
    "suggestions": "Suggestions",
    "stages": "Filters and steps",
    "analysis": "Analysis",
    "export": "Export",
    "_errors": "Errors and warnings",
}
_BASE_CLASSES = (pyfilters.Stage, pyfilters.GridStage, pyfilters.signals.Signal)


def on_page_markdown(markdown: str, **_: object) -> str:
    """Fill in what follows from the code."""
    return _with_filter_anchors(markdown).replace("<!-- public names -->", _api_entries())


def _api_entries() -> str:
    groups: dict[str, list[str]] = {heading: [] for heading in _API_HEADINGS.values()}
    for name in pyfilters.__all__:
        if name != "signals":
            member = getattr(pyfilters, name)
            package = member.__module__.split(".")[1]
            groups[_API_HEADINGS.get(package, "Designs")].append(_entry(f"pyfilters.{name}", member))
    signals = {name: getattr(pyfilters.signals, name) for name in pyfilters.signals.__all__}
    groups["Test signals"] = [
        _entry(f"pyfilters.signals.{name}", each) for name, each in signals.items() if callable(each)
    ]
    return "\n\n".join(f"## {heading}\n\n" + "\n\n".join(entries) for heading, entries in groups.items() if entries)


def _entry(path: str, member: object) -> str:
    """The methods that every filter has stand once, under its base class."""
    derived = isinstance(member, type) and issubclass(member, _BASE_CLASSES) and member not in _BASE_CLASSES
    option = "members: false" if derived else "inherited_members: true"
    return f"::: {path}\n    options:\n      {option}"


def _with_filter_anchors(markdown: str) -> str:
    """Put the anchor that the app's link to a filter names above the section that has the filter's settings."""
    sections = []
    for section in _HEADING.split(markdown):
        types = dict.fromkeys(name for name in _FILTER_MARKER.findall(section) if name != "end")
        anchors = "".join(f'<div id="filter-{name}"></div>\n\n' for name in types)
        sections.append(anchors + section)
    return "".join(sections)
