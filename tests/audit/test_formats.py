"""Every format, spelling and way of saving gives the same requests, or a message that names the cause."""

import gzip

import pandas as pd
import pytest

import cacheopt
from cacheopt.instances.logs.reading import read_log
from tests.audit.reference import frame
from tests.audit.samples import REQUESTS, SAMPLES, START, expected, requests_of

WAYS_TO_SAVE = {
    "plain": str.encode,
    "windows": lambda text: text.replace("\n", "\r\n").encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "gzip": lambda text: gzip.compress(text.rstrip("\n").encode()),
}


@pytest.fixture
def read(tmp_path):
    def read(text, **options):
        (tmp_path / "log").write_bytes(text if isinstance(text, bytes) else text.encode())
        return read_log(tmp_path / "log", **options)

    return read


@pytest.mark.parametrize("way", WAYS_TO_SAVE)
@pytest.mark.parametrize("name", SAMPLES)
def test_every_format_gives_the_same_requests(name, way, read):
    assert requests_of(read(WAYS_TO_SAVE[way](SAMPLES[name]))) == expected(name)


@pytest.mark.parametrize("name", SAMPLES)
def test_a_long_file_is_read_in_blocks_like_a_short_one(name, read, monkeypatch):
    text = "\n".join([SAMPLES[name]] * 8) if name != "spreadsheet" else SAMPLES["csv"] * 8
    whole = read(text)
    monkeypatch.setattr("cacheopt.instances.logs.blocks.BLOCK", 250)
    in_blocks = read(gzip.compress(text.encode()))
    assert len(whole.seconds) == 24
    assert (requests_of(in_blocks), in_blocks.skipped) == (requests_of(whole), whole.skipped)


@pytest.mark.parametrize(
    "time",
    [
        *["1705140000", "1705140000000", "1.70514e9", "20240113100000", "2024-01-13 10:00"],
        *["2024-01-13T11:00:00+01:00", "2024-01-13 10:00:00 UTC", "2024/01/13 10:00:00", "13/01/2024 10:00"],
        *["1/13/2024 10:00 AM", "13/Jan/2024:05:00:00 -0500", "Sat, 13 Jan 2024 10:00:00 GMT"],
        *["Sat Jan 13 02:00:00 PST 2024", "January 13, 2024 at 10:00 am", "20240113T100000Z"],
    ],
)
def test_a_time_in_any_usual_spelling(time, read):
    assert read(f'time,key\n"{time}",a\n').seconds.tolist() == [START]


def test_day_and_month_are_never_guessed(read):
    text = "time\n01/02/2024 10:00\n"
    with pytest.raises(cacheopt.InputError, match=r"line 2: '01/02/2024 10:00' is ambiguous.*--date-order"):
        read(text)
    assert read(text, date_order="month-first").seconds[0] == START - 11 * 86400
    assert read(text + "13/01/2024 10:00\n").seconds.tolist() == [START + 19 * 86400, START]
    with pytest.raises(cacheopt.InputError, match=r"line 3.*day first.*line 4.*month"):
        read(text + "13/01/2024 10:00\n01/13/2024 10:00\n")


def test_numbers_that_may_be_in_another_unit_come_with_a_notice(read, caplog):
    text = "time,key,size\n45304.5,a,1.5\n45305.75,a,1.5\n"
    read(text)
    assert "--time-unit d" in caplog.text and "1.5 were read as bytes" in caplog.text
    first, second = read(text, time_unit="d").seconds
    assert second - first == pytest.approx(30 * 3600)


def test_rows_left_out_are_counted_by_reason_with_their_first_line(read):
    skipped = read(SAMPLES["common"] * 10 + "\n# a comment\nhalf a line").skipped
    found = {reason: (rows, first.line) for reason, (rows, first) in skipped.items()}
    assert found == {"unreadable": (1, 53), "method": (10, 2), "status": (10, 5)}


@pytest.mark.parametrize("bad", ["soon,a,x,1", "#REF!,a,x,1", "1,,x,1", "1,a,x,-1", "1,a,x,1,1", '1,"a,x,1'])
def test_more_than_one_unreadable_line_in_twenty_is_an_error(bad, read):
    head, good = "time,node,object,size\n", "1,a,x,1\n"
    assert read(f"{head}{bad}\n{good * 19}").skipped["unreadable"].rows == 1
    with pytest.raises(cacheopt.InputError, match=r"line 2: cannot read .* 1 of 19 rows"):
        read(f"{head}{bad}\n{good * 18}")


def test_names_stay_as_they_were_written(read):
    log = read("time,node,object\n1,NA,007\n2,NA,7\n3,null,7.0\n")
    assert (log.node_names, log.object_names) == (["NA", "null"], ["007", "7", "7.0"])


def test_only_the_time_is_required(read):
    log = read("time\n5\n7\n")
    assert (log.node_names, log.gigabytes.tolist(), log.has_sizes) == (["cache"], [1], False)


