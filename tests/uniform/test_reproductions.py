import pytest

from cacheopt.analysis.reproductions.uniform import ERRATA, STUDIES
from cacheopt.budget import Budget


def test_table_one_fits_nodes_that_all_start_empty():
    findings = STUDIES["uniform-table"].run(50, 0, Budget())
    assert findings.agrees
    assert [len(table.rows) for table in findings.tables] == [15, 15]
    assert dict(findings.curves.points["mean"])[50] == pytest.approx(4 / 3, abs=0.015)


@pytest.mark.parametrize("erratum", ERRATA, ids=lambda erratum: erratum.place)
def test_each_error_shows_on_its_example(erratum):
    appears, figures = erratum.show()
    assert appears, figures
