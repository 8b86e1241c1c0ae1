"""Working the console and the driver's page."""

from playwright.sync_api import expect

from tests.support.processes import RunningPlanner
from tests.support.scenarios import write_folder

MARKUP = "<img src=x onerror=alert(1)><b>Upper</b>"
expect.set_options(timeout=10_000)


def start(processes, **files):
    return RunningPlanner(processes, write_folder(processes.folder / "flood", **files), None).start()


def choose(page, name):
    expect(page.locator("#link")).to_have_text("Live")
    page.get_by_label("Find a region").fill(name)
    page.keyboard.press("Enter")


def press(page, name):
    page.wait_for_timeout(700)  # the driver's page takes a quick second press for a slip
    page.get_by_role("button", name=name, exact=True).click()


def driver_link(planner, console, vehicle="V"):
    choose(console, vehicle)
    return f"http://127.0.0.1:{planner.http_port}/" + console.get_by_text("Driver's page").get_attribute(
        "href"
    )


def cell(page, region, column):
    return page.locator(f"tr[data-region={region}] td").nth(column)
