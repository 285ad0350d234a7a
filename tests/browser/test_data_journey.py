import io

import pandas as pd
import pytest
from playwright.sync_api import expect

from tests.browser.visiting import chart, download, settle
from tests.helpers import draw


def pick(page, label, name):
    box = page.get_by_role("combobox", name=label)
    settle(page)
    box.evaluate("box => box.scrollIntoView({block: 'center'})")  # scrolling closes its list
    box.click()
    box.fill(name)
    expect(page.get_by_role("option", name=name, exact=True)).to_be_visible()
    page.keyboard.press("Enter")


def test_upload_a_file_and_download_the_answer(visit, tmp_path):
    A, b, x = draw(N=10, M=25, s=2)
    table = pd.DataFrame(A).add_prefix("Größe ").assign(Ertrag=b + 3)
    table.to_csv(tmp_path / "feld.csv", sep=";", decimal=",", encoding="cp1252")
    page = visit("/your-data?s=2")
    settle(page)
    page.locator("input[type=file]").first.set_input_files(tmp_path / "feld.csv")
    expect(page.get_by_text("Ax equals b to rounding")).to_be_visible()

    expect(visit("/your-data?s=2").get_by_role("cell", name="bmi").last).to_be_visible()
    for title, heading in [("Geometry", "Where does each solver go"), ("Your data", "Your data")]:
        page.get_by_role("link", name=title).click()
        expect(page.locator("h1")).to_contain_text(heading)
        settle(page)

    pick(page, "Leave out", "Größe 9")
    expect(page.get_by_text("A is 25 × 9")).to_be_visible()
    page.reload()
    expect(page.get_by_text("feld.csv. A is 25 × 9")).to_be_visible()
    expect(page.get_by_text("Ax equals b to rounding")).to_be_in_viewport()
    page.get_by_text("Download", exact=True).click()
    answer = pd.read_csv(
        io.BytesIO(download(page, page.get_by_role("button", name="Coefficients")))
    )
    assert list(answer["name"]) == [*table.columns[:10][x != 0], "(intercept)"]
    assert list(answer["coefficient"]) == pytest.approx([*x[x != 0], 3])


def test_settings_outlast_a_passing_error(visit):
    page = visit("/reproduce?view=figure2&scale=linear&trials=1")
    chart(page, "figure2-N1000-M4")
    page.get_by_text("1,000", exact=True).click()
    expect(page.get_by_text("Choose a signal length")).to_be_visible()
    page.get_by_text("1,000", exact=True).click()
    chart(page, "figure2-N1000-M4")
    expect(page.get_by_role("radio", name="Linear")).to_be_checked()


def test_typing_a_name_picks_that_column_alone(visit, tmp_path):
    table = pd.DataFrame(draw(N=4, M=25)[0], columns=["CHits", "Hits", "Runs", "Salary"])
    table.to_csv(tmp_path / "players.csv", index=False)
    page = visit("/your-data?s=1")
    settle(page)
    page.locator("input[type=file]").first.set_input_files(tmp_path / "players.csv")
    expect(page.get_by_text("A is 25 × 3")).to_be_visible()
    pick(page, "Columns of A", "Hits")
    expect(page.get_by_text("A is 25 × 1")).to_be_visible()
    expect(
        page.get_by_role("table").first.get_by_role("cell", name="Hits", exact=True)
    ).to_be_visible()
