"""Where a note's attachments and links lead, once it is Markdown or HTML."""

from collections.abc import Callable, Iterable
from typing import NamedTuple
from xml.etree.ElementTree import Element

from edam.enml.media import hash_of, name_of, placed_hash
from edam.enml.schema import scheme_of
from edam.types import Resource

MediaUrl = Callable[[str], str | None]
LinkUrl = Callable[[str, str], str | None]

_SHOWN_BY_BROWSERS = frozenset(
    f"image/{kind}" for kind in ("avif", "bmp", "gif", "jpeg", "jpg", "png", "svg+xml", "webp")
)


class Media(NamedTuple):
    url: str | None
    name: str
    mime: str

    @property
    def is_image(self) -> bool:
        return self.mime.lower() in _SHOWN_BY_BROWSERS


class Targets:
    def __init__(
        self,
        resources: Iterable[Resource] = (),
        media_url: MediaUrl | None = None,
        link_url: LinkUrl | None = None,
    ) -> None:
        self._resources = {hash_of(resource): resource for resource in resources}
        self._media_url = media_url
        self._link_url = link_url

    def media(self, element: Element) -> Media:
        digest = placed_hash(element)
        resource = self._resources.get(digest)
        mime = (resource and resource.mime) or element.get("type", "")
        return Media(self._media_url and self._media_url(digest), name_of(resource), mime)

    def link(self, element: Element) -> str | None:
        """The address that a link should have. None if following it could run code."""
        href = element.get("href", "").strip()
        if href and self._link_url:
            href = self._link_url(href, " ".join("".join(element.itertext()).split())) or href
        scheme = scheme_of(href) or ""
        return None if not href or "script" in scheme or scheme in ("data", "blob") else href
