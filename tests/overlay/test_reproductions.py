import pytest

import cacheopt
from cacheopt.analysis.reproductions import overlay, overlay_pseudo_code
from cacheopt.budget import Budget
from tests.support import seeds, thorough_only


@pytest.mark.parametrize("erratum", overlay.ERRATA, ids=lambda erratum: erratum.example)
def test_each_error_shows_on_its_example(erratum):
    appears, figures = erratum.show()
    assert appears, figures


@pytest.mark.parametrize(("name", "delivery"), [("xmdt", "multicast"), ("hdt", "hybrid")])
def test_the_printed_code_is_optimal_once_mended(name, delivery):
    for seed in seeds(12, 200):
        instance = cacheopt.generate("overlay", "small", 10, seed, shape="tree", delivery=delivery)
        assert getattr(overlay_pseudo_code, name)(instance) == pytest.approx(cacheopt.solve(instance).cost)


@thorough_only
def test_table_one_agrees_with_the_paper():
    findings = overlay.table_one(1, 0, Budget())
    assert findings.agrees
    assert [len(table.rows) for table in findings.tables] == [16, 14]
    assert all(1 <= row[-1] < 1.3 for table in findings.tables for row in table.rows)
