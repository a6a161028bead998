import re
from pathlib import Path

import pytest

import data_generators
import lar_core
from lar_core._old_addresses import READERS

REFERENCE = Path(__file__).parents[1] / "book" / "reference"


@pytest.mark.parametrize("package", [lar_core, data_generators], ids=lambda p: p.__name__)
def test_every_public_name_exists_is_in_the_table_and_is_described(package):
    name = package.__name__
    first = (REFERENCE / f"{name}.md").read_text(encoding="utf-8")
    pages = first + "".join(path.read_text(encoding="utf-8") for path in REFERENCE.glob("api/*.md"))
    described = set(re.findall(rf":: {name}\.(\w+)", pages))
    own = set(package.__all__) - set(READERS if package is lar_core else ())
    assert described == {each for each in own if callable(getattr(package, each))}
    assert described == set(re.findall(rf"~{name}\.(\w+)", first))
    assert [each for each in own - described if f"`{each}`" not in pages] == []
