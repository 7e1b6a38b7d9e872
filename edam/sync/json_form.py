"""Thrift structs as JSON: IDL field names, hashes in hex, and other binary in base64."""

import base64
import math
from typing import Any

from edam._struct import Struct


def to_json(value: object, name: str = "") -> Any:
    if isinstance(value, Struct):
        fields = ((name, getattr(value, name)) for name in value.__slots__)
        return {name: to_json(item, name) for name, item in fields if item is not None}
    if isinstance(value, list | set):
        return [to_json(item) for item in (sorted(value) if isinstance(value, set) else value)]
    if isinstance(value, bytes):
        if name == "content":  # Bytes only where it is not valid UTF-8.
            return value.decode(errors="replace")
        return value.hex() if name.endswith("Hash") else base64.b64encode(value).decode()
    return None if isinstance(value, float) and not math.isfinite(value) else value
