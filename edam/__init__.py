"""A client for Evernote's EDAM API."""

__version__ = "0.1.0"
