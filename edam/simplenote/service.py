"""Where Simplenote lives: on three hosts, or all at one base URL."""

import os
from dataclasses import dataclass

from edam.errors import InputError
from edam.service import require_secure

APP = "chalk-bump-f49"
"""What Simperium calls Simplenote. It is part of every address, and no client's key."""
_LIVE = "https://app.simplenote.com"


@dataclass(frozen=True)
class Service:
    url: str

    @classmethod
    def resolve(cls, service: str | None = None) -> "Service":
        """From "simplenote" or a base URL. None means `SIMPLENOTE_SERVICE`, or else Simplenote."""
        text = (service or os.environ.get("SIMPLENOTE_SERVICE") or _LIVE).strip()
        url = _LIVE if text.lower() == "simplenote" else text.rstrip("/")
        if "://" not in url:
            raise InputError(f"Unknown service {text!r}. Give simplenote or a URL.")
        require_secure(url)
        return cls(url.removesuffix(f"/1/{APP}"))

    @property
    def api_url(self) -> str:
        return f"{'https://api.simperium.com' if self.url == _LIVE else self.url}/1/{APP}"

    @property
    def auth_url(self) -> str:
        return f"{'https://auth.simperium.com' if self.url == _LIVE else self.url}/1/{APP}"
