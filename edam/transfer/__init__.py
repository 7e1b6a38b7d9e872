"""Moving notes between files, mirrors and accounts."""

from edam.transfer.importer import Importer, import_files

__all__ = ["Importer", "import_files"]
