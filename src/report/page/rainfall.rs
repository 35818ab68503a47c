//! The rainfall report.

use std::ops::Range;

use chrono::NaiveTime;

use super::timeline::{Column, Timeline};
use super::{Page, text_table};
use crate::error::Result;
use crate::report::chart::{Axis, BLUE, Chart, Colour, Mark, ORANGE, faded};
use crate::report::figures::{amount, figure, labelled};
use crate::report::map::MOST_FEATURES;
use crate::report::text::{count, fixed, percent, range_of, shortened};
use crate::report::{Catchment, Gauge, GaugeWeight, Map, Rainfall, Run, TextTable, ThemeKind};

const MOST_CATCHMENTS: usize = 300;
const MOST_GAUGES: usize = 200;
/// As many rows as fit on a printed page.
const GAUGES_PER_CHART: usize = 50;
const MOST_WEIGHTS: usize = 100;
const PALE_BLUE: Colour = Colour(158, 190, 224, 1.0);

pub(in crate::report) fn rainfall_page(run: &Run, rainfall: &Rainfall) -> Result<String> {
    let mut page = Page::new(run);
    page.climate(&rainfall.catchments)?;
    page.section("Map");
    page.map(&rainfall.map, MOST_FEATURES);
    // A print shows a map in one colouring only.
    if let Some(depths) = rainfall.map.themes.iter().find(|theme| theme.kind == ThemeKind::Value) {
        let (title, themes) = (format!("The polygons by their gauges' {}", depths.name), vec![depths.clone()]);
        page.map(&Map { title, themes, trial: None, ..rainfall.map.clone() }, MOST_FEATURES);
    }
    page.section("Catchments");
    if rainfall.catchments.len() > MOST_CATCHMENTS {
        page.note(&format!(
            "Thinned: the first {MOST_CATCHMENTS} of {} are charted.",
            count(rainfall.catchments.len())
        ));
    }
    let timeline = Timeline::new(&rainfall.times, 800);
    for catchment in rainfall.catchments.iter().take(MOST_CATCHMENTS) {
        page.heading(&catchment.name);
        if let Some(timeline) = &timeline {
            page.series(catchment, rainfall, timeline)?;
        }
        page.table(&format!("Gauge weights, {}", catchment.name), &weights(rainfall, catchment));
        if catchment.weights.len() > MOST_WEIGHTS {
            page.note(&format!("The {MOST_WEIGHTS} heaviest of {} gauges are listed.", count(catchment.weights.len())));
        }
    }
    page.flood_study(&rainfall.flood_study)?;
    if let Some(timeline) = Timeline::new(&rainfall.times, 400) {
        page.section("Gauge records");
        page.records(rainfall);
        page.network(rainfall, &timeline)?;
        page.availability(rainfall, &timeline)?;
        page.double_mass(rainfall)?;
    }
    Ok(page.finish())
}

