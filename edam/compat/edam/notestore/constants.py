from edam_thrift.notestore.constants import *  # noqa: F403
