"""Tables of groups, travel surveys, mobility files and lists of regions."""

import csv
import io

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import brote
from brote.groups import editing, regions
from brote.model.calendar import residence_times
from brote.scenario.loading import changed
from tests.groups.invented import PEOPLE, TABLE, TRIPS, city, true_care
from tests.scenarios import document

LIST = "region,group,population\nAlto,North,100\nBajo,North,300\nLago,North,50\nPlaza,Centre,\n"
GOOGLE = (
    "country_region_code,country_region,sub_region_1,sub_region_2,metro_area,date,"
    + ",".join(
        f"{name}_percent_change_from_baseline"
        for name in (
            "retail_and_recreation",
            "grocery_and_pharmacy",
            "parks",
            "transit_stations",
            "workplaces",
        )
    )
    + "\nEW,Erewhon,,,,2020-01-06,0,0,0,0,0\n"
    "EW,Erewhon,Hills,Alto,,2020-01-06,-40%,-20,90,-60,-40\nEW,Erewhon,Hills,Alto,,2020-01-12,-20,-20,90,,-20\n"
    "EW,Erewhon,Hills,Bajo,,2020-01-07,-10,-10,90,-10,-50\nEW,Erewhon,Plaza,,,2020-01-07,-5,-5,90,-5,-5\n"
)


def measured(scenario):
    return {(str(e.since), e.group, e.place): e.value for e in scenario.mixing.mobility}


def test_a_table_gives_groups_to_a_scenario_without_them():
    scenario = brote.read_groups(document(), TABLE)

    assert [(place.name, place.risk) for place in scenario.mixing.places] == [
        ("home", 1),
        ("work", 4),
        ("school", 2.5),
    ]
    assert scenario.mixing.groups[0].model_dump() == {
        "name": "Niños",
        "population": 12000,
        "time": (0.7, 0, 0.3),
        "care": 0.8,
    }
    assert brote.groups_csv(scenario) == TABLE


@pytest.mark.parametrize(
    "content",
    [
        TABLE.encode("utf-16"),
        "".join(
            f"{a},{b},{c},{work},{school},{home}\n"
            for a, b, c, home, work, school in csv.reader(TABLE.splitlines())
        ),
        ("Our groups\n\n" + TABLE.replace(",", ";").replace(".", ",").replace("12000", "12.000")).encode(
            "cp1252"
        ),
        TABLE.replace("0.7,0,0.3", "70%,0%,30%").replace("0.625,0.35,0.025", "15,8.4,0.6"),
    ],
)
def test_a_table_reads_the_same_however_a_spreadsheet_saved_it(content):
    assert brote.groups_csv(brote.read_groups(document(), content)) == TABLE


NAMES = st.sampled_from(
    ["=SUM(A1)", "'=x", "-5", "@a", 'a,"b"', "risk", "care", "group", "007", "NA", "a;b", "<b>"]
)


@given(
    st.lists(NAMES, min_size=1, max_size=4, unique=True), st.lists(NAMES, min_size=2, max_size=2, unique=True)
)
def test_names_stay_text_and_read_back_unchanged(groups, places):
    scenario = city(names=groups, sizes=[1000] * len(groups))
    scenario = changed(scenario, mixing={"places": [{"name": name, "risk": 2} for name in places]})
    text = brote.groups_csv(scenario)

    assert not any(
        cell.startswith(("=", "+", "-", "@")) for row in csv.reader(io.StringIO(text)) for cell in row
    )
    assert brote.read_groups(scenario, text).mixing == scenario.mixing


@pytest.mark.parametrize(("groups", "places"), [(18, 13), (52, 2)])
def test_large_tables_read_back_and_run(groups, places):
    time = np.random.default_rng(0).dirichlet(np.ones(places), groups)
    rows = [f"g{g},{5000 + g},1,{','.join(map(str, row))}" for g, row in enumerate(time)]
    head = f"group,population,care,{','.join(f'p{p}' for p in range(places))}\nrisk,,{',2' * places}\n"
    scenario = brote.read_groups(document(), head + "\n".join(rows))

    assert np.array_equal(residence_times(scenario)[0][0, :, 1:], time[:, 1:])
    assert brote.read_groups(document(), brote.groups_csv(scenario)) == scenario
    assert sum(brote.counterfactuals(scenario)["strong", "poor"].place_shares.values()) == pytest.approx(1)


