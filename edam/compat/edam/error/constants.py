from edam_thrift.error.constants import *  # noqa: F403
