"""Simplenote's side of the sandbox: its logins, and Simperium's buckets."""
