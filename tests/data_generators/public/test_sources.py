import sys

import pytest

import data_generators
from data_generators import DATA_SETS, MissingDataError, is_available, load_hapt

UCI = "smartphone+based+recognition+of+human+activities+and+postural+transitions"


@pytest.mark.parametrize("name", DATA_SETS)
def test_missing_set_says_where_it_looked_and_what_to_run(folder, name):
    (folder / name).mkdir()  # an empty folder is no data set
    assert not is_available(name)
    with pytest.raises(MissingDataError, match="make data") as error:
        getattr(data_generators, f"load_{name.replace('-', '_')}")()
    assert f"{folder} and {folder.with_name('cache')}" in str(error.value)


def test_unknown_name():
    with pytest.raises(ValueError, match="choose from hapt"):
        is_available("HAR")


def test_cache_is_tried_after_lar_data(folder, write, hapt_files):
    write(folder.with_name("cache") / "hapt", hapt_files)
    assert load_hapt()[0].labels[1] == "standing"
    write(folder / "hapt", hapt_files | {"RawData/labels.txt": b"1 7 1 1 6\n"})
    assert load_hapt()[0].labels[1] == "walking"


def test_without_pooch(folder, write, hapt_files, monkeypatch):
    monkeypatch.setitem(sys.modules, "pooch", None)
    monkeypatch.delenv("LAR_CACHE")
    with pytest.raises(MissingDataError, match="`data` extra"):
        load_hapt()
    write(folder / "hapt", hapt_files)
    assert len(load_hapt()) == 1


@pytest.mark.parametrize("name", ["hapt", UCI, "HAPT Data Set"])
@pytest.mark.parametrize("top", ["", "HAPT Data Set/"])
@pytest.mark.parametrize("nested", [False, True])
@pytest.mark.parametrize("unpacked", [False, True])
def test_layouts(folder, write, zipped, hapt_files, name, top, nested, unpacked):
    litter = {"__MACOSX/RawData/labels.txt": b"\0", "RawData/._labels.txt": b"\0"}
    files = {top + path: content for path, content in (hapt_files | litter).items()}
    if nested:
        files = {"inner.zip": zipped(files), "._inner.zip": b"\0", "README": b""}
    if unpacked:
        write(folder / name, files)
    else:
        write(folder, {f"{name}.zip": zipped(files)})
    assert is_available("hapt")
    assert load_hapt()[0].acc[:, 0].tolist() == [0, 1, 2, 3, 4, 5]


@pytest.mark.parametrize(
    ("damage", "cause"),
    [
        (lambda content: content[:-40], "not a complete zip"),
        (lambda content: b"", "not a complete zip"),
        (lambda content: content.replace(b"3 0.5", b"9 0.5"), "acc_exp01_user07.txt .*CRC"),
        (lambda content: content.replace(b".txt", b".doc"), "none of the expected files"),
    ],
)
def test_damaged_archive(folder, zipped, hapt_files, damage, cause):
    (folder / "hapt.zip").write_bytes(damage(zipped(hapt_files)))
    with pytest.raises(ValueError, match=f"hapt.zip is damaged.*{cause}.*make data"):
        load_hapt()
