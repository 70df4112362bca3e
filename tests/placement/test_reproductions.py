import pytest

from cacheopt.analysis.reproductions.placement import ERRATA


@pytest.mark.parametrize(
    ("erratum", "figures"), list(zip(ERRATA, ["9 against 3", "0 against 3", "0 against 5"], strict=True))
)
def test_each_error_shows_on_its_example(erratum, figures):
    appears, shown = erratum.show()
    assert appears and figures in shown
