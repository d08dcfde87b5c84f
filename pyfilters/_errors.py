"""The errors and the warning that pyfilters raises."""


class FilterError(ValueError):
    """Bad input. The message gives the cause and the remedy.

    ``parameter`` names the setting or keyword at fault and ``stage`` the index of its stage, where there is one, so
    that a front end can show the message beside the right control.
    """

    def __init__(self, message: str, *, parameter: str | None = None, stage: int | None = None) -> None:
        super().__init__(message)
        self.parameter = parameter
        self.stage = stage


class DesignError(FilterError):
    """A filter that cannot be built or applied as asked."""


class UnstableError(DesignError):
    """A filter whose output would grow without bound. It can be inspected, but not applied."""


class DocumentError(FilterError):
    """A link or design file that cannot be opened."""


class ReadError(FilterError):
    """A data file that cannot be read, or not without a choice by the user."""


class FilterWarning(UserWarning):
    """A result that was computed but deserves doubt."""
