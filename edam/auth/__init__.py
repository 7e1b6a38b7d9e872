"""Ways to log in, and to stay logged in."""
