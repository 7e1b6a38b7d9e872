"""Run a script that can reach only this machine."""

import inspect
import runpy
import sys

import loopback_only  # noqa: F401

# The official SDK needs this function, which Python 3.11 removed.
inspect.getargspec = inspect.getfullargspec
runpy.run_path(sys.argv[1], run_name="__main__")
