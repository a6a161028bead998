"""The events of an iCalendar (.ics) file, as the rows of a diary."""

import re
import warnings
from datetime import UTC, date, datetime, time
from itertools import islice
from typing import Any

from .entries import Faults

_MAX_EVENTS = 100_000
_EVENT = re.compile(r"(?ims)^BEGIN:VEVENT.*?(?:^END:VEVENT|(?=^BEGIN:VEVENT|^END:VCALENDAR))")
_TIMING = {"DTSTART", "DTEND", "DURATION", "RRULE", "RDATE", "EXDATE", "RECURRENCE-ID"}
_ERRORS = ValueError, LookupError, AttributeError, TypeError, OverflowError


def read_calendar(text: str, until: datetime | None, faults: Faults) -> list[list[str]]:
    """Return a header, a row for each event that was not cancelled, and then the faulty ones."""
    try:
        import icalendar
        import recurring_ical_events
    except ImportError:
        raise ImportError(
            "Reading calendars needs an optional package: pip install recurring-ical-events "
            "(the extra 'calendars'). Or export the calendar as CSV."
        ) from None
    try:
        frame = icalendar.Calendar.from_ical(_EVENT.sub("", text), multiple=True)[0]
    except _ERRORS as error:
        raise ValueError(f"it is cut short, or cannot be read as a calendar: {error}.") from None
    series, known, found, faulty, cut = dict[str, list[Any]](), [], [], [], set()
    for block in _EVENT.findall(text):
        try:
            event: Any = icalendar.Event.from_ical(block)
            unread = {name for name, _ in event.errors} | {"DTSTART"} - set(event)
            end = event.get("DTEND", event.get("DTSTART"))
            if unread & _TIMING or _moment(end.dt) < _moment(event["DTSTART"].dt):
                raise ValueError(f"its {min(unread & _TIMING, default='DTEND')} is not valid")
            known += [_moment(event[k].dt) for k in {"DTSTART", "DTSTAMP"} & set(event) - unread]
            series.setdefault(str(event.get("UID", block)), []).append(event)
        except _ERRORS as error:
            faulty.append(("".join(re.findall(r"(?m)^SUMMARY.*?:(.*?)\r?$", block)[:1]), error))
    last = until or max(known, default=datetime.now(UTC))
    for events in series.values():  # an event, with the changes to its occurrences
        frame.subcomponents = events
        try:
            rules = [v for e in events for key, v in e.property_items() if key == "RRULE"]
            endless = any(not {"COUNT", "UNTIL"} & set(rule) for rule in rules)
            for event in islice(recurring_ical_events.of(frame).all(), _MAX_EVENTS + 1):
                start, summary = event["DTSTART"].dt, str(event.get("SUMMARY", "")).strip()
                moment, timed = _moment(start), isinstance(start, datetime)
                if endless and moment > last.replace(tzinfo=last.tzinfo or moment.tzinfo):
                    cut |= {summary} if timed and not until else set()
                    break
                if event.get("STATUS") != "CANCELLED":
                    times = map(_text, (start, event["DTEND"].dt))
                    found.append((moment, [*times, summary, str(not timed)]))
        except _ERRORS as error:
            faulty.append((str(events[0].get("SUMMARY", "")), error))
        if len(found) > _MAX_EVENTS:
            raise ValueError(f"it has more than {_MAX_EVENTS:,} events.")
    if cut:
        said = f"The series {sorted(cut)} never end, and are cut at the latest date in the file"
        warnings.warn(f"{said}, {last}. Say where they end with until=.", stacklevel=4)
    rows = [["start", "end", "activity", "all day"], *(row for _, row in sorted(found))]
    for summary, reason in faulty:
        rows.append(["", "", summary or "?"])
        faults[len(rows)] = f", the event {summary!r}, cannot be read ({reason})"
    return rows


def _moment(value: date) -> datetime:
    moment = value if isinstance(value, datetime) else datetime.combine(value, time())
    return moment if moment.tzinfo else moment.replace(tzinfo=UTC)


def _text(value: Any) -> str:
    zone = getattr(getattr(value, "tzinfo", None), "key", "")
    return f"{value.isoformat()} [{zone}]" if "/" in zone else value.isoformat()
