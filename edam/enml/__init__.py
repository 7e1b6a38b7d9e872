"""ENML, the markup of a note's content: check it, write it, and turn it into other formats."""

from edam.enml.cleanup import from_html, repair
from edam.enml.crypt import decrypt, encrypt
from edam.enml.editing import from_editable, to_editable
from edam.enml.features import decrypt_note, insert_tasks
from edam.enml.markdown_reader import from_markdown
from edam.enml.markdown_writer import to_markdown
from edam.enml.media import attach, make_resource
from edam.enml.recognition import Candidate, RecoIndex, Region, parse_recognition
from edam.enml.safe_html import to_html
from edam.enml.search import SearchText, search_text
from edam.enml.sources import Document
from edam.enml.tasks import Task, TaskReminder
from edam.enml.text import from_text, to_text
from edam.enml.validation import validate

__all__ = [
    "Candidate",
    "Document",
    "RecoIndex",
    "Region",
    "SearchText",
    "Task",
    "TaskReminder",
    "attach",
    "decrypt",
    "decrypt_note",
    "encrypt",
    "from_editable",
    "from_html",
    "from_markdown",
    "from_text",
    "insert_tasks",
    "make_resource",
    "parse_recognition",
    "repair",
    "search_text",
    "to_editable",
    "to_html",
    "to_markdown",
    "to_text",
    "validate",
]
