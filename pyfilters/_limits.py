"""Sizes beyond which input is refused at once."""

MAX_FILE_BYTES = 256 * 2**20  # in the browser, whose Python has 4 GB to address
MAX_GRID_NODES = 4096**2
MAX_WEIGHTS = 1_000_001
MAX_ORDER = 64
MAX_STAGES = 32
MAX_LINK_BYTES = 2**20  # once unpacked
MAX_DESIGN_BYTES = 2**25  # holds the most weights allowed, at full precision
MAX_CARRIED_VALUES = 2**22  # numbers of a series or a grid inside a document
MAX_WORDS = 20_000  # characters in a note, a question or an answer
