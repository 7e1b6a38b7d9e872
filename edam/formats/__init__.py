"""Note files: a streaming reader and writer of `NoteRecord`s for each format."""
