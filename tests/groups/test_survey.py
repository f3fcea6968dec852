"""Travel surveys."""

import numpy as np
import pytest

import brote
from tests.groups.invented import PEOPLE, TABLE, TRIPS, city
from tests.scenarios import document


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


def test_a_place_keeps_its_risk_however_the_survey_spells_it():
    scenario = brote.read_groups(document(), TABLE.replace("work", "Work"))
    places = brote.read_survey(PEOPLE, TRIPS).applied_to(scenario)[0].mixing.places

    assert {place.name: place.risk for place in places}["work"] == 4


def test_a_survey_needs_a_column_to_group_by():
    with pytest.raises(brote.BroteError, match="at least one column"):
        brote.read_survey(PEOPLE, TRIPS, by=[])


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
