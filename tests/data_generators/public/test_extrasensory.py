import gzip

import pytest

from data_generators import load_extrasensory
from data_generators.public.extrasensory import PEOPLE


@pytest.fixture
def published(folder, zipped, extrasensory_files):
    (folder / "ExtraSensory.per_uuid_features_labels.zip").write_bytes(zipped(extrasensory_files))


def test_default_is_five_people_and_their_long_days(published):
    minutes = load_extrasensory()
    assert minutes.groupby(["person", "day"]).size().to_dict() == {
        (person, "2015-10-05"): 360 for person in PEOPLE
    }
    assert list(minutes.columns[:5]) == ["person", "day", "time", "activity", "f0"]
    assert str(minutes["time"][0]) == "2015-10-05 00:00:00-07:00"


def test_first_matching_activity_wins_and_missing_values_stay(published):
    minutes = load_extrasensory()[:4]
    assert minutes["activity"].tolist() == ["sleep", "eating", "commuting", "not tagged"]
    assert minutes["f0"].isna().tolist() == [False, True, False, False]


def test_choice_of_people_and_days(published):
    minutes = load_extrasensory(people=["00000000"], min_rows=2)
    assert minutes["day"].value_counts().to_dict() == {"2015-10-04": 2, "2015-10-05": 360}
    assert load_extrasensory(min_rows=361).empty
    for people in (["FFFFFFFF"], []):
        with pytest.raises(ValueError, match="among those present"):
            load_extrasensory(people=people)


def test_uncompressed_files(folder, write, extrasensory_files):
    files = {name[:-3]: gzip.decompress(content) for name, content in extrasensory_files.items()}
    write(folder / "extrasensory", files)
    assert len(load_extrasensory()) == 5 * 360


@pytest.mark.parametrize("unpack", [bytes, gzip.decompress])
def test_truncated_file(folder, write, extrasensory_files, unpack):
    files = {name: unpack(content)[:-30] for name, content in extrasensory_files.items()}
    write(folder / "extrasensory", files)
    with pytest.raises(ValueError, match="damaged.*40E170A7.* cannot be read"):
        load_extrasensory()


@pytest.mark.needs("extrasensory")
def test_real_days():
    minutes = load_extrasensory()
    days = minutes.groupby(["person", "day"])
    assert (days.ngroups, minutes.shape) == (29, (22_159, 50))
    assert minutes["activity"].nunique() == 8
    assert minutes.isna().any(axis=1).sum() == 10
    steps = days["time"].diff().dt.total_seconds()
    assert (steps.min(), steps.median(), (steps > 300).sum()) == (5, 60, 49)
