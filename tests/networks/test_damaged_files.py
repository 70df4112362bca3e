"""Whatever happens to a file, it gives a sound network or an InputError."""

import random
import re

import pytest

import cacheopt
from cacheopt.instances.networks import read_network
from tests.networks.samples import NUMBERED, SAMPLES
from tests.support import seeds

TEXTS = SAMPLES | NUMBERED | {"requests": "time,node\n1,a\n20,c\n"}
TOKENS = [
    *"[]{}()<>\"',;#&-.\n\t\0 é²",
    *["", "nan", "-1", "1e999", "1e99", "9" * 5000, "null", "true", "[]", "{}", "[1, 2]", '""', "&#0;"],
    *["&#xD800;", "node", "edge", "graph", "Latitude", "Longitude", "x", "cost", "hops", "1,5"],
]


def damaged(text, rng):
    pieces = re.findall(r'"\w*"|[\w.]+|\W', text)
    for _ in range(rng.randint(1, 3)):
        at = rng.randrange(len(pieces) + 1)
        end = at + rng.choice([0, 1, 1, 1, 8, len(pieces)])
        pieces[at:end] = rng.choice([[rng.choice(TOKENS)], [], pieces[at:end] * 2, pieces[at - 9 : at - 8]])
    return "".join(pieces)


@pytest.mark.parametrize("name", TEXTS)
def test_a_damaged_file_gives_a_network_or_an_input_error(name, tmp_path):
    rng, path, links = random.Random(name), tmp_path / "damaged", tmp_path / "links.csv"
    links.write_text(SAMPLES["csv"])
    refused, trials = 0, len(seeds(80, 2000))
    for _ in range(trials):
        path.write_text(damaged(TEXTS[name], rng), encoding="utf-8")
        try:
            if name == "requests":
                assert cacheopt.convert(path, "requests", network=links, origin="a").origin == "a"
                continue
            topology = read_network(path, rng.choice([None, None, "hops", "km", "cost"]))
        except cacheopt.InputError as error:
            refused += 1
            assert str(path) in str(error)
        else:
            assert all(name and name.encode() for name in topology.nodes)
            for edge in topology.edges:
                assert {edge.source, edge.target} <= topology.nodes.keys() and 0 <= edge.cost <= 1e101
    assert 0 < refused < trials
