"""ELAN's and BORIS's exports, files with several people, and awkward calendars."""

import itertools
import zipfile

import pandas as pd
import pytest

from data_generators import read_diary

pytestmark = pytest.mark.filterwarnings("error")

START = pd.Timestamp("2024-03-04 10:00")
NOTES = [(2.2, 14.4, "lie"), (20.0, 75.6, "run"), (80.0, 91.0, "sit")]


@pytest.fixture
def read(tmp_path):
    def read(text, **options):
        (tmp_path / "labels.txt").write_text(text, "utf-8")
        diary = read_diary(tmp_path / "labels.txt", **options)
        if "start" not in options:
            return [f"{s:%d %H:%M} {activity}" for s, _, activity in diary.to_numpy()]
        return [
            ((s - START).total_seconds(), (e - START).total_seconds(), activity)
            for s, e, activity in diary.to_numpy()
        ]

    return read


SPELLINGS = {
    "hh:mm:ss.ms": lambda ms: f"00:{ms // 60000:02}:{ms % 60000 / 1000:06.3f}",
    "ss.msec": lambda ms: str(ms / 1000),
    "msec": str,
    "PAL": lambda ms: f"00:{ms // 60000:02}:{ms // 1000 % 60:02}:{ms % 1000 // 40:02}",
}
FORMATS = [c for n in (1, 2, 3, 4) for c in itertools.combinations(SPELLINGS, n)]


def times(a, b, formats, fields=(0, 1, 2)):
    values = round(a * 1000), round(b * 1000), round((b - a) * 1000)
    return [SPELLINGS[name](values[i]) for i in fields for name in formats]


def table(rows, separator="\t"):
    return "".join(separator.join(row) + "\n" for row in rows)


@pytest.mark.parametrize("formats", FORMATS)
def test_elan_text_with_any_optional_columns(read, formats, recwarn):
    for before, fields, after, numbered in itertools.product(
        ([], ["body"], ["body", ""], ["body", "7"]),
        ((0, 1), (0, 1, 2)),
        ([], ["a description", "x.eaf", "/data/x.eaf"]),
        (False, True),
    ):
        notes = [(a, b, str(i) if numbered else label) for i, (a, b, label) in enumerate(NOTES)]
        rows = [[*before, *times(a, b, formats, fields), label, *after] for a, b, label in notes]
        text = '"#file:///x.mp4 -- offset: 0"\n\n' + table(rows)
        assert read(text, start=START) == notes, text


@pytest.mark.parametrize("formats", FORMATS)
@pytest.mark.parametrize(
    "fields",
    [{0: "Begin Time", 1: "End Time"}, {0: "Begin Time", 2: "Duration"}, {0: "Alku", 1: "Loppu"}],
)
def test_elan_text_with_a_column_for_each_tier(read, formats, fields):
    header = [f"{field} - {name}" for field in fields.values() for name in formats]
    rows = [[*times(a, b, formats, fields), "", label, "x.eaf"] for a, b, label in NOTES]
    rows += [[*times(1, 99, formats, fields), "park", "", "x.eaf"]]
    text = table([[*header, "place", "body", "File"], *rows])
    with pytest.raises(ValueError, match=r"tier from \['place', 'body'\]"):
        read(text, start=START)
    assert read(text, start=START, select="body") == NOTES


def test_whole_numbers_without_elans_columns_get_a_warning(read):
    with pytest.warns(UserWarning, match="read in s"):
        assert read("3\t40\tsit\n", start=START) == [(3, 40, "sit")]
    with pytest.warns(UserWarning, match="read in ms"):
        assert read("3000\t400000\tsit\n", start=START) == [(3, 400, "sit")]


def test_milliseconds_that_a_spreadsheet_gave_a_point(read):
    with pytest.warns(UserWarning, match="read in ms"):
        assert read("body\t\t3000.0\t400000.0\tsit\n", start=START) == [(3, 400, "sit")]
    assert read("body\t\t3.0\t400.0\tsit\n", start=START) == [(3, 400, "sit")]


def test_boris_with_its_columns_in_another_order(read):
    text = "Time,Behavior type,Behavior,Time offset (s),Observation id\n"
    assert read(text + "1,START,run,0,a\n5,STOP,run,0,a", start=START) == [(1, 5, "run")]


