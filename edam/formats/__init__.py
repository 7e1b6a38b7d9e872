"""Note files: a streaming reader and writer of `NoteRecord`s for each format."""

from edam.formats.files import detect, read, write
from edam.formats.record import NoteRecord, Problem
from edam.formats.report import Report

__all__ = ["NoteRecord", "Problem", "Report", "detect", "read", "write"]
