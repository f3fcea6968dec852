"""Short ways to write scenarios in tests."""

import datetime as dt

import brote

START = dt.date(2020, 1, 1)
METHODS = ("ode", "gillespie", "events", "sde", "dirichlet")


def day(number):
    """The date of day `number`, counted from 1."""
    return (START + dt.timedelta(days=number - 1)).isoformat()


def document(model="seir", method="ode", runs=20, parameters=None, **fields):
    return {
        "version": 1,
        "model": model,
        "start": day(1),
        "days": 100,
        "population": 1000,
        "parameters": {"beta": 0.5, "gamma": 0.2, "sigma": 0.2, **(parameters or {})},
        "initial": {"I": 10},
        **fields,
        "simulation": {"method": method, "runs": runs, **fields.get("simulation", {})},
    }


def run(*args, **fields):
    return brote.simulate(document(*args, **fields))


def two_groups(sizes=(400, 600), **fields):
    return {
        "kind": "residence",
        "places": [{"name": "home", "risk": 1}, {"name": "outside", "risk": 4}],
        "groups": [
            {"name": "A", "population": sizes[0], "time": [0.73, 0.27], "care": 0.6},
            {"name": "B", "population": sizes[1], "time": [0.77, 0.23]},
        ],
        **fields,
    }
