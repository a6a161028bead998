import pytest

from data_generators._text.text_file import TextFile, read_rows


@pytest.mark.parametrize(
    ("encoding", "labels"),
    [
        ("cp1252", ["café", "Frühstück", "niño"]),
        ("cp1251", ["ходьба по улице", "завтрак дома", "работа за столом"]),
        ("utf-16", ["歩く", "café", "sen"]),
    ],
)
def test_accents_and_row_numbers_survive(tmp_path, encoding, labels):
    rows = [["Title"], [], *(["8:00", "9,5", label] for label in labels)]
    (tmp_path / "a.csv").write_bytes("\r\n".join(map(" ;".join, rows)).encode(encoding))
    file = TextFile(tmp_path / "a.csv")
    assert read_rows(file) == rows
    assert file.guessed == encoding.startswith("cp")
