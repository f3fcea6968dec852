"""Invented outbreaks and files, in the layouts that Brote reads."""

import numpy as np

import brote
from tests.scenarios import day, document

NAMES = ("North", "Centre", "South")
SIZES = (400_000, 900_000, 300_000)

PEOPLE = "person,group,sex\n1,A,f\n2,A,m\n3,B,f\n4,B,m\n5,B,m\n"
TRIPS = """person,trip,start,end,purpose,mode
1,1,08:00,09:00,1,1
1,2,17:00,17:30,7,2
3,1,20:00,20:30,13,17
3,2,23:30,00:30,7,1
4,1,09:00,,3,17
5,1,18:00,18:00,6,17
5,2,01:00,01:30,7,17
"""
TABLE = """group,population,care,home,work,school
risk,,,1,4,2.5
Niños,12000,0.8,0.7,0,0.3
Adults,45000,1,0.625,0.35,0.025
"""
LIST = "region,group,population\nAlto,North,100\nBajo,North,300\nLago,North,50\nPlaza,Centre,\n"


def true_care(days, groups=3):
    """Days × groups: it falls under a lockdown and then swings, at its own level in each group."""
    time = np.arange(days)[:, None]
    shape = 0.75 + 0.5 / (1 + np.exp((time - 45) / 6)) + 0.2 * np.sin(time / 22 + np.arange(groups))
    return shape * np.linspace(0.7, 1.2, groups)


def city(days=200, care=None, model="seir", names=NAMES, sizes=SIZES, method="ode", seed=1, **fields):
    def steps(group):
        return [{"from": day(n + 1), "value": value} for n, value in enumerate(care[:, group])]

    groups = [
        {"name": name, "population": size, "time": [0.8 - g / 20 % 0.3, 0.2 + g / 20 % 0.3]}
        | ({} if care is None else {"care": steps(g)})
        for g, (name, size) in enumerate(zip(names, sizes, strict=True))
    ]
    mixing = {
        "kind": "residence",
        "places": [{"name": "home", "risk": 1}, {"name": "outside", "risk": 5}],
        "groups": groups,
        "mobility": [{"from": day(41), "value": 0.8}, {"from": day(41), "group": names[0], "value": 0.6}],
    }
    parameters = {"beta": 0.15, "reporting": 0.5} | fields.pop("parameters", {})
    outline = {"days": days, "population": None, "initial": {"E": 300, "I": 300}, "mixing": mixing} | fields
    return brote.load_scenario(document(model, method, 1, parameters, simulation={"seed": seed}, **outline))


def cases_csv(scenario, every=(1,), scatter=0.0, seed=0):
    """Running totals by region, reported after gaps of `every` days in turn."""
    result, random, rows = (
        brote.simulate(scenario),
        np.random.default_rng(seed),
        ["date,region,population,total_cases"],
    )
    ends = np.cumsum(np.resize(every, scenario.days)) - every[0]
    for name, size in zip(scenario.group_names, scenario.group_sizes, strict=True):
        expected = result.series("new_cases", name)[0]
        totals = random.poisson(
            expected * random.lognormal(-(scatter**2) / 2, scatter, len(expected))
        ).cumsum()
        rows += [f"{day(int(n) + 1)},{name},{size:.0f},{totals[n]}" for n in ends[ends < scenario.days]]
    return "\n".join(rows) + "\n"
