"""The generated modules, at the paths that they have in the official SDK."""
