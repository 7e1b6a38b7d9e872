"""The facade over a logged-in account."""
