"""`python -m lifecore` is the `lifecore` command."""

import sys

from lifecore.cli import main

if __name__ == "__main__":
    sys.exit(main())
