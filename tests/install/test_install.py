"""Install the committed project into clean environments, as a user would. Needs pip's network."""

import os
import re
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
UV = [sys.executable, "-m", "uv"]
ENV = os.environ | {"MACOSX_DEPLOYMENT_TARGET": "13.0"}
PLATFORMS = [
    "x86_64-manylinux_2_28",
    "x86_64-pc-windows-msvc",
    "aarch64-apple-darwin",
    "x86_64-apple-darwin",
]


def run(*command, cwd):
    done = subprocess.run(list(map(str, command)), cwd=cwd, capture_output=True, text=True, env=ENV)
    assert done.returncode == 0, done.stderr + done.stdout[-5000:]
    return done.stdout


def install(requirement, folder):
    run(*UV, "venv", "--python", sys.executable, "env", cwd=folder)
    python = folder / "env" / "bin" / "python"
    pins = ROOT / "requirements.txt"
    run(*UV, "pip", "install", "--python", python, "--constraint", pins, requirement, cwd=folder)
    return python


@pytest.fixture
def wheel(tmp_path):
    run("git", "clone", ROOT, "clone", cwd=tmp_path)
    run(*UV, "build", "--wheel", "--out-dir", ".", "clone", cwd=tmp_path)
    (path,) = tmp_path.glob("*.whl")
    return path


def test_the_library_passes_its_tests_at_the_lowest_versions(tmp_path):
    run("git", "clone", ROOT, "clone", cwd=tmp_path)
    run(*UV, "venv", "--python", sys.executable, "env", cwd=tmp_path)
    python, clone = tmp_path / "env" / "bin" / "python", tmp_path / "clone"
    add = [*UV, "pip", "install", "--python", python]
    lowest = "--resolution", "lowest-direct", "--only-binary", ":all:", "-r", "pyproject.toml"
    run(*add, *lowest, "--extra", "calendars", "--extra", "devices", cwd=clone)
    run(*add, "pytest", "hmmlearn", cwd=clone)
    assert "scipy==1.13" in run(*UV, "pip", "freeze", "--python", python, cwd=clone)
    # conftest.py needs Jupyter, and is what skips the tests that need a public data set.
    readers = (f"tests/data_generators/{name}" for name in ("_text", "devices", "diaries"))
    tests = "-m", "not needs", "tests/lar_core", *readers
    run(python, "-m", "pytest", "--noconftest", *tests, cwd=clone)


def dry_run(platform, version, *what, folder):
    options = "--python-platform", platform, "--python-version", version, "--only-binary", ":all:"
    run(*UV, "pip", "install", "--dry-run", "--target", folder, *options, *what, cwd=ROOT)


@pytest.mark.parametrize("version", ["3.11", "3.12", "3.13"])
@pytest.mark.parametrize("platform", PLATFORMS)
def test_every_pin_has_a_wheel(platform, version, tmp_path):
    dry_run(platform, version, "-r", "requirements.txt", folder=tmp_path)


@pytest.mark.parametrize("platform", PLATFORMS[:-1])  # numba has none for 3.14 on an Intel Mac
def test_the_library_has_wheels_for_python_3_14(platform, tmp_path):
    extras = "--extra", "calendars", "--extra", "data", "--extra", "devices"
    dry_run(platform, "3.14", "-r", "pyproject.toml", *extras, folder=tmp_path)


@pytest.mark.parametrize("source", ["wheel", "git"])
def test_the_readme_example_runs_without_jupyter(source, request, tmp_path):
    git = f"git+{ROOT.as_uri()}"
    python = install(request.getfixturevalue("wheel") if source == "wheel" else git, tmp_path)
    readme = (ROOT / "README.md").read_text(encoding="utf-8")
    example = re.search(r"```python\n(.*?)```", readme, re.DOTALL)[1]
    assert "forward elevation" in run(python, "-c", example, cwd=tmp_path)
    installed = run(*UV, "pip", "freeze", "--python", python, cwd=tmp_path)
    assert not re.search("jupyter|ipython|ipywidgets|altair|matplotlib|hmmlearn|sphinx", installed)


def test_the_wheel_holds_every_source_file_and_table(wheel):
    places = {"book/lar_book/": "lar_book/", "book/results/": "lar_book/recorded/"}
    places |= {name: name for name in ("lar_core/", "data_generators/")}
    expected = {
        target + name.removeprefix(folder)
        for folder, target in places.items()
        for name in run("git", "ls-files", folder, cwd=wheel.parent / "clone").split()
        if not name.endswith("ruff.toml")
    }
    assert "lar_core/py.typed" in expected
    assert expected - set(zipfile.ZipFile(wheel).namelist()) == set()


def test_a_downloaded_chapter_runs_from_any_folder(wheel, tmp_path):
    python = install(f"{wheel}[notebooks]", tmp_path)
    (tmp_path / "elsewhere").mkdir()
    chapter = tmp_path / "elsewhere" / "chapter.ipynb"  # one that reads a recorded table
    chapter.write_bytes((ROOT / "book" / "min_duration" / "about.ipynb").read_bytes())
    run(python.with_name("jupyter-execute"), chapter, cwd=chapter.parent)
