"""Diaries from trackers, calendars and labelling tools, and untidy ones."""

import ast
import re

import numpy as np
import pandas as pd
import pytest

from data_generators import read_diary
from data_generators.public.sources import open_data_set

pytestmark = pytest.mark.filterwarnings("error")

EVENING = ["13 18:00-18:30 cooking", "13 19:00-19:20 reading"]


@pytest.fixture
def read(tmp_path):
    def read(text, **options):
        (tmp_path / "diary.txt").write_text(text, "utf-8")
        diary = read_diary(tmp_path / "diary.txt", **options)
        return [f"{s:%d %H:%M}-{e:%H:%M} {activity}" for s, e, activity in diary.to_numpy()]

    return read


def evening(header, row, below=""):
    entries = ("reading", "19:00", "19:20", 20), ("cooking", "18:00", "18:30", 30)
    rows = [row.format(a=a, s=s, e=e, m=m, d="2024-05-13", h=m / 60) for a, s, e, m in entries]
    return "\n".join([header, *rows, below])


@pytest.mark.parametrize(
    "text",
    [
        evening(
            "Project,Task,Description,Start date,Start time,End date,End time,Duration",
            "{a},,x,{d},{s}:00,{d},{e}:00,00:{m}:00",
        ),
        evening(
            "Description,Project,Start date,Start time,Stop date,Stop time", "{a},,{d},{s},{d},{e}"
        ),
        evening(
            "Project,Task,Start Date,Start Time,End Date,End Time,Duration (h),Duration (decimal)",
            "home,{a},05/13/2024,{s},05/13/2024,{e},00:{m}:00,{h}",
        ),
        evening(
            "Activity type,Duration,From,To",
            "{a},00:{m},{d} {s},{d} {e}",
            "\nActivity type,Duration,Percent\ncooking,00:30,60\nTotal,00:50,100",
        ),
        evening("date,start,end,activity,hours", "{d},{s},{e},{a},{h}", "Total,,,,0.8"),
        evening(
            "Subject,Start Date,Start Time,End Date,End Time,All day event,Reminder Date,"
            "Reminder Time,Description",
            "{a},{d},{s},{d},{e},False,{d},17:00,note",
        ),
        evening("activity,date,start,duration", "{a},{d},{s},0:{m}"),
        evening("activity,date,start,duration", "{a},{d},{s},0h {m}min"),
        evening("activity,date,time,Duration (min)", "{a},{d},{s},{m}"),
        evening("activity,timestamp,duration_s", "{a},{d} {s},{m}x")
        .replace("20x", "1200")
        .replace("30x", "1800"),
        evening("start,end,activity", "{d} {s} BST,{d} {e} BST,{a}"),
        evening("start,end,activity", "{d} {s} Europe/London,{d} {e} Europe/London,{a}"),
    ],
)
def test_an_evening_in_each_programs_layout(read, text):
    assert read(text) == EVENING


def test_a_task_that_is_only_sometimes_set_gives_way_to_the_project(read):
    text = evening("Project,Task,date,start,end", "{a},,{d},{s},{e}")
    assert read(text.replace("cooking,,", "cooking,soup,")) == EVENING


def test_a_log_of_starts(read):
    log = ["18:00,cooking", "18:30,stop", "19:00,reading", "19:20,bed"]
    with pytest.warns(UserWarning, match="until the next start.*row 5 has no end"):
        assert read("\n2024-05-13,".join(["date,time,event", *log])) == EVENING


@pytest.mark.parametrize(
    ("header", "missing"),
    [
        ("date,start,end,Doing", "activity"),
        ("date,start,Done by,activity", "end"),
        ("date,Alku,Loppu,activity", "end"),
    ],
)
def test_a_refusal_names_the_missing_column_and_a_remedy_that_works(read, header, missing):
    text = evening(header, "{d},{s},{e},{a}")
    with pytest.raises(ValueError, match=f"no {missing} column") as refusal:
        read(text)
    remedy = ast.literal_eval(re.search(r"columns=(\{.*\})", str(refusal.value))[1])
    assert read(text, columns=remedy) == EVENING