def test_dated_care_survives_an_edit_in_a_spreadsheet():
    scenario = city(10, true_care(10))
    edited = brote.read_groups(scenario, brote.groups_csv(scenario).replace("400000", "410000"))

    assert edited.group_sizes[0] == 410_000
    assert [group.care for group in edited.mixing.groups] == [group.care for group in scenario.mixing.groups]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("0.7,0,0.3", "0.7,0,0.1", "“Niños” add up to 0.8"),
        ("0.7,0,0.3", "0.7,x1,0.3", "Row 3 has “x1” under “work”"),
        ("0.7,0,0.3", "0.7,,0.3", "Row 3 has “” under “work”"),
        ("0.7,0,0.3", "0,7,0,0,3", "Row 3 has more cells"),
        ("risk,,,1,4,2.5\n", "", "one row named “risk”"),
        ("population", "size", "names these columns: group, population"),
        ("0.8", "by date", "no such group"),
        ("Adults", "Niños", "two groups are named"),
    ],
)
def test_a_wrong_table_is_refused_with_the_cause(old, new, message):
    with pytest.raises(brote.BroteError, match=message):
        brote.read_groups(document(), TABLE.replace(old, new))


def test_mobility_follows_a_renamed_group_and_goes_with_a_removed_one():
    renamed = editing.with_field(city(initial={"I": [1, 2, 3]}), "group", 0, "name", "Hills")
    fewer = editing.without_group(renamed, "Hills")

    assert [entry.group for entry in renamed.mixing.mobility] == [None, "Hills"]
    assert (renamed.initial.I, fewer.initial.I) == ((1, 2, 3), 6)
    assert [entry.group for entry in fewer.mixing.mobility] == [None]
    assert editing.without_place(fewer, "outside").mixing.groups[0].time == (1,)


def test_an_event_leaves_the_epidemic_as_it_was():
    scenario = city(quarantine=[{"from": "2020-01-10", "level": 0.5}])
    marked = editing.with_event(scenario, scenario.date_at(30), "Fair")

    assert editing.events(marked) == [(scenario.date_at(30), "Fair")]
    assert np.array_equal(brote.simulate(marked).series("I"), brote.simulate(scenario).series("I"))
    assert editing.with_event(marked, scenario.date_at(30), "") == scenario


def test_a_surveys_day_goes_to_modes_and_purposes_until_midnight():
    survey = brote.read_survey(PEOPLE, TRIPS)
    hours = [
        dict(zip(survey.places, 24 * row * people, strict=True))
        for row, people in zip(survey.time, survey.people, strict=True)
    ]
    nothing = dict.fromkeys(survey.places, 0)

    assert (survey.groups, survey.people, survey.left_out) == (("A", "B"), (2, 2), 1)
    assert hours[0] == pytest.approx(nothing | {"home": 38.5, "car": 1, "work": 8, "public transport": 0.5})
    assert hours[1] == pytest.approx(
        nothing | {"home": 38, "walking": 0.5, "leisure": 3, "car": 0.5, "visits": 6}
    )


def test_a_survey_takes_sleep_other_groupings_and_the_users_codes():
    codes = "kind,code,place\npurpose,7,Home\npurpose,*,away\nmode,*,away\n"
    survey = brote.read_survey(PEOPLE, TRIPS, codes=codes, by=["group", "sex"], sleep=True)

    assert (survey.groups, survey.places) == (("A · f", "A · m", "B · f", "B · m"), ("home", "away"))
    assert survey.time[:, 1] == pytest.approx(np.array([9.5, 0, 4, 6]) / 17)


def test_a_survey_reads_trips_in_any_order_and_clock():
    header, *rows = (
        TRIPS.replace("17:00,17:30", "5:00 PM,17:30:00")
        .replace(",1,1\n", ",1.00E+00,01\n")
        .replace("\n3,", "\n3.0,")
        .splitlines()
    )

    assert brote.read_survey(PEOPLE, "\n".join([header, *rows[::-1]])).time == pytest.approx(
        brote.read_survey(PEOPLE, TRIPS).time
    )


def test_a_survey_updates_the_groups_that_it_knows_and_says_what_it_assumed():
    survey = brote.read_survey(PEOPLE, TRIPS).joined()
    scenario, notes = survey.applied_to(city(names=["a", "C"], sizes=[1000, 2000]))
    replaced, _ = survey.applied_to(document())

    assert [group.time[1] for group in scenario.mixing.groups] == pytest.approx(
        [9.5 / 48, 19.5 / 96], abs=1e-6
    )
    assert notes == (
        "The scenario has no group for “B”.",
        "The survey has nobody from “C”, so they take its average.",
    )
    assert (replaced.group_names, replaced.group_sizes) == (("A", "B"), (500, 500))