def test_any_column_can_be_named(read):
    text = SAMPLES["csv"].replace("time,node,object,size", "when,issue_region,region,size")
    columns = {"time": "when", "node": "Issue Region", "object": "region"}
    assert requests_of(read(text, columns=columns)) == REQUESTS
    with pytest.raises(cacheopt.InputError, match="Did you mean 'issue_region'"):
        read(text, columns=columns | {"node": "isue_region"})
    with pytest.raises(cacheopt.InputError, match="Did you mean 'when'"):
        read(text, columns=columns | {"time": "wen"})


@pytest.mark.parametrize("name", ["common", "combined", "squid"])
def test_clients_are_placed_by_the_most_specific_rule(name, read, tmp_path):
    rules = {
        "192.0.0.0/8": "far",
        "192.0.2.0/28": "fra",
        ".jp": "far",
        "example.jp": "nrt",
        "2001:db8::1": "nrt",
    }
    (tmp_path / "clients.csv").write_text("".join(f"{rule},{node}\n" for rule, node in rules.items()))
    for clients in (rules, tmp_path / "clients.csv"):
        assert requests_of(read(SAMPLES[name], clients=clients)) == REQUESTS
    assert read(SAMPLES[name], clients={"192.0.2.0/24": "fra"}).skipped["client"].rows == 1


def test_several_files_in_any_order_and_format(tmp_path):
    heading, *rows = SAMPLES["csv"].splitlines(keepends=True)
    (tmp_path / "a.gz").write_bytes(gzip.compress((heading + rows[2] + rows[0]).encode()))
    (tmp_path / "b").write_text(SAMPLES["json-lines"].splitlines()[1])
    (tmp_path / "c").write_text("".join(SAMPLES["cloudfront"].splitlines(keepends=True)[:2]))
    (tmp_path / "rotated").touch()
    for source in (tmp_path, str(tmp_path / "*"), [tmp_path / "b", tmp_path / "a.gz", tmp_path / "b"]):
        assert requests_of(read_log(source)) == REQUESTS


def _dated(log):
    return pd.to_datetime(log["time"], unit="s")


FRAMES = {
    "plain": lambda log: log,
    "nullable": lambda log: log.convert_dtypes(),
    "objects": lambda log: log.astype(object),
    "text": lambda log: log.astype(str),
    "categories": lambda log: log.astype("category"),
    "dates": lambda log: log.assign(time=_dated(log)),
    "zoned": lambda log: log.assign(time=_dated(log).dt.tz_localize("UTC").dt.tz_convert("Asia/Tokyo")),
    "index": lambda log: log.set_index(_dated(log).rename(None)).drop(columns="time"),
    "levels": lambda log: log.set_index(["node", "time"]),
    "repeated index": lambda log: log.set_axis([0, 0, 0]).rename(columns=str.upper),
}


@pytest.mark.parametrize("kind", FRAMES)
def test_a_data_frame_of_any_types_is_read_and_left_alone(kind):
    log = FRAMES[kind](frame([(START + time, *rest) for time, *rest in REQUESTS]))
    before = log.copy()
    assert requests_of(read_log(log)) == REQUESTS
    pd.testing.assert_frame_equal(log, before)


def test_a_data_frame_with_lists_in_its_cells_is_refused():
    with pytest.raises(cacheopt.InputError, match="object column is a list"):
        read_log(pd.DataFrame({"time": [1], "key": [["a", "b"]]}))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("who,what\na,b\n", "--column time=HEADING"),
        ('[\n {"time": 1},\n {"time": 2}\n]', "not JSON Lines"),
        ('[{"time": 1}]', "not JSON Lines"),
        ("17\n#Fields:\nx y\n", "no known log format"),
        ("time,node,node\n1,a,b\n", "two columns"),
        (gzip.compress(b"time\n1\n" * 99)[:-9], "unfinished gzip"),
    ],
)
def test_a_refusal_names_the_cause(text, message, read):
    with pytest.raises(cacheopt.InputError, match=message):
        read(text)


def test_a_line_of_spaces_does_not_stall_the_pattern(read):
    line = '192.0.2.1 - - [13/Jan/2024:10:00:00 +0000] "GET' + " " * 100_000 + "/a" + " " * 100_000
    assert read(SAMPLES["common"] * 10 + line).skipped["unreadable"].rows == 1


@pytest.mark.parametrize(
    ("row", "notice"),
    [
        (f"{30 * START},fra,a", "latest time, 51154200000"),
        ("0,fra,a", "earliest time, 0"),
        (f"{START},FRA,a", "'fra' and 'FRA' were read as two nodes"),
        (f"{START + 600},nrt,a", ""),
    ],
)
def test_a_row_that_distorts_the_audit_gets_a_notice(row, notice, read, caplog):
    read("time,node,object\n" + "".join(f"{START + second},fra,a\n" for second in range(30)) + row)
    assert notice in caplog.text and len(caplog.records) == bool(notice)
