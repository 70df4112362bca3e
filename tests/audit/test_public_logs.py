"""Real logs and traces, against parsers of a few lines each."""

from datetime import UTC, datetime

import pytest

import cacheopt
from tests.audit.reference import STAR, star_cost
from tests.support import public_data


def wanted(method, status):
    return method == "GET" and status in ("200", "206", "304")


def common(lines):
    for line in lines:
        before, _, rest = line.partition('] "')
        request, _, after = rest.partition('" ')
        method, _, url = request.rsplit(" HTTP/", 1)[0].partition(" ")
        status, size = after.split()[:2]
        if wanted(method, status):
            time = datetime.strptime(before.partition("[")[2], "%d/%b/%Y:%H:%M:%S %z").timestamp()
            yield time, "", url.partition("?")[0].strip(), int(size.replace("-", "0"))


def cloudfront(lines):
    for line in lines[2:]:
        date, time, edge, size, _, method, _, stem, status, *_ = line.split("\t")
        if wanted(method, status):
            yield (
                datetime.fromisoformat(f"{date} {time}").replace(tzinfo=UTC).timestamp(),
                edge,
                stem,
                int(size),
            )


def squid(lines):
    for time, _, _, code, size, method, url, *_ in map(str.split, lines):
        if wanted(method, code.partition("/")[2]):
            yield float(time), "", url.partition("?")[0], int(size)


def trace(lines):
    return ((int(time), "", name, int(size)) for time, name, size, *_ in map(str.split, lines))


def disk(lines):
    cells = (line.split(",") for line in lines[1:])
    return ((int(time), "", block, int(size)) for _, time, _, size, block in cells)


PARSERS = {
    "access-logs/apache-combined.lines-1-3000.log": common,
    "access-logs/nasa-common.log": common,
    "access-logs/cloudfront-2018.log": cloudfront,
    "access-logs/cloudfront-2021-a.log": cloudfront,
    "access-logs/squid.log": squid,
    "cache-traces/wiki-10000.tr": trace,
    "cache-traces/wikimedia-text-train.lines-1-20001.tsv": lambda lines: trace(lines[1:]),
    "cache-traces/cloudphysics.lines-1-10001.csv": disk,
    "cache-traces/cloudphysics.lines-1-10000.txt": lambda ids: ((at, "", x, 1e9) for at, x in enumerate(ids)),
}


@pytest.mark.parametrize("name", PARSERS)
def test_a_public_log_costs_the_sum_over_its_gaps(name):
    """Storage is made dear, so that in these short logs some gaps are worth a fetch and some are not."""
    path, prices = public_data(name), STAR | {"storage_price": 100}
    rows = list(PARSERS[name](path.read_text("latin-1").splitlines()))
    answer = cacheopt.audit(path, ttl=60, **prices)
    assert (answer.requests, answer.objects) == (len(rows), len({row[2] for row in rows}))
    assert "unreadable" not in answer.skipped
    assert answer.optimum.cost == pytest.approx(star_cost(rows, **prices), rel=1e-9)
    assert answer.policy("ttl").cost == pytest.approx(star_cost(rows, **prices, ttl=60), rel=1e-9)