def test_a_label_named_start_is_no_header(read):
    text = "body\t\t1.0\t2.0\tstart\nbody\t\t2.0\t9.5\trun"
    assert read(text, start=START) == [(1, 2, "start"), (2, 9.5, "run")]


def test_several_files_and_tiers_in_one_export(read):
    text = table(
        [tier, "", *times(a, b, ["msec"]), label, file]
        for file, tier in itertools.product(["x.eaf", "y.eaf"], ["body", "place"])
        for a, b, label in NOTES
    )
    with pytest.raises(ValueError, match=r"\['x.eaf', 'y.eaf'\]"):
        read(text, start=START)
    with pytest.raises(ValueError, match=r"\['body', 'place'\]"):
        read(text, start=START, select="y.eaf")
    assert read(text, start=START, select=["y.eaf", "body"]) == NOTES


def eaf(origin=0):
    def tier(name, kind, *notes):
        inside = "".join(
            f'<ANNOTATION><{kind}_ANNOTATION ANNOTATION_ID="{label}" {links}><ANNOTATION_VALUE>'
            f"{label}</ANNOTATION_VALUE></{kind}_ANNOTATION></ANNOTATION>"
            for label, links in notes
        )
        return f'<TIER TIER_ID="{name}">{inside}</TIER>'

    span, parent = 'TIME_SLOT_REF1="{}" TIME_SLOT_REF2="{}"'.format, 'ANNOTATION_REF="{}"'.format
    return (
        f'<ANNOTATION_DOCUMENT><HEADER><MEDIA_DESCRIPTOR TIME_ORIGIN="{origin}"/></HEADER>'
        '<TIME_ORDER><TIME_SLOT TIME_SLOT_ID="a" TIME_VALUE="2000"/><TIME_SLOT TIME_SLOT_ID="b"/>'
        '<TIME_SLOT TIME_SLOT_ID="c" TIME_VALUE="8000"/></TIME_ORDER>'
        + tier("foot", "REF", ("left", parent("down")))
        + tier("body", "ALIGNABLE", ("stairs", span("a", "c")))
        + tier("way", "REF", ("up", parent("stairs")), ("down", parent("stairs")))
        + tier("pace", "ALIGNABLE", ("slow", span("a", "b")), ("fast", span("b", "c")))
        + tier("unused", "REF")
        + "</ANNOTATION_DOCUMENT>"
    )


def test_eaf_tiers(read):
    with pytest.raises(ValueError, match=r"\['foot', 'body', 'way', 'pace'\]"):
        read(eaf(), start=START, select="legs")
    assert read(eaf(), start=START, select="way") == [(2, 5, "up"), (5, 8, "down")]
    assert read(eaf(), start=START, select="foot") == [(5, 8, "left")]
    with pytest.raises(ValueError, match="row 2.* end.*row 3.* start"):  # they were never aligned
        read(eaf(), start=START, select="pace")
    with pytest.warns(UserWarning, match=r"offset of 1500 ms"):
        assert read(eaf(1500), start=START, select="body") == [(2, 8, "stairs")]


@pytest.mark.parametrize("separator", ",\t")
@pytest.mark.parametrize("aggregated", [False, True])
def test_boris(read, separator, aggregated):
    header = "Observation id,Source,Time offset (s),Media duration (s),FPS,Date,Task,Subject,"
    header += "Behavior,Behavior type," + ("Start (s),Stop (s)" if aggregated else "Time")
    rows = [header.split(",")]
    for visit, who, (a, b, label) in itertools.product("12", "21", NOTES):
        front = [visit, "player #1:a;b|player #2:c;d", "0", "9.0;8.0|9.0;8.0", "25;25|25;25"]
        front += ["2024-01-20", "free", who, label if (visit, who) == ("2", "1") else "other"]
        tails = [["STATE", a, b]] if aggregated else [["START", a], ["STOP", b]]
        rows += [[*front, *map(str, tail)] for tail in tails]
    text = table(rows, separator)
    with pytest.raises(ValueError, match=r"Subject from \['2', '1'\]"):
        read(text, start=START, select="2")
    assert read(text, start=START, select=[2, 1]) == NOTES


def test_boris_pairs_a_stop_with_the_start_that_has_its_modifier(read):
    rows = "run,slow,START,1", "run,fast,START,5", "run,slow,STOP,5", "run,fast,STOP,9"
    text = "\n".join(["Behavior,Modifier #1,Behavior type,Time", *rows])
    assert read(text, start=START) == [(1, 5, "run"), (5, 9, "run")]


