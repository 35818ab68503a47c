// Saves a chart or a map as SVG, and a table as CSV.

const KEY_ROW = 20;

function download(title, extension, type, text) {
  const name = title
    .replace(/[^\p{L}\p{N}]+/gu, "-")
    .replace(/^-|-$/g, "")
    .slice(0, 80);
  const href = URL.createObjectURL(new Blob([text], { type }));
  element("a", { href, download: `${name}.${extension}` }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

function saveButton(format, title, save) {
  return Object.assign(button(`Save as ${format}`, `Save ${title} as ${format}`, save), { className: "save" });
}

// Text gets an apostrophe where a spreadsheet would take it for a formula, as in the program's own CSV.
function csvCell(cell) {
  if (typeof cell === "number") return Number.isFinite(cell) ? String(cell) : "";
  const isFormula = /^\s*[=+\-@]|^[\t\r]/.test(cell) && !/^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?%?$/i.test(cell);
  const text = isFormula ? `'${cell}` : cell;
  return /[",;\t\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

// The byte-order mark tells Excel that it is UTF-8.
function saveCsv(title, rows) {
  download(title, "csv", "text/csv", `\ufeff${rows.map((row) => `${row.map(csvCell).join(",")}\r\n`).join("")}`);
}

// A table that is too wide for paper is shown in parts, and saved whole.
function offerTable(block) {
  const heading = block.querySelector("h4");
  const title = heading.textContent;
  const text = (cell) =>
    cell.matches("td.number") ? cell.textContent.replaceAll(",", "").replace(/^–$/, "") : cell.textContent;
  const cells = (part, which) => [...part.querySelectorAll("tr")].map((row) => [...row.cells].slice(which).map(text));
  heading.append(
    saveButton("CSV", title, () => {
      const rows = cells(block, 0);
      for (let part = block.nextElementSibling; part?.dataset.repeats; part = part.nextElementSibling) {
        cells(part, Number(part.dataset.repeats)).forEach((more, row) => rows[row].push(...more));
      }
      saveCsv(title, rows);
    }),
  );
}

// The legend's entries in rows across this width, and the height that they take.
function svgKey(entries, width) {
  const key = svgElement("g", { "font-size": 12.5, fill: INK });
  let [x, y] = [8, 0];
  for (const entry of entries) {
    const swatch = entry.querySelector("i");
    const name = (entry.querySelector("span") ?? entry).textContent;
    const room = (swatch ? 40 : 14) + 6.6 * name.length;
    if (x > 8 && x + room > width) [x, y] = [8, y + KEY_ROW];
    const line = (more) => ({ fill: "none", "stroke-width": 2, ...svgPaint("stroke", swatch.style.color), ...more });
    const shapes = {
      line: () => svgElement("path", line({ d: `M${x},${y + 10}h18` })),
      dashes: () => svgElement("path", line({ d: `M${x},${y + 10}h18`, "stroke-dasharray": "5 3" })),
      ring: () => svgElement("circle", line({ cx: x + 9, cy: y + 10, r: 4.5 })),
      dot: () => svgElement("circle", { cx: x + 9, cy: y + 10, r: 4.5, ...svgPaint("fill", swatch.style.color) }),
      area: () => svgElement("rect", { x, y: y + 4, width: 18, height: 12, ...svgPaint("fill", swatch.style.color) }),
    };
    if (swatch) key.append((shapes[swatch.className] ?? shapes.area)());
    key.append(svgElement("text", { x: swatch ? x + 24 : x, y: y + 14.5 }, name));
    x += room;
  }
  return [key, entries.length ? y + KEY_ROW + 6 : 0];
}

// `draw` gives SVG elements with a viewBox, which are set one above the other between the title and the legend.
function offerDrawing(figure, width, draw) {
  const caption = figure.querySelector("figcaption");
  const title = caption.querySelector("b").textContent.replace(/\.$/, "");
  caption.append(
    saveButton("SVG", title, () => {
      const parts = [svgElement("text", { x: 8, y: 20, "font-size": 14, "font-weight": "bold", fill: INK }, title)];
      let y = 32;
      for (const drawing of draw()) {
        const [, , across, down] = drawing.getAttribute("viewBox").split(" ").map(Number);
        const height = (width * down) / across;
        parts.push(
          svgElement(
            "svg",
            { y, width, height, viewBox: `0 0 ${across} ${down}`, "stroke-linejoin": "round" },
            ...drawing.childNodes,
          ),
        );
        y += height;
      }
      const [key, room] = svgKey([...figure.querySelectorAll(".key:not(.trial-key) li, .legend :is(b, li)")], width);
      key.setAttribute("transform", `translate(0,${y + 4})`);
      const height = y + room + 4;
      const root = { width, height, viewBox: `0 0 ${width} ${height}`, "font-family": FONT };
      const svg = svgElement("svg", root, svgElement("rect", { width, height, fill: "#fff" }), ...parts, key);
      svg.querySelectorAll('[font-family="inherit"]').forEach((text) => text.removeAttribute("font-family"));
      download(title, "svg", "image/svg+xml", new XMLSerializer().serializeToString(svg));
    }),
  );
}

function offerChart(figure) {
  const charts = [...figure.querySelectorAll(".chart")];
  offerDrawing(figure, figure.querySelector(".wide") ? 960 : 470, () => charts.map((chart) => chart.cloneNode(true)));
}

function offerMap(map) {
  offerDrawing(map.figure, map.view.width, () => {
    const pen = new SvgPen(map.view.width, map.view.height);
    new Painter(map, pen).paint();
    return [pen.svg];
  });
}

function offerWeights(figure, chart) {
  offerDrawing(figure, CHART.width, () => {
    const pen = new SvgPen(CHART.width, CHART.height);
    chart.draw(pen);
    return [pen.svg];
  });
}
