"""Carries out the page's commands on the user's files: list them, view one, filter all. See site/scripts/files.js."""

from typing import TYPE_CHECKING, Any

from .forms._download import job_of
from .state._file_list import FileList
from .state._state import State
from .state._uploads import receive_file

if TYPE_CHECKING:
    from ._batch import Batch


class FileCommands:
    def __init__(self, state: State) -> None:
        self._state = state
        self._batch: Batch | None = None

    def obey(self, command: dict[str, Any], content: bytes) -> None:
        state = self._state
        match command["purpose"]:
            case "list":
                state.files = FileList(command["names"])
                self._view(command, content)
            case "view":
                self._view(command, content)
            case "filter":
                self._filter(command, content)
            case "stop":
                self._batch = None
                state.say("Cancelled. Nothing was downloaded.")

    def _view(self, command: dict[str, Any], content: bytes) -> None:
        self._state.files.asked_for = command["index"]
        receive_file(self._state, command["size"], content, command.get("problem", ""))

    def _filter(self, command: dict[str, Any], content: bytes) -> None:
        from ._batch import Batch  # the page's start does not need it

        if command["index"] == 0:
            self._batch = Batch(self._state, job_of(self._state))
        if self._batch is not None:
            self._batch.filter_file(self._state, command, content)
            if self._batch.is_done:
                self._batch = None
