"""ENML, the markup of a note's content: check it, write it, and turn it into other formats."""

from edam.enml.media import attach, make_resource
from edam.enml.recognition import Candidate, RecoIndex, Region, parse_recognition
from edam.enml.search import SearchText, search_text
from edam.enml.tasks import Task, TaskReminder
from edam.enml.text import from_text, to_text
from edam.enml.validation import validate

__all__ = [
    "Candidate",
    "RecoIndex",
    "Region",
    "SearchText",
    "Task",
    "TaskReminder",
    "attach",
    "from_text",
    "make_resource",
    "parse_recognition",
    "search_text",
    "to_text",
    "validate",
]
