# Written by scripts/generate.py from idl/. Do not edit.
from typing import Final

EDAM_VERSION_MAJOR: Final[int]
EDAM_VERSION_MINOR: Final[int]
