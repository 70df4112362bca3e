import random

import cacheopt


def small(seed, size=8):
    return cacheopt.generate("kserver", "small", size, seed)


def at(nodes):
    return [{"node": node} for node in nodes]


def random_tree(seed, requests=25, most_nodes=12):
    """With more online servers than offline ones, free edges, shared starts and requests at any depth."""
    rng = random.Random(seed)
    names = [f"n{i}" for i in range(rng.randint(2, most_nodes))]
    lengths = rng.choice([[0, 0.1, 1, 2], [0.1, 0.2, 0.3, 1, 2.5, 7], [1]])
    edges = [
        {"source": rng.choice(names[:i]), "target": name, "cost": rng.choice(lengths)}
        for i, name in enumerate(names[1:], 1)
    ]
    h = rng.randint(1, 3)
    data = {"problem": "kserver", "edges": edges, "requests": at(rng.choices(names, k=requests))}
    starts = {"servers": h + rng.randint(1, 6), "offline_servers": h}
    data |= {key: at(rng.choices(names, k=count)) for key, count in starts.items()}
    return cacheopt.load(data | ({"root": rng.choice(names)} if rng.random() < 0.5 else {}))