@pytest.mark.parametrize("name", ["Id", "subject", "Participant ID", "user_id"])
def test_people_in_a_table(read, name):
    text = f"{name},date,start,end,event\nA,2024-03-04,9:00,,x\nB,,9:00,9:30,y\n,,10:00,10:30,z"
    with pytest.raises(ValueError, match=r"\['A', 'B'\]"):
        read(text)
    assert read(text, select="B") == ["04 09:00 y", "04 10:00 z"]


def test_row_numbers_are_not_people_and_a_choice_is_never_ignored(read):
    text = "id,date,start,end,activity\n1,2024-03-04,9:00,9:30,x\n2,,10:00,10:30,y"
    assert read(text) == ["04 09:00 x", "04 10:00 y"]
    with pytest.raises(ValueError, match="no such choice"):
        read(text, select="body")


def calendar(*events):
    parts = [f"BEGIN:VEVENT\nUID:{i}\n{e}\nEND:VEVENT\n" for i, e in enumerate(events)]
    return f"BEGIN:VCALENDAR\nVERSION:2.0\n{''.join(parts)}END:VCALENDAR\n"


YOGA = "SUMMARY:yoga\nDTSTART;TZID=Asia/Tokyo:20240304T080000\nDURATION:PT1H"


def test_an_endless_series(read):
    text = calendar(YOGA + "\nRRULE:FREQ=DAILY\nDTSTAMP:20240304T230000Z")
    days = [f"0{day} 08:00 yoga" for day in (4, 5, 6)]
    with pytest.warns(UserWarning, match="yoga.*2024-03-04 23:00.*until="):
        assert read(text) == days[:2]
    assert read(text, until="2024-03-07 07:00") == days


@pytest.mark.parametrize(
    "fault",
    [
        "DTSTART:20241345T080000Z",
        "DTEND:20240305T080000Z",
        "DTSTART:20240305T090000Z\nDTEND:20240305T080000Z",
        "DTSTART:20240305T080000Z\nDURATION:PT1H\nRRULE:FREQ=SOMETIMES",
        "DTSTART:20240305T080000Z\nDURATION:PT1H\nRRULE:COUNT=2",
        "DTSTART:20240305T080000Z\nDURATION:PT1H\nRRULE:FREQ=DAILY;COUNT=2\nEXDATE:soon",
        "DTSTART:20240305T080000Z\nBEGIN:VALARM",
    ],
)
def test_a_faulty_event_costs_only_itself(read, fault):
    text = calendar(f"SUMMARY:odd\n{fault}", YOGA)
    with pytest.warns(UserWarning, match="row 3"):
        assert read(text) == ["04 08:00 yoga"]
    with pytest.raises(ValueError, match="row 3"):
        read(text, strict=True)


def test_a_calendars_own_zone_reaches_each_event(read):
    zone = (
        "BEGIN:VTIMEZONE\nTZID:Made up\nBEGIN:STANDARD\nDTSTART:19700101T000000\n"
        "TZOFFSETFROM:+0300\nTZOFFSETTO:+0300\nEND:STANDARD\nEND:VTIMEZONE\nEND:VCALENDAR"
    )
    text = calendar(YOGA.replace("Asia/Tokyo", "Made up")).replace("END:VCALENDAR", zone)
    assert read(text, timezone="UTC") == ["04 05:00 yoga"]


def test_zipped_calendars(tmp_path):
    with zipfile.ZipFile(path := tmp_path / "export.zip", "w") as archive:
        archive.writestr("home.ics", calendar(YOGA))
        work = calendar(YOGA.replace("yoga", "café").replace("04T", "05T"))
        archive.writestr("work.ics", work.replace("UID:", "UID:w").replace("\n", "\r\n"))
        archive.writestr("__MACOSX/._home.ics", b"\0\5")
    with pytest.raises(ValueError, match=r"calendar from \['home', 'work'\]"):
        read_diary(path)
    assert read_diary(path, select="work")["activity"].tolist() == ["café"]
    assert read_diary(path, select="*")["activity"].tolist() == ["yoga", "café"]


def test_another_format_is_refused_by_name(read):
    with pytest.raises(ValueError, match="JSON"):
        read('{"entries": [{"start": 1, "end": 2}]}')
