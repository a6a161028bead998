"""Downloads are tested against a loopback server only."""

import hashlib
import threading
from dataclasses import replace
from functools import partial
from http.server import BaseHTTPRequestHandler, HTTPServer
from urllib.parse import urlsplit

import pytest
import requests
from tqdm import tqdm

from data_generators import DATA_SETS, download, is_available, load_actrectut
from data_generators.public.sources import open_data_set


class Publisher(BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.asked.append(self.path)
        if self.path not in self.server.files:
            return self.send_error(404)
        content = self.server.files[self.path]
        self.send_response(200)
        self.send_header("Content-Length", str(len(content)))
        self.end_headers()
        self.wfile.write(content[: self.server.hang_up_after])

    def log_message(self, *args):
        pass


@pytest.fixture(autouse=True)
def server(monkeypatch):
    """Every address is replaced, and a request to anywhere else fails before it is sent."""
    server = HTTPServer(("127.0.0.1", 0), Publisher)
    server.files, server.asked, server.hang_up_after = {}, [], None
    base = f"http://127.0.0.1:{server.server_port}"
    for name, source in DATA_SETS.items():
        urls = tuple(base + urlsplit(url).path for url in source.urls)
        monkeypatch.setitem(DATA_SETS, name, replace(source, urls=urls))
    send = requests.Session.send

    def send_to_loopback(session, request, **options):
        assert request.url.startswith(f"{base}/")
        return send(session, request, **options | {"proxies": {}})

    monkeypatch.setattr(requests.Session, "send", send_to_loopback)
    thread = threading.Thread(target=server.serve_forever, args=(0.01,))
    thread.start()
    yield server
    server.shutdown()
    thread.join()
    server.server_close()


def address(name, index=0):
    return urlsplit(DATA_SETS[name].urls[index]).path


@pytest.fixture
def published(
    server,
    folder,
    monkeypatch,
    zipped,
    hapt_files,
    extrasensory_files,
    utd_files,
    actrectut_files,
    mmash_files,
    tug_files,
):
    server.files = {
        address("hapt"): zipped({"HAPT Data Set.zip": zipped(hapt_files)}),
        address("extrasensory"): zipped(extrasensory_files),
        address("mmash"): zipped(mmash_files),
        address("tug"): zipped(tug_files, "sp-sw-har-dataset-1408d85/"),
        address("utd-mhad"): zipped(utd_files),
    } | {address("actrectut", i): file for i, file in enumerate(actrectut_files.values())}
    for name, source in DATA_SETS.items():
        if source.sha256:
            digest = hashlib.sha256(server.files[address(name)]).hexdigest()
            monkeypatch.setitem(DATA_SETS, name, replace(source, sha256=digest))
    counts = {
        "hapt": {"recordings": 1, "samples": 6, "unlabelled samples": 2},
        "extrasensory": {"people": 5, "days": 5},
        "mmash": {"seconds": 110},
        "utd-mhad": {"trials": 3},
        "actrectut": {"samples": 6},
        "tug": {"people": 2, "tests": 3},
    }
    monkeypatch.setattr(download, "EXPECTED", counts)
    return server.files


def test_downloads_everything_once(published, server, folder, capsys, monkeypatch):
    # The test run turns progress bars off.
    monkeypatch.setattr("pooch.downloaders.tqdm", partial(tqdm, disable=False))
    assert download.main([]) == 0
    names = ["actrectut", "extrasensory.zip", "hapt.zip", "mmash.zip", "tug.zip", "utd-mhad.zip"]
    assert sorted(path.name for path in folder.iterdir()) == names
    assert load_actrectut()[1].data[0, 0] == 2
    out, err = capsys.readouterr()
    assert out.index("Reyes-Ortiz") < out.index("forbids commercial use") < out.index("From http")
    assert "100%" in err
    assert download.main([]) == 0
    assert len(server.asked) == 7


def test_writes_to_the_cache_without_lar_data(published, folder, monkeypatch):
    monkeypatch.delenv("LAR_DATA")
    assert download.main(["hapt"]) == 0
    assert [path.name for path in folder.with_name("cache").iterdir()] == ["hapt.zip"]


@pytest.mark.parametrize("name", DATA_SETS)
@pytest.mark.parametrize("fault", ["not found", "error page", "truncated"])
def test_one_failure_leaves_nothing_and_spares_the_rest(published, folder, capsys, name, fault):
    last = address(name, -1)
    content = published.pop(last)
    if fault != "not found":
        half = content[: len(content) // 2]
        published[last] = half if fault == "truncated" else b"<html>Sorry</html>" * 20
    assert download.main([]) == 1
    assert [other for other in DATA_SETS if not is_available(other)] == [name]
    assert len(list(folder.iterdir())) == len(DATA_SETS) - 1
    assert f"Not ready: {name}." in capsys.readouterr().err


def test_dropped_connection(published, server, folder):
    server.hang_up_after = 100
    assert download.main(["hapt"]) == 1
    assert not list(folder.iterdir())


def test_valid_archive_that_lacks_a_trial(published, folder, zipped, utd_files, capsys):
    del utd_files["Inertial/a2_s3_t4_inertial.mat"]
    published[address("utd-mhad")] = zipped(utd_files)
    assert download.main(["utd-mhad", "--contents-only"]) == 1
    assert "2 trials, not 3" in capsys.readouterr().err
    assert not list(folder.iterdir())


def test_ctrl_c_stops_and_keeps_nothing(published, server, folder, monkeypatch):
    def interrupted(response, chunk_size):
        yield b"PK"
        raise KeyboardInterrupt

    monkeypatch.setattr(requests.Response, "iter_content", interrupted)
    assert download.main([]) == 130
    assert len(server.asked) == 1
    assert not list(folder.iterdir())


def test_damaged_copy_is_reported_and_left_alone(published, server, folder, capsys):
    (folder / "hapt.zip").write_bytes(b"mine")
    assert download.main(["hapt"]) == 1
    assert "Delete it" in capsys.readouterr().err
    assert ((folder / "hapt.zip").read_bytes(), server.asked) == (b"mine", [])


def test_unknown_name_downloads_nothing(published, server):
    with pytest.raises(SystemExit, match="2"):
        download.main(["hapt", "har"])
    assert not server.asked


def test_without_pooch(published, monkeypatch, capsys):
    monkeypatch.setattr(download, "find_spec", lambda name: None)
    assert download.main([]) == 1
    assert "`data` extra" in capsys.readouterr().err


@pytest.mark.parametrize("name", [pytest.param(n, marks=pytest.mark.needs(n)) for n in DATA_SETS])
def test_expected_counts_are_those_of_the_real_files(name):
    with open_data_set(name) as archive:
        assert download._count(name, archive) == download.EXPECTED[name]


def test_another_checksum_is_refused_unless_the_user_asks(published, folder, capsys):
    published[address("utd-mhad")] += b"\0"  # the contents are still right
    assert download.main(["utd-mhad"]) == 1
    assert "SHA-256" in capsys.readouterr().err and not is_available("utd-mhad")
    assert download.main(["utd-mhad", "--contents-only"]) == 0
    assert "SHA-256" in capsys.readouterr().err and is_available("utd-mhad")
