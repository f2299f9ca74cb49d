"""Fail with a variant's mistake, if it has one: python check_variant.py ERROR_FILE RECEIPT

It imports nothing of the project, as that would add a second to each look at a variant.
"""

import sys
from pathlib import Path

error, receipt = map(Path, sys.argv[1:])
if error.exists():
    sys.exit(error.read_text(encoding="utf-8"))
receipt.parent.mkdir(parents=True, exist_ok=True)
receipt.write_text("{}")
