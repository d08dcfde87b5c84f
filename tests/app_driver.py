"""Works the app's session as the page does, without a browser."""

import csv
import io
import json
import zipfile

from pyfilters.app._session import Session
from pyfilters.app.forms._nodes import walk


class Driver:
    def __init__(self):
        self.session = Session()
        self.state = self.session.state
        self.effects, self.content = [], None

    def send(self, name, content=b"", *, finish=True, **command):
        self.session.obey({"name": name, **command}, content)
        self.session.refresh()
        if finish and self.state.results.unfinished:
            self.session.obey({"name": "finish"})
            self.session.refresh()
        self.effects, self.content = self.state.take_effects()
        assert "fault of its own" not in self.text()
        json.dumps([node.to_json() for form in self.session.screen.forms.values() for node in form], allow_nan=False)

    def nodes(self, forms=None):
        return list(walk(node for form in forms or self.session.screen.forms.values() for node in form))

    def control(self, label):
        return next(node.properties for node in self.nodes() if node.action and node.properties["label"] == label)

    def set(self, label, value=True, **more):
        self.send("control", key=self.control(label)["key"], value=value, **more)

    def view(self, key):
        self.set("More views", key)

    def upload(self, content, filename="data.csv"):
        content = content.encode() if isinstance(content, str) else content
        self.send("file", content, filename=filename, size=len(content))

    def drop(self, files):
        """Choose (name, content) pairs together. This and what follows play the part of site/scripts/files.js."""
        self.files = list(files)
        self.hand_over(0, purpose="list", names=[name for name, _ in self.files])

    def hand_over(self, index, **command):
        content = self.files[index][1]
        self.send("files", content, finish=command["purpose"] != "filter", index=index, size=len(content), **command)
        self.send_wanted_file()

    def send_wanted_file(self):
        for effect in self.effects:
            if effect["name"] == "view-file":
                self.hand_over(effect["index"], purpose="view")

    def look_at(self, index):
        self.set("Source", f"file {index}")
        assert {"name": "view-file", "index": index} in self.effects
        self.send_wanted_file()

    def filter_all(self):
        """The zip's files by name, and the rows of its table."""
        self.set("Filter all files")
        parts = []
        while wanted := [effect for effect in self.effects if effect["name"] == "filter-file"]:
            self.hand_over(wanted[0]["index"], purpose="filter")
            parts.append(self.content or b"")
        assert "save-zip" in [effect["name"] for effect in self.effects]
        with zipfile.ZipFile(io.BytesIO(b"".join(parts))) as archive:
            members = {name: archive.read(name) for name in archive.namelist()}
        log = list(csv.DictReader(io.StringIO(members.pop("what-was-done.csv").decode("utf-8-sig"))))
        return members, log

    def saved(self, command="download", **more):
        """The bytes that a command saves, or None if it is refused."""
        self.send(command, **more)
        return self.content

    def link(self):
        return self.session.fragment()

    def chart(self, slot):
        return self.session.screen.charts[slot]

    def mark(self, slot, legend):
        return next(mark for mark in self.chart(slot).marks if mark.legend.startswith(legend))

    def drag(self, slot, handle, x, y=0.0, pixel=0.01, gesture="drag", **more):
        self.send("drag", slot=slot, handle=handle, x=x, y=y, pixel=pixel, gesture=gesture, **more)

    def text(self):
        return "\n".join(str(node.properties.get(key) or "") for node in self.nodes() for key in ("label", "error"))
