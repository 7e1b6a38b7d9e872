"""Evernote's search grammar: read a query, or build one from untrusted text."""

from edam.query.builder import build, quote, term
from edam.query.parser import Query, Term, parse

__all__ = ["Query", "Term", "build", "parse", "quote", "term"]
