import json

import pandas as pd

from data_generators import read_diary
from lar_book import figures, show
from lar_book.charts import clock
from lar_book.site import figure_html
from lar_book.specs import SITE_MIME


def test_a_night_is_drawn_on_both_its_days():
    start, end = pd.to_datetime(["2024-05-13 23:00", "2024-05-14 06:30"]).tz_localize("CET")
    night = pd.DataFrame({"start": [start], "end": [end], "activity": ["sleep"]})
    assert clock.days({"diary": night}).data.to_numpy().tolist() == [
        ["13 May, diary", 23, 24, "sleep"],
        ["14 May, diary", 0, 6.5, "sleep"],
    ]


def test_a_label_from_a_diary_reaches_the_page_as_text(tmp_path, monkeypatch):
    (tmp_path / "diary.csv").write_text("start,end,activity\n2024-05-13 9:00,9:30,</script>\n")
    shown = []
    monkeypatch.setenv("LAR_BOOK_MODE", "site")
    monkeypatch.setattr(figures, "display", lambda bundle, raw: shown.append(bundle))
    show(clock.days({"diary": read_diary(tmp_path / "diary.csv")}), "A day.", data="toy")
    payload, _ = figure_html(shown[0][SITE_MIME]).split("</script>")
    assert ["</script>"] in json.loads(payload.split(">", 2)[2])["pool"]
