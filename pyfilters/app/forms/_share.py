"""The share dialog: a note or a question to send along, the link with or without the data, and the work as a file."""

from functools import partial

from ..._errors import DocumentError
from ..state._sharing import link
from ..state._state import State
from . import _nodes as nodes
from ._exercise import author_form, hand_in_form, include_data_flag
from ._nodes import Node

_LOCAL_ADDRESSES = ("file:", "http://127.", "http://localhost")


def share_form(state: State) -> list[Node]:
    form = []
    if state.source.is_own:
        form.append(include_data_flag(state, "share"))
    with_data = state.source.is_own and state.display.include_data
    try:
        form += _data_link(state) if with_data else _qr_code(state)
    except DocumentError as error:
        form.append(nodes.note(str(error), "warning"))
    if not state.display.address:
        form.append(nodes.note("Here a link has no address. Paste it under Share / open, in any pyfilters.", "info"))
    elif state.display.address.startswith(_LOCAL_ADDRESSES):
        warning = "This address works only on this computer. On another, paste the link under Share / open."
        form.append(nodes.note(warning, "warning"))
    form.append(nodes.fold("author", "Add a note or a question", "They travel with the work", author_form(state)))
    if not state.work.words.question:  # an exercise has these beside its question
        help = "One page with your name, the figures, the method and the link"
        form.append(nodes.fold("share-report", "A report to hand in", help, hand_in_form(state)))
    return [nodes.group("sharing", "stack with-data" if with_data else "stack", form)]


def _qr_code(state: State) -> list[Node]:
    import segno

    try:
        code = segno.make_qr(link(state, state.display.address), error="L", mask=0)  # the best mask takes seconds
    except segno.DataOverflowError:
        return [nodes.note("This design is too long for a QR code. Copy the link, or save the design.", "warning")]
    return [nodes.qr_code("This design's link as a QR code", code.matrix_iter(border=4))]


def _data_link(state: State) -> list[Node]:
    from .._sending import LONGEST_HANDY_LINK, data_link, is_zoomed  # the page's start does not need it

    display = state.display
    in_view = display.only_in_view and is_zoomed(state)
    try:
        text = data_link(state, display.address, in_view=in_view)
    except DocumentError as error:
        text, problem = "", str(error)
    else:
        problem = ""
        if len(text) > LONGEST_HANDY_LINK:
            problem = f"Mail and chat programs may cut a link of over {LONGEST_HANDY_LINK:,} characters."
    form = []
    if text:
        form += [
            nodes.note(f"The link has {len(text):,} characters. Anyone who has it has the data.", "strong"),
            nodes.passage("Copy the link with the data", text),
        ]
    if problem:
        stretch = "Send only the stretch in view" if is_zoomed(state) else "Zoom in and send the stretch in view"
        form.append(nodes.note(f"{problem} {stretch}, or use Save work for a file that holds it all.", "warning"))
    if is_zoomed(state) and (problem or in_view):
        help = "Leave out what is beyond the plot. Near the new ends, the result will differ."
        choose = partial(setattr, display, "only_in_view")
        form.append(nodes.flag("only-in-view", "Only the stretch in view", help, in_view, choose))
    return form
