"""Takes the screenshots of reports in the README and docs/report.md, with the binary named by THIESSEN."""

import os
import shutil
import subprocess
import tempfile
from pathlib import Path

from playwright.sync_api import Browser, Page, sync_playwright

ROOT = Path(__file__).parents[1]
PICTURES = ROOT / "docs/pictures"
DEMO = "polygons demo/drillholes.csv -b demo/lease.geojson --value au --grade-unit g/t"
VALLEY = "rainfall rainfall/gauges.csv --series rainfall/rain.csv -b rainfall/catchments.geojson --zone name --unit mm"
WIDTH = 1010


def report(browser: Browser, folder: str, command: str, title: str) -> Page:
    path = Path(folder, "report.html")
    arguments = [*command.split(), "--title", title, "--report", str(path), "--overwrite", "--quiet"]
    subprocess.run([os.environ["THIESSEN"], *arguments], check=True, cwd=ROOT / "fixtures")
    page = browser.new_page(viewport={"width": WIDTH, "height": 1600})
    page.goto(path.as_uri())
    return page


def capture(page: Page, down_to: str, name: str) -> None:
    box = page.locator(down_to).first.bounding_box()
    assert box
    page.mouse.move(0, 0)
    height = box["y"] + box["height"] - 12
    page.screenshot(path=PICTURES / name, clip={"x": 0, "y": 20, "width": WIDTH, "height": height})


def main() -> None:
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
        offline = ["--disable-background-networking", "--disable-component-update"]
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=offline)
        capture(report(browser, folder, VALLEY, "Rain on the valley"), ".pair", "report-rainfall.png")
        page = report(browser, folder, DEMO, "Gold in the lease")
        page.get_by_role("button", name="What if?").click()
        page.locator(".trial-tools select").select_option(label="DH182")
        for key in ("Shift+ArrowLeft", "Shift+ArrowLeft", "Shift+ArrowUp"):
            page.locator("canvas[tabindex]").press(key)
        page.locator("figure.map[aria-busy=false]").wait_for()
        capture(page, ".trial-tools:nth-of-type(2)", "report.png")


if __name__ == "__main__":
    main()