impl Page<'_> {
    fn series(&mut self, catchment: &Catchment, rainfall: &Rainfall, timeline: &Timeline) -> Result<()> {
        let (series, times) = (&catchment.series, &rainfall.times);
        let known = || series.iter().copied().enumerate().filter(|(_, value)| value.is_finite());
        let (terms, unit) = (&self.run.terms, self.run.terms.unit());
        let step = terms.step.as_deref().unwrap_or("step");
        let mut tiles =
            vec![("Time steps with a result".into(), format!("{} of {}", count(known().count()), count(series.len())))];
        tiles.extend(terms.is_rain.then(|| ("Total".into(), amount(known().map(|(_, value)| value).sum(), unit))));
        if let Some((at, peak)) = known().reduce(|peak, next| if next.1 > peak.1 { next } else { peak }) {
            let has_clock = times.iter().any(|time| time.time() != NaiveTime::MIN);
            let when = times[at].format(match step {
                "year" => "%Y",
                "month" => "%Y-%m",
                _ if has_clock => "%Y-%m-%d %H:%M",
                _ => "%Y-%m-%d",
            });
            let name = if terms.is_rain { format!("Wettest {step}") } else { "Greatest".into() };
            tiles.push((format!("{name}, {when}"), amount(peak, unit)));
        }
        let title = if terms.is_rain { format!("Rain per {step}") } else { "Areal mean".into() };
        self.tiles(&tiles);

        let mut chart =
            Chart::new(timeline.axis.clone(), Axis::from_zero(&labelled(&title, unit), series.iter().copied()));
        chart.size = (960, 220);
        let values = |column: &Column| series[column.steps.clone()].iter().copied();
        let mut gaps = timeline.stripes(chart.y.low, chart.y.high, |column| values(column).any(f64::is_nan));
        gaps.extend(timeline.breaks(chart.y.low, chart.y.high));
        if !gaps.is_empty() {
            chart.add("Steps without a result", faded(ORANGE, 0.25), Mark::Bars(gaps));
        }
        let peaks = timeline.skyline(|column| range_of(values(column)).map_or(f64::NAN, |range| range.1));
        chart.add("Areal mean", BLUE, Mark::Area(peaks));
        let text = thinning(timeline, "the greatest");
        let name = if self.run.terms.is_rain { "Areal rainfall" } else { "Areal mean" };
        self.figure(&[&chart], &format!("{name}, {}", catchment.name), &text)
    }

    fn network(&mut self, rainfall: &Rainfall, timeline: &Timeline) -> Result<()> {
        let mut reporting = vec![0.0; rainfall.times.len() + 1];
        for run in rainfall.gauges.iter().flat_map(|gauge| &gauge.reporting) {
            reporting[run.start] += 1.0;
            reporting[run.end] -= 1.0;
        }
        (1..reporting.len()).for_each(|step| reporting[step] += reporting[step - 1]);
        let range = |column: &Column| range_of(reporting[column.steps.clone()].iter().copied()).unwrap_or_default();
        let mut y = Axis::from_zero("Gauges", reporting.iter().copied().chain([4.0]));
        y.ticks.retain(|tick| tick.0.fract() == 0.0);
        let mut chart = Chart::new(timeline.axis.clone(), y);
        chart.size = (960, 170);
        if timeline.widest() > 1 {
            chart.add("Most", PALE_BLUE, Mark::Area(timeline.skyline(|column| range(column).1)));
        }
        let name = if timeline.widest() > 1 { "Fewest" } else { "" };
        chart.add(name, BLUE, Mark::Area(timeline.skyline(|column| range(column).0)));
        let text = format!("Of {} in all.{}", count(rainfall.gauges.len()), thinning(timeline, "the fewest and most"));
        self.figure(&[&chart], "Gauges reporting", &text)
    }

    /// The gauges that have readings, from the greatest mean weight down.
    fn heaviest<'g>(&mut self, rainfall: &'g Rainfall) -> Vec<&'g Gauge> {
        let order = rainfall.by_weight();
        if order.len() > MOST_GAUGES {
            self.note(&format!("Thinned: the {MOST_GAUGES} heaviest of {} gauges are shown.", count(order.len())));
        }
        order.iter().take(MOST_GAUGES).map(|&gauge| &rainfall.gauges[gauge]).collect()
    }

    fn records(&mut self, rainfall: &Rainfall) {
        let (gauges, terms) = (self.heaviest(rainfall), &self.run.terms);
        let step = terms.step.as_deref().unwrap_or("step");
        let names = match terms.is_rain {
            true => ["Annual depth".into(), "Total".into(), format!("Wettest {step}")],
            false => ["Annual mean", "Total", "Greatest"].map(String::from),
        };
        let [annual, total, greatest] = names.map(|name| labelled(&name, terms.unit()));
        let headings =
            ["Gauge", "First reading", "Last reading", "Missing", &annual, &total, &greatest, "Ratio to neighbours"];
        let row = |gauge: &&Gauge| {
            let ([first, last], missing) = (gauge.span.clone(), percent(gauge.missing_share, 3));
            let [annual, total, greatest] = [gauge.annual, gauge.total, gauge.greatest].map(figure);
            [gauge.id.clone(), first, last, missing, annual, total, greatest, fixed(gauge.ratio, 2)]
        };
        self.table("Each gauge's record", &text_table(headings, gauges.iter().map(row)).without_empty_columns());
    }

    fn availability(&mut self, rainfall: &Rainfall, timeline: &Timeline) -> Result<()> {
        let gauges = self.heaviest(rainfall);
        for (part, gauges) in gauges.chunks(GAUGES_PER_CHART).enumerate() {
            let title = if part == 0 { "When each gauge reports" } else { "When each gauge reports, continued" };
            let text = "From the greatest mean weight down, with the share of all time steps.";
            self.figure(&[&availability(gauges, rainfall.times.len(), timeline)], title, text)?;
        }
        Ok(())
    }
}

