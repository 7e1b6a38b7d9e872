"""A client for Simplenote, over Simperium's HTTP API."""

from edam.simplenote.api2 import from_api2, to_api2
from edam.simplenote.client import Client
from edam.simplenote.credentials import Credentials
from edam.simplenote.index import Index, IndexEntry
from edam.simplenote.login import log_in, log_in_with_code, request_code
from edam.simplenote.note import Note

__all__ = [
    "Client",
    "Credentials",
    "Index",
    "IndexEntry",
    "Note",
    "from_api2",
    "log_in",
    "log_in_with_code",
    "request_code",
    "to_api2",
]
