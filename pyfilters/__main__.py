"""``python -m pyfilters`` is the ``pyfilters`` command."""

import sys

from .cli import main

sys.exit(main())
