import pandas as pd
import pytest

from data_generators import load_mmash


def test_seconds_are_labelled_by_the_shortest_usable_entry(folder, write, mmash_files):
    write(folder / "MMASH", mmash_files)
    seconds = load_mmash(people=[8])
    assert seconds["activity"].tolist() == ["unknown", "still", "eating", "still", "sleep"]
    assert seconds["time"].iloc[-1] == pd.Timedelta("24h30min")
    assert seconds["axis_2"].tolist() == [2] * 5


def test_damage_and_strangers_are_refused(folder, write, mmash_files):
    name = "DataPaper/user_1/Actigraph.csv"
    write(folder / "MMASH", mmash_files | {name: mmash_files[name][:-20]})
    with pytest.raises(ValueError, match="user_1/Actigraph.csv cannot be read"):
        load_mmash()
    with pytest.raises(ValueError, match="1 to 22"):
        load_mmash(people=[23])


@pytest.mark.needs("mmash")
def test_the_real_nights_are_calm():
    pulse = load_mmash(people=[3, 8]).groupby("activity")["heart_rate"].mean()
    assert (pulse.idxmin(), pulse.idxmax()) == ("sleep", "exercise")
