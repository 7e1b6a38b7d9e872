"""Every Thrift struct and enum, under its IDL name."""

from edam_thrift.types import *  # noqa: F403
