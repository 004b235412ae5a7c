import pytest
from binpacking_orlib import OrLibrary

from cutprice.io import Source


@pytest.mark.parametrize(
    ("name", "items"), [("binpack1", 120), ("binpack2", 250), ("binpack5", 60)]
)
def test_the_example_reads_each_public_file(benchmarks, name, items):
    source = Source.open(benchmarks / "binpacking" / f"{name}.txt")
    assert OrLibrary().detect(source)
    assert [len(OrLibrary(instance=k).read(source).sizes) for k in (1, 20)] == [items, items]
