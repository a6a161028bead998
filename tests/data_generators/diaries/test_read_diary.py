import datetime as dt

import pandas as pd
import pytest
from openpyxl import Workbook

from data_generators import read_diary

HEADER = "date,start,end,activity\n"


@pytest.fixture
def read(tmp_path):
    def read(text, saved_as="utf-8", **options):
        (tmp_path / "diary.csv").write_bytes(text.encode(saved_as))
        return read_diary(tmp_path / "diary.csv", **options)

    return read


def times(diary):
    return [f"{s:%d %H:%M}-{e:%d %H:%M}" for s, e in zip(diary.start, diary.end, strict=True)]


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        ("9:05,17:30", "13 09:05-13 17:30"),
        ("12:10 AM,12:10 p.m.", "13 00:10-13 12:10"),
        ("7pm,7.30 PM", "13 19:00-13 19:30"),
        ("0930,19h15", "13 09:30-13 19:15"),
        ("noon,midnight", "13 12:00-14 00:00"),
        ("00:00,24:00", "13 00:00-14 00:00"),
        ("23:00,6:30", "13 23:00-14 06:30"),
        ("10 pm,11 am", "13 22:00-14 11:00"),
        ("24:00,1:00", "14 00:00-14 01:00"),
        ("0.375,0.500", "13 09:00-13 12:00"),
        ("2024-05-13 23:00,2024-05-13 24:00", "13 23:00-14 00:00"),
        ("13 May 2024 11pm,14/05/2024 7.15", "13 23:00-14 07:15"),
    ],
)
def test_times_as_typed(read, typed, meant):
    assert times(read(f"{HEADER}2024-05-13,{typed},x")) == [meant]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le"])
@pytest.mark.parametrize("mark", ",;\t")
def test_encodings_separators_and_layout(read, encoding, mark):
    text = (
        "My week\r\n\r\nActivity,Notes,End Time,START,\r\nCafé,,9:30,13.05.2024 9:00,\r\n,,,,\r\n"
    )
    diary = read(text.replace(",", mark), encoding)
    assert (times(diary), list(diary.activity)) == (["13 09:00-13 09:30"], ["Café"])


def test_a_code_page_is_guessed_aloud(read):
    with pytest.warns(UserWarning, match="cp1252"):
        assert read(f"{HEADER}2024-05-13,9:00,9:30,café\n", "cp1252").activity[0] == "café"


def test_labels_stay_text_and_get_one_spelling(read):
    labels = [
        "NA",
        "None",
        "007",
        " CAFÉ  run",
        "cafe\u0301\u00a0run ",
        "Not Tagged",
        "Tea",
        "ＴEA.",
    ]
    rows = "".join(f"2024-05-13,{i}:00,{i}:30,{label}\n" for i, label in enumerate(labels))
    expected = ["NA", "None", "007", "café run", "café run", "not tagged", "Tea", "Tea"]
    assert list(read(HEADER + rows).activity) == expected


def test_a_blank_date_continues_from_the_entry_above(read):
    diary = read(f"{HEADER}2024-05-13,,,\n,20:00,21:00,a\n,23:00,0:30,b\n,0:30,7:00,c")
    assert times(diary) == ["13 20:00-13 21:00", "13 23:00-14 00:30", "14 00:30-14 07:00"]


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("2024-05-13,9:30,11:00,b", "row 5 overlaps row 3"),
        ("2024-05-13,11:00,,b", "row 5 has no end"),
        ("2024-05-13,11:00,12:00,", "row 5 has no activity"),
        ("2024-05-13,11:00,11:00,b", "row 5 ends"),
        ("2024-05-13,11:00,25:00,b", "row 5: cannot read the end '25:00'"),
        ("2024-02-30,11:00,12:00,b", "row 5: cannot read the date"),
        ("2024-05-13,11:30,1:00,b", "row 5: .* 13.5 hours"),
        ("2024-05-14,7:00,7:30 pm,b", "row 5: .* 12.5 hours"),
        ("2024-05-13,15:00,14:30,b", "row 5: .* 23.5 hours"),
        ("2024-05-13,11:00,12:00,tea, cake", "row 5 has more cells"),
        (",8:00,8:30,b", "row 5: .* no date"),
        ("01/02/2024,8:00,8:30,b", "row 5: .*dayfirst"),
    ],
)
def test_errors_give_the_row_that_the_user_sees(read, row, message):
    text = f"Title\n{HEADER}2024-05-13,9:00,10:00,a\n\n{row}\n"
    with pytest.raises(ValueError, match=message):
        read(text, strict=True)
    if "dayfirst" not in message:
        with pytest.warns(UserWarning, match=message) as said:
            assert times(read(text))[0] == "13 09:00-13 10:00"
        assert len(said) == 1