@pytest.mark.parametrize("header", ["Mikä,Alku,Loppu", ""])
def test_columns_for_any_header_or_none(read, header):
    text = evening(header, "{a},{d} {s},{d} {e}")
    with pytest.raises(ValueError, match="columns="):
        read(text)
    assert read(text, columns=(1, 2, 0)) == EVENING
    if header:
        assert read(text, columns=("alku", "Loppu", "Mikä")) == EVENING


def test_day_numbers(read):
    text = evening(",Activity,Start,End,Day", "0,{a},{s},{e},2")
    with pytest.raises(ValueError, match="first_day="):
        read(text)
    assert read(text, first_day="2024-05-12") == EVENING


def test_a_short_year_reads_two_ways(read):
    text = evening("date,start,end,activity", "24-05-13,{s},{e},{a}")
    with pytest.warns(UserWarning, match="two ways.*yearfirst=True"):
        assert read(text)[0].startswith("24 ")
    assert read(text, yearfirst=True) == EVENING
    assert read(text, dayfirst=True)[0].startswith("24 ")


EAF = """<?xml version="1.0"?><ANNOTATION_DOCUMENT><TIME_ORDER>{}</TIME_ORDER><TIER>{}</TIER>
</ANNOTATION_DOCUMENT>""".format(
    "".join(
        f'<TIME_SLOT TIME_SLOT_ID="t{t}" TIME_VALUE="{t}"/>' for t in (5250, 12500, 14000, 21300)
    ),
    "".join(
        f'<ANNOTATION><ALIGNABLE_ANNOTATION TIME_SLOT_REF1="t{a}" TIME_SLOT_REF2="t{b}">'
        f"<ANNOTATION_VALUE>{label}</ANNOTATION_VALUE></ALIGNABLE_ANNOTATION></ANNOTATION>"
        for a, b, label in [(5250, 12500, "walk"), (14000, 21300, "sit")]
    ),
)


@pytest.mark.parametrize(
    "text",
    [
        "5.250000\t12.500000\twalk\n\\\t100.0\t900.0\n14.000000\t21.300000\tsit\n",
        "5,25\t12,5\twalk\n14\t21,3\tsit\n",
        "Observation date,Subject,Behavior,Behavior type,Start (s),Stop (s),Duration (s)\n"
        "2024-01-01,ann,walk,STATE,5.25,12.50,7.25\n2024-01-01,ann,sit,STATE,14.00,21.30,7.3",
        "Time,Subject,Behavior,Status\n5.25,a,walk,START\n12.5,a,walk,STOP\n"
        "14,a,sit,START\n21.3,a,sit,STOP",
        "legs\t\t00:00:05.250\t5.25\t00:00:12.500\t12.5\t00:00:07.250\t7.25\twalk\n"
        "legs\t\t00:00:14.000\t14.0\t00:00:21.300\t21.3\t00:00:07.300\t7.3\tsit\n",
        "Begin Time - hh:mm:ss.ms\tBegin Time - msec\t"
        "End Time - hh:mm:ss.ms\tEnd Time - msec\tlegs\n"
        "00:00:05.250\t5250\t00:00:12.500\t12500\twalk\n"
        "00:00:14.000\t14000\t00:00:21.300\t21300\tsit",
        "Begin Time - ss.msec,End Time - ss.msec,legs\n5.25,12.5,walk\n14,21.3,sit",
        "onset\tduration\tlabel\n5.25\t7.25\twalk\n14\t7.3\tsit",
        "date,start,end,activity\n2024-05-13,5.25,12.5,walk\n2024-05-13,14.0,21.3,sit",
        EAF,
    ],
)
def test_labels_in_seconds_need_the_start(tmp_path, text):
    (path := tmp_path / "labels.txt").write_text(text)
    with pytest.raises(ValueError, match="seconds.*start="):
        read_diary(path)
    start = pd.Timestamp("2024-05-13 09:00", tz="Europe/London")
    diary = read_diary(path, start=start)
    seconds = diary[["start", "end"]].apply(lambda time: (time - start).dt.total_seconds())
    np.testing.assert_allclose(seconds, [[5.25, 12.5], [14, 21.3]])
    assert diary["activity"].tolist() == ["walk", "sit"]


