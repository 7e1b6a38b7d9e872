"""A local Evernote service to develop and test against."""

from edam.sandbox.faults import Faults
from edam.sandbox.sandbox import Sandbox
from edam.sandbox.state import Key, Mail

__all__ = ["Faults", "Key", "Mail", "Sandbox"]
