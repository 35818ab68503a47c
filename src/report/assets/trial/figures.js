// A trial's means and ranked weights, beside the run's.

const HEAVIEST_LISTED = 8;
const MOST_CHANGED_LISTED = 5;
const MOST_MEANS = 6;

class TrialFigures {
  constructor(map, model) {
    Object.assign(this, { map, model });
    this.means = element("div", { className: "trial-means", role: "status" });
    this.ranks = element("div", { className: "trial-ranks" });
  }

  get zones() {
    return this.map.zone === null ? [...this.model.zones.keys()] : [this.map.zone];
  }

  inZone(zone) {
    return this.model.zones.length > 1 ? ` in ${this.map.data.zones[zone]}` : "";
  }

  // In the units that the page's own tables use.
  area(steps) {
    const area = steps * this.map.data.step ** 2;
    if (!this.map.data.inMetres) return formatAmount(area, "square grid units");
    return area >= 1e7
      ? formatAmount(area / 1e6, "km²")
      : area >= 1e4
        ? formatAmount(area / 1e4, "ha")
        : formatAmount(area, "m²");
  }

  // Every sample that has weight in a zone, in the trial or in the run, from the heaviest in the trial.
  rows() {
    const { model } = this;
    const { isChanged } = model;
    const rows = [];
    for (const zone of this.zones) {
      const { areas, weights } = model.zones[zone];
      areas.forEach((area, index) => {
        const run = model.run[zone].weights[index] ?? NaN;
        const trial = isChanged ? weights[index] : run;
        if (run > 0 || trial > 0 || (area > 0 && model.isAdded(index))) rows.push({ zone, index, area, run, trial });
      });
    }
    return rows
      .sort((a, b) => b.trial - a.trial || b.run - a.run || 0)
      .map((row, rank) => Object.assign(row, { rank }));
  }

  show(chosen) {
    const lines = [...this.meanLines(), ...this.groundLines(chosen)];
    this.means.replaceChildren(...lines.map((line) => element("p", {}, ...line)));
    const rows = this.rows();
    const shift = (row) => Math.abs(row.trial - (row.run || 0)) || 0;
    const changed = rows
      .slice(HEAVIEST_LISTED)
      .filter((row) => shift(row) > 0.01 * (row.run || 0))
      .sort((a, b) => shift(b) - shift(a));
    const own = rows.filter((row) => row.index === chosen).slice(0, 3);
    const listed = [...new Set([...rows.slice(0, HEAVIEST_LISTED), ...changed.slice(0, MOST_CHANGED_LISTED), ...own])];
    const most = Math.max(...listed.map((row) => Math.max(row.trial || 0, row.run || 0)));
    const weight = (className, share) =>
      element(
        "td",
        { className: `number ${className}`, style: `--share:${(100 * (share || 0)) / most}%` },
        formatPercent(share, 3),
      );
    const line = (row) =>
      element(
        "tr",
        { className: row.index === chosen ? "chosen" : "" },
        element("td", {}, Number.isNaN(row.trial) ? "" : String(row.rank + 1)),
        element(
          "td",
          {},
          this.model.samples[row.index].id,
          element("small", {}, this.map.zone === null ? this.inZone(row.zone) : ""),
        ),
        weight("was", row.run),
        weight("now", row.trial),
      );
    const headings = ["", "Weights", "Run", "Trial"].map((text, at) =>
      element("th", { className: at > 1 ? "number" : "" }, text),
    );
    this.ranks.replaceChildren(
      element(
        "table",
        {},
        element("thead", {}, element("tr", {}, ...headings)),
        element("tbody", {}, ...listed.sort((a, b) => a.rank - b.rank).map(line)),
      ),
    );
  }

  meanLines() {
    const { model, zones } = this;
    const { measured, noun } = model.data;
    if (!measured) return [];
    const lines = zones.slice(0, MOST_MEANS).map((zone) => {
      const run = model.run[zone].mean;
      const { mean, area, weights } = model.isChanged ? model.zones[zone] : { mean: run };
      const why = weights?.some(Number.isNaN)
        ? `the added ${noun}'s thickness, density or domain is not known`
        : area > 0 && weights.some((weight) => weight > 0)
          ? `the added ${noun} has no value`
          : `no ${noun} has weight`;
      const trial = Number.isNaN(mean) ? `none, as ${why}` : formatAmount(mean, measured.unit);
      return [
        `Mean ${measured.name}${this.inZone(zone)}: run `,
        element("b", { className: "was" }, formatAmount(run, measured.unit)),
        ", trial ",
        element("b", { className: "now" }, trial),
      ];
    });
    return zones.length > MOST_MEANS
      ? [...lines, [`Choose a ${this.map.data.zoneName.toLowerCase()} above for the others.`]]
      : lines;
  }

  groundLines(chosen) {
    if (chosen === null) return [[`Drag a ${this.model.data.noun}, or choose one below.`]];
    const { id } = this.model.samples[chosen];
    const name = /\p{L}/u.test(id) ? id : `The ${this.model.data.noun} ${id}`;
    const parts = this.zones
      .filter((zone) => this.model.zones[zone].areas[chosen] > 0)
      .slice(0, 3)
      .map((zone) => {
        const { areas, area } = this.model.zones[zone];
        return `${this.area(areas[chosen])}, or ${formatPercent(areas[chosen] / area, 3)} of the ground${this.inZone(zone)}`;
      });
    return [[`${name} takes ${parts.join("; ") || "no ground"}.`]];
  }

  save(placeOf) {
    const { map, model } = this;
    const zone = (cell) => (model.zones.length > 1 ? [cell] : []);
    const cells = ({ zone: at, index, area, run, trial }) => [
      ...zone(map.data.zones[at]),
      model.samples[index].id,
      ...placeOf(index),
      run,
      trial,
      area * map.data.step ** 2,
    ];
    const headings = [...zone("zone"), "id", "trial_x", "trial_y", "run_weight", "trial_weight", "trial_area"];
    saveCsv("Trial weights", [headings, ...this.rows().map(cells)]);
  }
}
