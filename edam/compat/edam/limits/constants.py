from edam_thrift.limits.constants import *  # noqa: F403
