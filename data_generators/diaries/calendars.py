"""The events of an iCalendar (.ics) file, as the rows of a diary."""

from datetime import UTC, date, datetime, time, timedelta
from itertools import islice
from typing import Any

_MAX_EVENTS = 100_000


def read_calendar(text: str) -> list[list[str]]:
    """Return a header and a row for each event that was not cancelled.

    An event that repeats for ever is followed up to the time at which the file was written.
    """
    try:
        import icalendar
        import recurring_ical_events
    except ImportError:
        raise ImportError(
            "Reading calendars needs an optional package: pip install recurring-ical-events "
            "(the extra 'calendars'). Or export the calendar as CSV."
        ) from None
    rows = [["start", "end", "activity", "all day"]]
    try:
        calendar = icalendar.Calendar.from_ical(text)
        events: list[Any] = calendar.walk("VEVENT")
        known = [_moment(e[key].dt) for e in events for key in ("DTSTART", "DTSTAMP") if key in e]
        endless = {
            e.get("UID")
            for e in events
            if "RRULE" in e and not {"COUNT", "UNTIL"} & set(e["RRULE"])
        }
        last = max(known, default=datetime.now(UTC))
        found = recurring_ical_events.of(calendar).all()
        for count, event in enumerate(islice(found, _MAX_EVENTS + 1)):
            start = event["DTSTART"].dt
            if count == _MAX_EVENTS:
                raise ValueError(f"it has more than {_MAX_EVENTS:,} events")
            if endless and _moment(start) > last + timedelta(days=366):
                break
            late = event.get("UID") in endless and _moment(start) > last
            if not late and event.get("STATUS") != "CANCELLED":
                times = map(_text, (start, event["DTEND"].dt))
                summary = str(event.get("SUMMARY", "")).strip()
                rows.append([*times, summary, str(not isinstance(start, datetime))])
    except (ValueError, KeyError, AttributeError, TypeError) as error:
        raise ValueError(f"it cannot be read as a calendar: {error}.") from None
    return rows


def _moment(value: date) -> datetime:
    moment = value if isinstance(value, datetime) else datetime.combine(value, time())
    return moment if moment.tzinfo else moment.replace(tzinfo=UTC)


def _text(value: Any) -> str:
    zone = getattr(getattr(value, "tzinfo", None), "key", "")
    return f"{value.isoformat()} [{zone}]" if "/" in zone else value.isoformat()
