"""Whatever happens to a file, it gives a sound audit or an InputError."""

import contextlib
import json
import random
import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import cacheopt
from cacheopt.analysis.audit.durations import seconds_in
from tests.audit.reference import STAR
from tests.audit.samples import SAMPLES
from tests.support import THOROUGH, seeds

TEXTS = SAMPLES | {
    "spaces": 'time node object\n1 a "b c"\n2 a\t"d"\n',
    "ids": "17\n18\n17\n",
    "clients": "client,node\n192.0.2.0/24,fra\n.example.jp,nrt\n",
    "storage_prices": "node,storage_price\ncache,0.02\nnrt,0.025\n",
}
TOKENS = [
    *"[]{}\"',;:/|#?-+.\n\r\t\0\x0c\x1a\x85 é²٣\ufeff",
    *["", "nan", "inf", "-1", "0", "1e999", "1e99", "1e-320", "9" * 30, "9" * 5000, "null", "true", "True"],
    *[
        "[]",
        '""',
        "1,5",
        "time",
        "date",
        "node",
        "#Fields:",
        "#Fields: time\n",
        "\\ud800",
        "0001-01-01",
        "99",
    ],
]
EDITS = st.lists(
    st.tuples(st.integers(0, 400), st.sampled_from([0, 1, 1, 1, 8, 400]), st.sampled_from(TOKENS)),
    min_size=1,
    max_size=4,
)


@pytest.mark.parametrize("name", TEXTS)
@settings(derandomize=True, database=None, deadline=None, max_examples=200 if THOROUGH else 6)
@given(edits=EDITS)
def test_a_damaged_file_gives_an_audit_or_an_input_error(name, tmp_path_factory, edits):
    pieces = re.findall(r"\w+|\W", TEXTS[name])
    for at, length, token in edits:
        start = at % (len(pieces) + 1)
        pieces[start : start + length] = [token]
    path, log = (tmp_path_factory.getbasetemp() / file for file in ("damaged", "whole"))
    path.write_text("".join(pieces), encoding="utf-8")
    log.write_text(SAMPLES["common"])
    files = {"log": log, name: path} if name in ("clients", "storage_prices") else {"log": path}
    try:
        answer = cacheopt.audit(**files, **STAR)
    except cacheopt.InputError:
        return
    json.dumps(answer.to_dict(), allow_nan=False)
    assert answer.optimum.status == "optimal" and str(answer)
    assert all(0 <= answer.optimum.cost <= policy.cost * (1 + 1e-9) for policy in answer.policies)


def test_any_text_gives_a_duration_or_an_input_error():
    rng, pieces = random.Random(1), TOKENS + ["1", "2.5", ".", "d", "h", "ms", "mo", "weeks", "e", "inf"] * 6
    for _ in seeds(300, 50_000):
        with contextlib.suppress(cacheopt.InputError):
            assert seconds_in("ttl", "".join(rng.choices(pieces, k=rng.randint(1, 4)))) >= 0
