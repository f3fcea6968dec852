"""A stored ABC fit holds only the seeds of its runs, so every release must draw the same runs from them."""

import pytest

from tests.scenarios import run, two_groups

NETWORK = {"kind": "network", "degrees": {"distribution": "poisson", "mean": 4}}


@pytest.mark.parametrize(
    ("method", "mixing", "susceptible"),
    [
        ("events", {}, [18011, 19477, 18071]),
        ("events", two_groups((8000, 12000)), [10727, 8573, 10207]),
        ("events", NETWORK, [3075, 3101, 3253]),
        ("sde", {}, [18392.31, 17699.42, 18350.83]),
        ("dirichlet", {}, [18646.24, 19005.17, 19305.54]),
    ],
    ids=["events", "groups", "network", "sde", "dirichlet"],
)
def test_a_seed_gives_the_runs_that_it_gave_in_the_first_release(method, mixing, susceptible):
    result = run(
        "seir", method, 3, {"noise": 0.1, "fatality": 0.05}, population=20_000, days=40, mixing=mixing
    )
    assert result.series("S")[:, -1] == pytest.approx(susceptible, abs=0.01)