@pytest.mark.parametrize(("text", "message"), [(HEADER, "no entries"), ("a,b,c", "no row names")])
def test_a_file_without_a_diary(read, text, message):
    with pytest.raises(ValueError, match=message):
        read(text)


def test_dayfirst(read):
    text = f"{HEADER}01/02/2024,8:00,8:30,b"
    assert [read(text, dayfirst=first).start[0].month for first in (True, False)] == [2, 1]


def test_a_night_when_the_clocks_change(read):
    diary = read(f"{HEADER}2024-03-30,23:00,7:00,sleep", timezone="Europe/London")
    assert diary.end[0] - diary.start[0] == pd.Timedelta(hours=7)
    with pytest.warns(UserWarning, match="row 2: the clocks changed"):
        read(f"{HEADER}2024-10-27,1:30,7:00,sleep", timezone="Europe/London")


def test_a_workbook_with_real_dates_and_times(tmp_path):
    book, path = Workbook(), tmp_path / "diary.xlsx"
    book.active.append(["Read me first"])
    sheet = book.create_sheet("May")
    for row in [
        [],
        ["Date", "From", "To", "Activity"],
        [dt.date(2024, 5, 13), dt.time(9), dt.time(9, 30), "007"],
        [dt.datetime(2024, 5, 13), "10 pm", dt.timedelta(days=1), "=1+1"],
        [None, dt.datetime(2024, 5, 14, 23), 1, 5],
    ]:
        sheet.append(row)
    sheet["C5"].number_format = "h:mm"
    book.save(path)
    diary = read_diary(path)
    assert times(diary) == ["13 09:00-13 09:30", "13 22:00-14 00:00", "14 23:00-15 00:00"]
    assert list(diary.activity) == ["007", "=1+1", "5"]

    book.copy_worksheet(sheet)["C4"] = None
    book.save(path)
    with pytest.raises(ValueError, match="sheet="):
        read_diary(path)
    with pytest.raises(ValueError, match="row 4 has no end"):
        read_diary(path, sheet="May Copy", strict=True)
    path.write_bytes(path.read_bytes()[:500])
    with pytest.raises(ValueError, match="cannot be read as a workbook"):
        read_diary(path)


def test_a_code_page_shown_only_by_the_last_byte(read):
    with pytest.warns(UserWarning, match="cp1252"):
        diary = read(f"{HEADER}2024-05-13,8:00,9:00,café", "cp1252")
    assert list(diary.activity) == ["café"]


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    ("rows", "meant"),
    [
        ('2024-05-13,8:00,9:00,"a\n2024-05-13,9:00,9:30,b', "13 09:00-13 09:30"),
        ('2024-05-13,8:00,9:00,a\n",9:00,9:30,b', "13 09:00-13 09:30"),  # a ditto mark
        ("2024-05-13,22:00,23:30,a\n,0:30,7:00,b", "14 00:30-14 07:00"),
        ("2024-05-13,0.125,0.25,a\n2024-05-13,0.25,0.5,b", "13 06:00-13 12:00"),
        ("20240513,8:00,9:00,a\n20240514,8:00,9:00,b", "14 08:00-14 09:00"),
    ],
)
def test_the_second_entry_is_neither_lost_nor_moved(read, rows, meant):
    diary = read(f"{HEADER}{rows}\n")
    assert (list(diary.activity), times(diary)[1]) == (["a", "b"], meant)


def test_semicolons_in_a_label(read):
    diary = read("Date,Start,End,Activity type\n2024-05-13,8:00,9:00,tea; toast; news")
    assert list(diary.activity) == ["tea; toast; news"]


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("2024-05-13,22:00,23:30,a\n2024-05-13,0:30,7:00,b", "row 3 .* the next date"),
        ("2024-12-05,8:00,9:00,a\n13/05/2024,8:00,9:00,b", "row 2 is dated 05 December"),
    ],
)
def test_a_likely_wrong_date_is_pointed_out(read, rows, message):
    with pytest.warns(UserWarning, match=message):
        assert len(read(HEADER + rows)) == 2
