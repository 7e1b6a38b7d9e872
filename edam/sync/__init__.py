"""A local copy of an account, kept in step with the service in both directions."""

from edam.sync.mirror import Mirror
from edam.sync.report import Action, PastVersion, Progress, SyncReport, VerifyReport

__all__ = ["Action", "Mirror", "PastVersion", "Progress", "SyncReport", "VerifyReport"]