@pytest.mark.parametrize(
    ("people", "trips", "message"),
    [
        (PEOPLE, TRIPS.replace("08:00", "8 h"), "Row 2 has “8 h” under “start”"),
        (PEOPLE, TRIPS.replace(",13,", ",77,"), "codes under “purpose”: “77”"),
        (PEOPLE + "5,A,f\n", TRIPS, "Row 7 has “5” under “person”"),
        ("person,group\n9,A\n", TRIPS, "No trip belongs"),
        (TRIPS, PEOPLE, "names these columns: person, start"),
    ],
)
def test_a_wrong_survey_is_refused_with_the_cause(people, trips, message):
    with pytest.raises(brote.BroteError, match=message):
        brote.read_survey(people, trips)


def test_iscis_layout_is_weighted_by_population_over_the_regions_that_it_has():
    text = "region,semana,nom_comuna,fecha_inicio,var_salidas\n" + "".join(
        f"1,2,{name},{date},{value}\n"
        for date in ("2020-01-06", "2020-01-20", "2024-01-01")
        for name, value in (("ALTO", 0.4), ("BAJO", 0.8), ("PLAZA", 0.5), ("ELSEWHERE", 12))
    )
    scenario, notes = brote.read_mobility(city(), text, LIST)

    south = round((0.7 * 4 + 0.5 * 9) / 13, 4)
    assert measured(scenario) == {
        (date, group, None): value
        for date in ("2020-01-06", "2020-01-20")
        for group, value in (("North", 0.7), ("Centre", 0.5), ("South", south))
    }
    assert ["keeps the one before: 1" in notes[1], "“Lago”" in notes[2], "“South”" in notes[3]] == [True] * 3


def test_googles_days_are_averaged_by_week_and_work_follows_workplaces():
    scenario = editing.with_field(editing.with_new_place(city()), "place", 2, "name", "Work")
    found = measured(brote.read_mobility(scenario, GOOGLE, LIST).scenario)

    assert found["2020-01-06", "North", None] == pytest.approx((0.7 + 3 * 0.8) / 4)
    assert found["2020-01-06", "North", "Work"] == pytest.approx((0.7 + 3 * 0.5) / 4)
    assert found["2020-01-06", "Centre", None] == 0.95


def test_a_plain_table_names_groups_and_the_users_multipliers_act_on_top():
    text = "date;group;value\n15/01/2020;north;0,5\n22/01/2020;north;80%\n15/01/2020;Centre;1,000\n"
    scenario = changed(city(), mixing={"multipliers": [{"from": "2020-01-22", "value": 0.5}]})
    time, period = residence_times(brote.read_mobility(scenario, text).scenario)

    assert time[period[[13, 14, 21]], 0, 1] == pytest.approx([0.2, 0.1, 0.08])


@pytest.mark.parametrize(
    ("rows", "listed", "message"),
    [
        ("2020-01-06,North,-40", (), "0.6 is 40% less"),
        ("2020-01-06,North,9", (), "negative time at home"),
        ("2025-01-06,North,1", (), "no mobility for these groups"),
        ("soon,North,1", (), "must hold a date"),
        ("01/02/2020,North,1", (), "more than one way"),
        ("2020-01-06,Alto,1\n2020-01-06,Bajo,1", (), "names none of the groups"),
        ("2020-01-06,Alto,1\n2020-01-06,Bajo,1", {"Alto": "North", "Bajo": "North"}, "“Alto” is not known"),
    ],
)
def test_wrong_mobility_is_refused_with_the_cause(rows, listed, message):
    with pytest.raises(brote.BroteError, match=message):
        brote.read_mobility(city(), f"date,group,value\n{rows}\n", listed)


def test_groups_made_from_regions_add_up_their_populations():
    listed = regions.read_regions(LIST)
    scenario = regions.with_regions(city(initial={"I": 1}), listed)

    assert dict(zip(scenario.group_names, scenario.group_sizes, strict=True)) == {
        "North": 450,
        "Centre": 900_000,
    }
    with pytest.raises(brote.BroteError, match="population of every region in “Centre”"):
        regions.with_regions(brote.load_scenario(document()), listed)
    with pytest.raises(brote.BroteError, match="Row 6 has “ALTO”"):
        regions.read_regions(LIST + "ALTO,Centre,5\n")
