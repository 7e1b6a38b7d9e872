from edam_thrift.type.constants import *  # noqa: F403
