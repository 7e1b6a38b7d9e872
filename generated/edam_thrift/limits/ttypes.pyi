# Written by scripts/generate.py from idl/. Do not edit.
from typing import Any, Final, TypeAlias
from edam._struct import Failure, Struct

# Any optional field may be None, but which ones are set depends on the call. As in
# typeshed, a union with Any keeps the field's type without forcing a check at each use.
MaybeNone: TypeAlias = Any
