import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

import cacheopt
from tests.support import THOROUGH, command, public_data, published_optima

# One problem in four layouts. Either site alone costs 20 or 23; capacities force both open, for 25.
ORLIB = " 2 3\n 5 10.\n 5 9.\n 2\n 1 6.0\n 3\n 2\n 5\n 4\n 7 3\n"
SAMPLES = {
    "orlib-uncap": (ORLIB.replace(" 5 10.", " capacity 10."), 20),
    "orlib-cap": (ORLIB, 25),
    "holmberg": ("2 3\r\n5 10\r\n5 9\r\n2 3 4\r\n1 2 7\r\n6 5 3\r\n\0\0\0 4 4\0", 25),
    "ufllib": ("FILE: two\n2 3 0\n1 10 1 2 7\n2 9 6 5 3\n", 20),
}


def converted(text, format, folder, **options):
    (folder / "sites").write_bytes(text.encode())
    return cacheopt.convert(folder / "sites", format, **options)


@pytest.mark.parametrize("format", SAMPLES)
def test_each_layout_is_read(format, tmp_path):
    text, best = SAMPLES[format]
    assert cacheopt.solve(converted(text, format, tmp_path)).cost == best


def test_an_open_capacity_must_be_given(tmp_path):
    with pytest.raises(cacheopt.InputError, match=r"line 2.*capacity=NUMBER"):
        converted(SAMPLES["orlib-uncap"][0], "orlib-cap", tmp_path)
    words = ["--from", "orlib-cap", "--param", "capacity=5", "-o", tmp_path / "sites.json"]
    assert command("convert", tmp_path / "sites", *words).exit_code == 0
    assert cacheopt.solve(tmp_path / "sites.json").cost == 25


@pytest.mark.parametrize(
    ("text", "format", "message"),
    [
        (ORLIB[:-3], "orlib-cap", "ends before a cost of customer 3"),
        (ORLIB + "8", "orlib-cap", "line 11: '8' comes after"),
        (ORLIB.replace("6.0", "-6"), "orlib-cap", "line 5.*at least 0"),
        (ORLIB, "ufllib", "--from"),
        ("99999999999 99999999999 1", "holmberg", "ends before"),
    ],
)
def test_a_flaw_is_located(text, format, message, tmp_path):
    with pytest.raises(cacheopt.InputError, match=message):
        converted(text, format, tmp_path)


@settings(
    max_examples=60, derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
@given(
    st.sampled_from(list(SAMPLES)),
    st.integers(0, 50),
    st.integers(0, 4),
    st.sampled_from(["", "nan", "1e999", "1e99", "-", "0", "\0", "9" * 400, "1,5", "²"])
    | st.text(" \n\r.e19x", max_size=3),
)
def test_a_damaged_file_gives_an_instance_or_an_input_error(tmp_path, format, at, length, patch):
    text = SAMPLES[format][0]
    try:
        instance = converted(text[:at] + patch + text[at + length :], format, tmp_path)
    except cacheopt.InputError:
        return
    assert instance.problem == "placement"


@pytest.mark.parametrize(
    ("folder", "format", "quick"),
    [
        ("orlib-uncap", "orlib-uncap", ["cap71.txt", "cap131.txt"]),
        ("kratica-m", "orlib-uncap", []),
        ("bilde-krarup", "ufllib", ["D1.1"]),
        ("holmberg", "holmberg", ["p2"]),
    ],
)
def test_published_optima_are_reached(folder, format, quick):
    for path, best in published_optima(folder).items():
        if path.name in quick or (THOROUGH and (folder != "holmberg" or path.name == "p47")):
            result = cacheopt.solve(cacheopt.convert(path, format))
            assert (result.status, result.cost) == ("optimal", pytest.approx(best, abs=1e-3)), path


def test_whole_demands_cost_more_than_the_published_split_ones():
    def solved(name):
        return cacheopt.solve(cacheopt.convert(public_data(f"orlib-cap/{name}.txt"), "orlib-cap"))

    assert solved("cap63").cost == pytest.approx(1014099.6125)
    assert "must go whole" in solved("cap41").reason
