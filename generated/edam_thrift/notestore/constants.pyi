# Written by scripts/generate.py from idl/. Do not edit.
from typing import Final