fn thinning(timeline: &Timeline, shown: &str) -> String {
    match timeline.widest() {
        1 => String::new(),
        steps => format!(" Thinned: each bar is {shown} of up to {} time steps.", count(steps)),
    }
}

/// How many of these steps the gauge has a reading for.
fn readings(gauge: &Gauge, steps: &Range<usize>) -> usize {
    let first = gauge.reporting.partition_point(|run| run.end <= steps.start);
    let runs = gauge.reporting[first..].iter().take_while(|run| run.start < steps.end);
    runs.map(|run| run.end.min(steps.end) - run.start.max(steps.start)).sum()
}

fn completeness(gauge: &Gauge, steps: usize) -> f64 {
    readings(gauge, &(0..steps)) as f64 / steps as f64
}

fn availability(gauges: &[&Gauge], steps: usize, timeline: &Timeline) -> Chart {
    let middle = |row: usize| (gauges.len() - row) as f64 - 0.5;
    let name = |gauge: &Gauge| format!("{} · {}", shortened(&gauge.id, 20), percent(completeness(gauge, steps), 3));
    let ticks = gauges.iter().enumerate().map(|(row, gauge)| (middle(row), name(gauge))).collect();
    let mut chart =
        Chart::new(timeline.axis.clone(), Axis { title: String::new(), low: 0.0, high: gauges.len() as f64, ticks });
    chart.size = (960, 34 + 16 * gauges.len() as u32);
    let bars = |passes: fn(usize, usize) -> bool| {
        let stripes = |(row, gauge): (usize, &&Gauge)| {
            let passes = |column: &Column| passes(readings(gauge, &column.steps), column.steps.len());
            timeline.stripes(middle(row) - 0.36, middle(row) + 0.36, passes)
        };
        Mark::Bars(gauges.iter().enumerate().flat_map(stripes).collect())
    };
    chart.add("Reporting", BLUE, bars(|readings, steps| readings == steps));
    if timeline.widest() > 1 {
        let name = format!("At some of up to {} steps", count(timeline.widest()));
        chart.add(&name, PALE_BLUE, bars(|readings, steps| 0 < readings && readings < steps));
    }
    chart
}

fn weights(rainfall: &Rainfall, catchment: &Catchment) -> TextTable {
    let mut weights = catchment.weights.clone();
    weights.sort_by(|one, other| other.mean.total_cmp(&one.mean).then(other.full_network.total_cmp(&one.full_network)));
    let row = |weight: &GaugeWeight| {
        let gauge = &rainfall.gauges[weight.gauge];
        let over_time =
            [weight.mean, weight.greatest].map(|share| if rainfall.times.is_empty() { f64::NAN } else { share });
        let [full, mean, greatest] = [weight.full_network, over_time[0], over_time[1]].map(|share| fixed(share, 4));
        [gauge.id.clone(), full, mean, greatest, percent(completeness(gauge, rainfall.times.len()), 3)]
    };
    let headings = ["Gauge", "Weight, all reporting", "Mean weight", "Greatest weight", "Steps reported"];
    let mut table = text_table(headings, weights.iter().take(MOST_WEIGHTS).map(row));
    if weights.iter().any(|weight| weight.factor.is_some()) {
        table.headings.push("Correction, all reporting".into());
        table.rows.iter_mut().zip(&weights).for_each(|(row, it)| row.push(fixed(it.factor.unwrap_or(f64::NAN), 3)));
    }
    table.without_empty_columns()
}