def calendar(*events):
    parts = [
        f"BEGIN:VEVENT\nUID:{i}\nDTSTAMP:20240515T210000Z\n{e}\nEND:VEVENT"
        for i, e in enumerate(events)
    ]
    return "\n".join(["BEGIN:VCALENDAR", "VERSION:2.0", *parts, "END:VCALENDAR", ""])


def test_a_calendar(read):
    text = calendar(
        "SUMMARY:cook\n ing\nDTSTART;TZID=Europe/London:20240513T180000\nDURATION:PT30M",
        "SUMMARY:reading\nDTSTART:20240513T180000Z\nDTEND:20240513T182000Z\n"
        "RRULE:FREQ=DAILY\nEXDATE:20240514T180000Z",
        "SUMMARY:gym\nSTATUS:CANCELLED\nDTSTART:20240513T070000Z\nDTEND:20240513T080000Z",
        "SUMMARY:holiday\nDTSTART;VALUE=DATE:20240514",
    )
    with pytest.warns(UserWarning, match="all-day"):
        assert read(text, until="2024-05-16") == [*EVENING, "15 19:00-19:20 reading"]
    with pytest.raises(ValueError, match="calendar"):
        read(text[:90])


def test_strict_reports_every_fault_and_the_default_warns_once(read):
    rows = ["9:00,12:00,desk", "10:00,10:10,tea", "13:00,,nap", "14:00,14:00,call"]
    text = "date,start,end,activity\n2024-05-13," + "\n,".join(rows)
    faults = "row 2 overlaps row 3.*row 4 has no end.*row 5 ends"
    with pytest.raises(ValueError, match=faults):
        read(text, strict=True)
    with pytest.warns(UserWarning, match=faults) as said:
        assert read(text) == ["13 09:00-10:00 desk", "13 10:00-10:10 tea", "13 10:10-12:00 desk"]
    assert len(said) == 1


def test_a_blank_date_does_not_reach_past_one_that_cannot_be_read(read):
    text = "date,start,end,activity\n2024-05-13,9:00,9:30,a\n2024-05-41,9:00,9:30,b\n,10:00,11:00,c"
    with pytest.warns(UserWarning, match="row 4: .* no date"):
        assert read(text) == ["13 09:00-09:30 a"]


@pytest.mark.parametrize("seed", range(20))
def test_each_minute_goes_to_its_shortest_entry(read, seed, recwarn):
    spans = np.sort([np.random.default_rng([seed, i]).choice(30, 2, False) for i in range(8)])
    rows = [f"2024-05-13,09:{a:02},09:{b:02},e{i}" for i, (a, b) in enumerate(spans)]
    painted, found = np.full((2, 30), -1)
    for i in np.argsort(-np.ptp(spans, axis=1), kind="stable"):
        painted[slice(*spans[i])] = i
    for piece in read("\n".join(["date,start,end,activity", *rows])):
        span = slice(int(piece[6:8]), int(piece[12:14]))
        assert (found[span] == -1).all()
        found[span] = int(piece[-1])
    np.testing.assert_array_equal(found, painted)


@pytest.mark.needs("mmash")
def test_every_typed_diary_of_mmash_is_read(tmp_path, recwarn):
    with open_data_set("mmash") as archive:
        for person in range(1, 23):
            content = archive.read(f"user_{person}/Activity.csv", lambda file: file.read())
            (tmp_path / "diary.csv").write_bytes(content)
            diary = read_diary(tmp_path / "diary.csv", first_day="2024-05-13")
            assert len(diary) > 0.7 * (content.count(b"\n") - 1)
            assert (diary["start"].to_numpy()[1:] >= diary["end"].to_numpy()[:-1]).all()


@pytest.mark.parametrize("end", ["", ".0", "000"])
def test_times_since_1970_and_a_table_below_a_total(read, end):
    text = (
        f"start,end,activity\n1715619600{end},1715621400{end},cooking\nTotal,0:30,\n,0:30,cooking"
    )
    assert read(text, timezone="Europe/London") == EVENING[:1]
