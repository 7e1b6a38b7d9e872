from edam_thrift.limits.ttypes import *  # noqa: F403
