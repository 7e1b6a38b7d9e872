"""Simplenote's file formats, and the mapping between its plain-text notes and `NoteRecord`."""
