"""The Groups page, in a real browser."""

import json
import re

import pytest
from playwright.sync_api import expect

from tests.browser.harness import store_scenario, working_scenario
from tests.groups.invented import PEOPLE, TABLE, TRIPS, cases_csv, city, true_care

JOB = {"timeout": 120_000}  # the first one compiles the filter


def visit(page, address, view=None):
    page.goto(f"{address}/groups")
    expect(page.locator("#groups-nine .js-line").first).to_be_attached(**JOB)
    if view:
        show(page, view)


def show(page, view):
    headline = page.locator("#groups-headline")
    before = headline.inner_text()
    page.locator("#groups-tabs").get_by_text(view).click()
    expect(headline).not_to_have_text(before)


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def upload(page, button, text, name="mine.csv"):
    with page.expect_file_chooser() as chooser:
        press(page, button)
    chooser.value.set_files({"name": name, "mimeType": "text/csv", "buffer": text.encode()})


def cell(page, row, column):
    return page.locator(f'[row-id="{row}"] [col-id="{column}"]')


def type_in(page, row, column, text):
    cell(page, row, column).dblclick()
    cell(page, row, column).locator("input").fill(text)
    page.keyboard.press("Enter")


def studied(page):
    return json.loads(page.evaluate("sessionStorage['groups-study']"))["scenario"]


def test_without_the_files_it_shows_santiagos_stored_estimates(page, server_without_data):
    visit(page, server_without_data)
    expect(page.locator("#groups-nine .annotation")).to_have_count(9)
    expect(page.locator("#groups-credit")).to_contain_text("These are stored estimates.")
    assert page.locator(".content").evaluate("box => box.scrollHeight <= box.clientHeight")

    show(page, "Care")
    expect(page.locator("#groups-care")).to_contain_text("Second lockdown")
    expect(page.locator("#groups-states")).to_contain_text("Incubating")
    page.get_by_label("What happened that day").fill("<b>Fair</b>")
    page.keyboard.press("Enter")
    expect(page.locator("#groups-care")).to_contain_text("<b>Fair</b>")
    show(page, "Sensitivity")
    expect(page.locator("#groups-headline")).to_contain_text("Group 1 (best off) has the lowest care factor")
    expect(page.locator("#groups-message")).to_be_empty()
    press(page, "Santiago's published files")
    expect(page.get_by_role("alert")).to_contain_text("missing: people.csv, trips.csv")


def test_the_outside_risk_changes_what_quarantine_did_and_a_choice_opens_in_explore(
    page, server_without_data
):
    visit(page, server_without_data)
    happened, without = (page.locator("#groups-cards strong").nth(index) for index in (0, 1))
    expect(without).to_have_text("74% infected")

    box = page.get_by_label("Outside risk b, exact value")
    box.fill("0")
    box.press("Enter")
    expect(page.locator(".note-error")).to_contain_text("must be above 0")
    box.fill("1.2")
    box.press("Enter")
    expect(without).to_have_text("33% infected")
    expect(happened).to_have_text("32% infected")

    page.locator('#groups-nine .nsewdrag[data-subplot="x7y7"]').click(force=True)
    expect(page.locator("#groups-chosen")).to_contain_text("Strong quarantine, poor care")
    press(page, "Open in Explore")
    expect(page.get_by_role("heading", level=1)).to_have_text("Strong quarantine, poor care")
    expect(page.locator("#explore-chart .js-line").first).to_be_attached()
    assert working_scenario(page)["mixing"]["places"][1]["risk"] == 1.2


def test_the_table_is_imported_edited_undone_and_exported(page, server_without_data):
    store_scenario(page, city().to_dict())
    visit(page, server_without_data, "Places")
    expect(cell(page, 0, "name")).to_have_text("North")
    upload(page, "Import CSV", TABLE)
    expect(cell(page, 1, "p1")).to_have_text("35.0%")

    type_in(page, 1, "p1", "45")
    expect(cell(page, 1, "p0")).to_have_text("52.5%")
    expect(page.locator("#groups-heat")).to_contain_text("45%")
    type_in(page, 1, "p2", "90")
    expect(page.get_by_role("alert")).to_contain_text("from 0% to 55%")
    expect(cell(page, 1, "p2")).to_have_text("2.5%")
    press(page, "Undo")
    expect(cell(page, 1, "p1")).to_have_text("35.0%")
    type_in(page, 0, "name", "=Kids")
    expect(page.locator("#groups-heat")).to_contain_text("=Kids")

    page.reload()
    expect(page.locator("#groups-attack")).to_contain_text("=Kids")
    show(page, "Places")
    with page.expect_download() as download:
        press(page, "Export CSV")
    assert download.value.path().read_text(encoding="utf-8-sig") == TABLE.replace("Niños", "'=Kids")


def test_a_survey_is_uploaded_and_its_codes_are_edited(page, server_without_data):
    visit(page, server_without_data, "Survey")
    upload(page, "Upload the people", PEOPLE, "persons.csv")
    expect(page.locator(".sidebar")).to_contain_text("persons.csv")
    upload(page, "Upload the trips", TRIPS)
    expect(page.locator("#groups-headline")).to_contain_text("Left out for an incomplete trip: 1.")

    type_in(page, "purpose:1", "place", "office")
    expect(page.locator("#groups-surveyed")).to_contain_text("office")
    press(page, "Use these times")
    expect(cell(page, 0, "p1")).to_have_text("16.7%")
    assert studied(page)["mixing"]["places"][1] == {"name": "office", "risk": 68}


def test_a_users_own_cases_become_groups_with_mobility_and_care(page, server_without_data):
    visit(page, server_without_data, "Regions")
    upload(page, "Upload cases by region", cases_csv(city(90, true_care(90))))
    expect(page.locator("#groups-headline")).to_contain_text("0 of 3")
    upload(page, "Upload a list of regions", "region,group\nNorth,Rim\nSouth,Rim\nCentre,Core\n")
    expect(page.locator("#groups-message")).to_contain_text("Groups made: 2.")
    press(page, "Make each region a group")
    expect(page.locator("#groups-message")).to_contain_text("Groups made: 3.")
    show(page, "Mobility")
    upload(page, "Upload a mobility file", "date,group,value\n2020-02-10,North,0.7\n")
    expect(page.locator("#groups-headline")).to_contain_text("lowest from 10 Feb 2020, at 70% of normal")

    show(page, "Places")
    type_in(page, 0, "name", "Hills")  # its region and its mobility must follow it
    expect(page.locator("#groups-heat")).to_contain_text("Hills")
    show(page, "Care")
    press(page, "Estimate care from the cases")
    expect(page.locator("#groups-headline")).to_contain_text(
        re.compile("Hills was .* as easily as South"), **JOB
    )
    expect(page.locator("#groups-states .shapelayer path").first).to_be_attached()


@pytest.mark.usefixtures("public_data")
def test_one_action_runs_santiago_from_the_publishers_files(page, server):
    visit(page, server)
    press(page, "Santiago's published files")

    expect(page.locator("#groups-message")).to_contain_text("Left out for an incomplete trip: 146.", **JOB)
    expect(page.locator("#groups-credit")).not_to_contain_text("stored")
    expect(page.locator("#groups-headline")).to_contain_text("Group 1 (best off) was infected 0.48 times")
