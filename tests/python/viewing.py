"""Doing to a page what a reader would, and reading what it then shows."""

import csv
import io
import re
from pathlib import Path


def drawn_map(page, index=0):
    figure = page.locator("figure.map").nth(index)
    figure.scroll_into_view_if_needed()
    figure.and_(page.locator(".drawn")).wait_for()
    return figure


def point_at(figure, across, down=0.5):
    """The words of the tip at a place given as shares of the plot's width and height."""
    plot = figure.locator(".plot")
    box = plot.bounding_box()
    plot.hover(position={"x": across * box["width"], "y": down * box["height"]})
    return figure.locator(".tip").inner_text().split()


def colour_at(figure, across, down=0.5):
    """In the form that CSS gives, so that it compares with the legend's."""
    script = """(canvas, [across, down]) => {
        const pixel = canvas.getContext("2d").getImageData(across * canvas.width, down * canvas.height, 1, 1);
        return `rgb(${pixel.data.slice(0, 3).join(", ")})`;
    }"""
    return figure.locator("canvas").evaluate(script, [across, down])


def legend(figure):
    """Each class's colour, by its label."""
    script = "rows => rows.map((row) => [row.children[1].textContent, row.children[0].style.color])"
    return dict(figure.locator(".classes li").evaluate_all(script))


def scale_bar(figure):
    return figure.locator("canvas").get_attribute("aria-description").removeprefix("Scale bar: ")


def tiles(page):
    return dict(tile.split("\n") for tile in page.locator(".tiles div").all_inner_texts())


def figure_titles(page):
    return [re.sub(r"^Figure \d+\. |\.$", "", title) for title in page.locator("figcaption b").all_inner_texts()]


def number(text):
    return float(text.replace(",", "").rstrip("%"))


def saved(button):
    """The text of the file that a button saves."""
    # Chromium drops all but ten of the downloads in any one second.
    button.page.wait_for_timeout(120)
    with button.page.expect_download() as download:
        button.click()
    return Path(download.value.path()).read_bytes().decode("utf-8-sig")


def table(page, title):
    """As it is saved: a dict for each row, by the row's first cell."""
    rows = csv.DictReader(io.StringIO(saved(page.locator("h4", has_text=title).first.get_by_role("button"))))
    return {row[rows.fieldnames[0]]: row for row in rows}


def body(page):
    """The text of all but the last section."""
    return page.locator("body").inner_text().rpartition("To repeat this run")[0]
