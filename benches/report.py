"""How smoothly a report's trial follows a sample that is dragged, in Chromium with no graphics card."""

import shutil
import statistics

from playwright.sync_api import sync_playwright

from benches.harness import Bench, Row, Skipped, Table
from benches.harness.workloads import Workload

SIZES = {200: 2_000, 2_000: 2_000, 5_000: 20_000}
WORKLOADS = {str(count): Workload(f"trial-{count}", count, vertices, 2_000) for count, vertices in SIZES.items()}
# One step for each frame, as a pointer gives them.
FRAME_TIMES = """async (canvas) => {
    const times = [];
    for (let step = 0; step < 120; step++) {
        const start = performance.now();
        canvas.dispatchEvent(new KeyboardEvent("keydown", { key: step % 40 < 20 ? "ArrowLeft" : "ArrowRight" }));
        await new Promise(requestAnimationFrame);
        times.push(performance.now() - start);
    }
    return times;
}"""


def dragging(bench: Bench, case: str) -> Row:
    workload, path, program = WORKLOADS[case], bench.scratch / "report.html", shutil.which("chromium")
    if program is None:
        raise Skipped("needs chromium")
    inputs = workload.samples(bench), "-b", workload.boundary(bench)
    bench.race(bench.thiessen("polygons", *inputs, "--report", path, "--overwrite"))
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=program, args=["--disable-background-networking"])
        page = browser.new_page(viewport={"width": 1100, "height": 1100})
        page.goto(path.as_uri())
        page.get_by_role("button", name="What if?").click()
        page.locator(".trial-tools select").select_option(index=1)
        frame = statistics.median(page.locator("canvas[tabindex]").evaluate(FRAME_TIMES))
    return {"Boundary vertices": f"{workload.vertex_count:,}", "Frames a second": f"{1000 / frame:.0f}"}


TABLES = [Table("A trial in a report, by its number of samples", list(WORKLOADS), dragging)]
