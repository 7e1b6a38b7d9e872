"""The dates in a query, which are read in the caller's time zone."""

import os
import re
from datetime import UTC, datetime, timedelta, timezone, tzinfo
from pathlib import Path

from edam.errors import InputError

_ABSOLUTE = re.compile(r"(\d{4})(\d\d)(\d\d)(?:t(\d\d)(\d\d)(\d\d))?(z)?", re.ASCII)
_RELATIVE = re.compile(r"(day|week|month|year)(?:([-+])(\d{0,7}))?", re.ASCII)


def milliseconds(text: str, now: datetime) -> int:
    """The moment that a date argument names, given the time and zone in `now`.

    A naive `now` stands for this machine's zone. Raises ValueError.
    """
    try:
        return round(_moment(text.lower(), now).timestamp()) * 1000
    except (OverflowError, OSError) as error:
        raise ValueError(text) from error


def _moment(text: str, now: datetime) -> datetime:
    if match := _ABSOLUTE.fullmatch(text):
        year, month, day, hour, minute, second = (int(part or 0) for part in match.groups()[:6])
        zone = UTC if match[7] else now.tzinfo
        return datetime(year, month, day, hour, minute, second, tzinfo=zone)
    match = _RELATIVE.fullmatch(text)
    if not match:
        raise ValueError(text)
    unit, shift = match[1], int(match[2] + match[3]) if match[3] else 0
    today = now.replace(hour=0, minute=0, second=0, microsecond=0, fold=0)
    if unit == "day":
        return today + timedelta(days=shift)
    if unit == "week":  # Weeks begin on Sunday.
        return today + timedelta(weeks=shift, days=-(today.isoweekday() % 7))
    if unit == "month":
        year, month = divmod(today.year * 12 + today.month - 1 + shift, 12)
        return today.replace(year=year, month=month + 1, day=1)
    return today.replace(year=today.year + shift, month=1, day=1)


def zone_named(name: str) -> tzinfo:
    """A time zone in either of EDAM's forms: "Europe/Oslo" or "GMT+05:30"."""
    import zoneinfo

    try:
        if match := re.fullmatch(r"(?:GMT|UTC)(?:([-+])([0-9]{1,2})(?::([0-9]{2}))?)?", name):
            offset = timedelta(hours=int(match[2] or 0), minutes=int(match[3] or 0))
            return timezone(-offset if match[1] == "-" else offset)
        return zoneinfo.ZoneInfo(name)
    except (KeyError, OSError, ValueError):
        raise InputError(f"{name!r} is not a time zone such as Europe/Oslo or GMT+1.") from None


def local_zone_name() -> str:
    """This machine's zone, to tell the service. Its name is preferred, which knows summer time."""
    setting = os.environ.get("TZ") or Path("/etc/localtime").resolve().as_posix()
    name = setting.lstrip(":").rpartition("zoneinfo/")[2]
    if re.fullmatch(r"[A-Za-z_-]+(/[A-Za-z_-]+)+", name):
        return name
    offset = datetime.now().astimezone().strftime("%z")
    return f"GMT{offset[:3]}:{offset[3:5]}"
