// The weights from heaviest to lightest, linked both ways to their map.

const CHART = { width: 960, height: 200, left: 66, right: 950, top: 12, bottom: 160 };

class WeightsChart {
  constructor(figure, map) {
    const find = (selector) => figure.querySelector(selector);
    Object.assign(this, { map, plot: find(".plot"), canvas: find("canvas"), marker: find(".marker"), tip: find(".tip") });
    this.plot.style.aspectRatio = `${CHART.width} / ${CHART.height}`;
    map.addEventListener("restyle", () => this.draw());
    map.addEventListener("point", (event) => this.mark(event.detail));
    this.plot.addEventListener("pointermove", (event) => this.hover(event));
    this.plot.addEventListener("click", (event) => this.featureAt(event).forEach((feature) => map.visit(feature)));
    this.plot.addEventListener("pointerleave", () => {
      map.point([]);
      this.tip.hidden = true;
    });
  }

  // Ranks the features by the map's theme, or by its first weight if the theme is something else.
  rank() {
    const { map } = this;
    this.theme = map.theme.isWeight ? map.theme : map.themes.find((theme) => theme.isWeight);
    const { values, profile } = this.theme;
    this.order = [...values.keys()].filter((feature) => map.shows(feature) && !Number.isNaN(values[feature]));
    this.order.sort((one, other) => values[other] - values[one]);
    // The features of a thinned map are no fair sample, so the chart follows a profile of them all.
    this.followsProfile = profile !== undefined && map.zone === null;
    this.heights = this.followsProfile ? unpackReals(profile) : this.order.map((feature) => values[feature]);
    this.count = this.followsProfile ? map.data.total : this.order.length;
  }

  draw(context = sharpContext(this.canvas, CHART.width, CHART.height)) {
    this.rank();
    const { map, heights, theme, count } = this;
    const { width, height, left, right, top, bottom } = CHART;
    const most = heights[0] * 1.04 || 1;
    const y = (weight) => bottom - ((bottom - top) * weight) / most;
    const write = (text, x, y, textAlign) => {
      Object.assign(context, { font: `11.5px ${FONT}`, fillStyle: FAINT_INK, textAlign }).fillText(text, x, y);
    };
    for (const weight of multiples(roundStep(most / 5), 0, most)) {
      Object.assign(context, { fillStyle: weight ? "#e5e8ec" : "#8c949e" }).fillRect(left, y(weight), right - left, 0.8);
      write(formatPercent(weight, 3), left - 7, y(weight) + 4, "right");
    }
    const bars = Math.min(heights.length, 2 * (right - left));
    const pitch = (right - left) / bars;
    context.beginPath();
    for (let bar = 0; bar < bars; bar++) {
      const rank = Math.floor((bar * heights.length) / bars);
      const isOwn = theme === map.theme || this.followsProfile;
      const [shown, value] = isOwn ? [theme, heights[rank]] : [map.theme, map.theme.values[this.order[rank]]];
      const [x, across] = [left + bar * pitch, pitch > 9 ? pitch - 1 : pitch];
      context.fillStyle = shown.colours[map.classOf(value, shown)] ?? map.data.missingColour;
      context.fillRect(x, y(heights[rank]), across + 0.3, bottom - y(heights[rank]));
      context.lineTo(x, y(heights[rank]));
      context.lineTo(x + pitch, y(heights[rank]));
    }
    Object.assign(context, { strokeStyle: INK, lineWidth: 0.7 }).stroke();
    for (const rank of multiples(Math.max(1, roundStep(count / 10)), 1, count)) {
      write(formatNumber(rank, 9), Math.min(left + ((right - left) * (rank - 0.5)) / count, width - 22), bottom + 15, "center");
    }
    const thinned = bars < count ? ` (thinned: ${formatNumber(bars, 9)} of ${formatNumber(count, 9)} drawn)` : "";
    write(`Rank by ${theme.name.toLowerCase()}${thinned}`, (left + right) / 2, height - 6, "center");
    const counted = this.followsProfile ? count : heights.filter((weight) => weight > 0).length;
    if (map.zone === null ? map.data.zones.length < 2 : theme.profile === undefined) {
      for (let x = left; x < right; x += 9) context.fillRect(x, y(1 / counted), 5, 0.8);
      write(`Equal weights: ${formatPercent(1 / counted, 3)}`, right, Math.max(y(1 / counted) - 5, 10), "right");
    }
  }

  // The feature under the pointer, in a list of one or none.
  featureAt(event) {
    const share = (pointerOn(this.plot, event, CHART.width)[0] - CHART.left) / (CHART.right - CHART.left);
    if (!this.order?.length || share < 0 || share >= 1) return [];
    const rank = Math.floor(share * this.heights.length);
    if (!this.followsProfile) return [this.order[rank]];
    return [this.order.find((feature) => this.theme.values[feature] <= this.heights[rank]) ?? this.order.at(-1)];
  }

  hover(event) {
    const found = this.featureAt(event);
    this.map.point(found);
    showTip(this.tip, this.map.describe(found), pointerOn(this.plot, event, 1)[0], 0);
  }

  mark(feature) {
    let rank = feature === undefined || !this.order ? -1 : this.order.indexOf(feature);
    if (rank >= 0 && this.followsProfile) rank = this.heights.findIndex((weight) => weight <= this.theme.values[feature]);
    this.marker.hidden = rank < 0;
    if (rank < 0) return;
    const x = CHART.left + ((CHART.right - CHART.left) * (rank + 0.5)) / this.heights.length;
    this.marker.style.left = `${(100 * x) / CHART.width}%`;
  }
}
