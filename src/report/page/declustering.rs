//! The declustering report.

use super::Page;
use super::distribution::{Bins, MOST_STEPS};
use crate::error::Result;
use crate::report::chart::{Axis, BLUE, Chart, Colour, GREY, Mark, SERIES, faded, points};
use crate::report::figures::{amount, labelled};
use crate::report::map::MOST_FEATURES;
use crate::report::text::{called, count, shortened};
use crate::report::{Declustering, Frame, GradeTonnage, Run, Sensitivity, TextTable, Weighting};

const MOST_RESULTS: usize = 60;

/// A section for each value, zone and code.
pub(in crate::report) fn declustering_page(run: &Run, results: &[Declustering]) -> Result<String> {
    let mut page = Page::new(run);
    let shown = &results[..results.len().min(MOST_RESULTS)];
    if shown.len() < results.len() {
        page.note(&format!("Thinned: the first {MOST_RESULTS} of {} results are charted.", count(results.len())));
    }
    for value in &run.terms.units {
        page.domains(&shown.iter().filter(|result| result.value == value.0).collect::<Vec<_>>())?;
    }
    let samples: usize = shown.iter().map(|result| result.values.len()).sum();
    for result in shown {
        // The page's allowance of features is shared out by size.
        let allowance = (MOST_FEATURES * result.values.len() / samples.max(1)).max(5000);
        page.declustering(result, allowance)?;
    }
    Ok(page.finish())
}

fn coloured(result: &Declustering) -> impl Iterator<Item = (&Weighting, Colour)> + Clone {
    result.weightings.iter().zip(SERIES.into_iter().cycle())
}

/// Its code and zone.
fn place(result: &Declustering) -> String {
    let names = [("domain", &result.code), ("zone", &result.zone)].into_iter();
    names.filter_map(|(kind, name)| Some(called(kind, name.as_ref()?))).collect::<Vec<_>>().join(", ")
}

fn value_label(result: &Declustering) -> String {
    labelled(&result.value, result.unit)
}

impl Page<'_> {
    /// One value's means, side by side.
    fn domains(&mut self, results: &[&Declustering]) -> Result<()> {
        let &[first, _, ..] = results else { return Ok(()) };
        let middle = |row: usize| (results.len() - row) as f64 - 0.5;
        let ticks = results.iter().enumerate().map(|(row, it)| (middle(row), shortened(&place(it), 26))).collect();
        let means = results.iter().flat_map(|it| &it.weightings).map(|it| it.mean);
        let y = Axis { title: String::new(), low: 0.0, high: results.len() as f64, ticks };
        let mut chart = Chart::new(Axis::from_zero(&format!("Mean {}", value_label(first)), means), y);
        chart.size = (960, (60 + 36 * results.len() as u32).min(1100));
        let thickness = 0.78 / first.weightings.len() as f64;
        for (index, (Weighting { name, .. }, colour)) in coloured(first).enumerate() {
            let bar = |(row, result): (usize, &&Declustering)| {
                let mean = result.weightings.iter().find(|it| it.name == *name)?.mean;
                let top = middle(row) + 0.39 - thickness * index as f64;
                Some([(0.0, top), (mean, top - thickness)])
            };
            chart.add(name, colour, Mark::Bars(results.iter().enumerate().filter_map(bar).collect()));
        }
        let kind = if first.code.is_some() { "domain" } else { "zone" };
        self.figure(&[&chart], &format!("Mean {} by {kind}", first.value), "With equal weights, and declustered.")
    }

    fn declustering(&mut self, result: &Declustering, most_features: usize) -> Result<()> {
        let place = place(result);
        self.section(&if place.is_empty() { result.value.clone() } else { format!("{} in {place}", result.value) });
        self.tiles(&means(result));
        if let [_, first, second] = &result.weightings[..]
            && first.samples != second.samples
        {
            let from = |it: &Weighting| format!("the {} mean is from {}", it.name.to_lowercase(), count(it.samples));
            self.paragraph(&format!(
                "These means are not of the same samples: {}, and {}. Cells weigh only the samples inside the \
                 boundary, and polygons all that have ground in it.",
                from(first),
                from(second)
            ));
        }
        self.table("Statistics under each set of weights", &statistics(result));
        self.map(&result.map, most_features);
        result.section.iter().try_for_each(|section| self.side_view(section, (most_features / 40).max(300)))?;
        result.top_cut.iter().try_for_each(|top_cut| self.top_cut(result, top_cut))?;
        self.distributions(result)?;
        if let Some(search) = result.cell_sizes.as_ref().filter(|search| !search.sizes.is_empty()) {
            self.cell_sizes(result, search, most_features)?;
        }
        self.grade_tonnage(result)?;
        self.continuity(result)
    }

    fn distributions(&mut self, result: &Declustering) -> Result<()> {
        let (Some(bins), Some(naive)) = (Bins::of(&result.values), result.weightings.first()) else { return Ok(()) };
        let bars: Vec<_> = coloured(result).map(|(each, _)| bins.histogram(&result.values, &each.weights)).collect();
        let half = |heights: &[f64], start: f64| Mark::Bars(bins.bars(heights, start..start + 0.43));
        self.heading("Distribution");
        self.group("pair", |page| {
            for ((method, colour), heights) in coloured(result).zip(&bars).skip(1) {
                let mut chart =
                    Chart::new(bins.axis(&value_label(result)), Axis::from_zero("Share of weight (%)", bars.concat()));
                chart.add(&naive.name, faded(GREY, 0.65), half(&bars[0], 0.07));
                chart.add(&method.name, colour, half(heights, 0.5));
                chart.add("", GREY, chart.upright(bins.scaled(naive.mean)));
                chart.add("Mean", colour, chart.upright(bins.scaled(method.mean)));
                let counts = (naive.samples != method.samples)
                    .then(|| format!(", and the samples from {} to {}", count(naive.samples), count(method.samples)));
                let text = format!(
                    "The mean goes from {} to {}{}.{}",
                    amount(naive.mean, result.unit),
                    amount(method.mean, result.unit),
                    counts.unwrap_or_default(),
                    bins.note
                );
                page.figure(
                    &[&chart],
                    &format!("Histogram, plain and with {} weights", method.name.to_lowercase()),
                    &text,
                )?;
            }
            Ok(())
        })?;
        let mut chart =
            Chart::new(bins.axis(&value_label(result)), Axis::spanning("Weight at or below (%)", [0.0, 100.0]));
        chart.size = (960, 280);
        for (each, colour) in coloured(result) {
            chart.add(&each.name, colour, Mark::Line(bins.cumulative(&result.values, &each.weights)));
        }
        let thinned =
            if result.values.len() > MOST_STEPS { "Thinned: drawn in steps of 0.1% of the weight." } else { "" };
        self.figure(&[&chart], "Cumulative distribution", thinned)
    }

    fn grade_tonnage(&mut self, result: &Declustering) -> Result<()> {
        let curves = || coloured(result).filter(|(each, _)| !each.grade_tonnage.cutoffs.is_empty());
        if curves().next().is_none() {
            return Ok(());
        }
        let chart = |title: &str, heights: &dyn Fn(&GradeTonnage) -> Vec<f64>| {
            let cutoffs = curves().flat_map(|(each, _)| each.grade_tonnage.cutoffs.clone());
            let y = Axis::from_zero(title, curves().flat_map(|(each, _)| heights(&each.grade_tonnage)));
            let mut chart = Chart::new(Axis::spanning(&format!("Cutoff, {}", value_label(result)), cutoffs), y);
            for (Weighting { name, grade_tonnage: curve, .. }, colour) in curves() {
                chart.add(name, colour, Mark::Line(points(&curve.cutoffs, &heights(curve))));
                if curve.cutoffs.len() <= 25 {
                    chart.add("", colour, Mark::Dots(points(&curve.cutoffs, &heights(curve))));
                }
            }
            chart
        };
        let tonnage = if curves().all(|(each, _)| !each.grade_tonnage.tonnes.is_empty()) {
            let most = curves().flat_map(|(each, _)| &each.grade_tonnage.tonnes).fold(0.0, |most, &t| t.max(most));
            let (title, unit) = if most >= 1e6 { ("Million tonnes", 1e6) } else { ("Tonnes", 1.0) };
            chart(title, &|curve| curve.tonnes.iter().map(|tonnes| tonnes / unit).collect())
        } else {
            chart("Share of the total (%)", &|curve| curve.shares.iter().map(|share| 100.0 * share).collect())
        };
        let grade = chart(&format!("Mean {}", value_label(result)), &|curve| curve.grades.clone());
        self.heading("Grade and tonnage");
        self.group("pair", |page| {
            page.figure(&[&tonnage], "Tonnage at or above each cutoff", "At the samples' support, not a block's.")?;
            page.figure(&[&grade], "Mean grade at or above each cutoff", "")
        })
    }

    fn continuity(&mut self, result: &Declustering) -> Result<()> {
        let variogram = variogram(result);
        let sensitivity = result.sensitivity.as_ref().map(|each| sensitivity(result, each));
        match (&variogram, &sensitivity) {
            (Some(_), Some(_)) => self.heading("Variogram and boundary sensitivity"),
            (Some(_), None) => self.heading("Variogram"),
            (None, Some(_)) => self.heading("Boundary sensitivity"),
            (None, None) => return Ok(()),
        }
        self.group("pair", |page| {
            if let Some(chart) = &variogram {
                let text = "Half the mean squared difference between samples that far apart, in any direction. A pair \
                            counts by the product of its weights; dashes mark the variances.";
                page.figure(&[chart], "Variogram", text)?;
            }
            if let Some(chart) = &sensitivity {
                page.figure(
                    &[chart],
                    "Boundary sensitivity",
                    "The steeper the line, the more the mean rests on the boundary.",
                )?;
            }
            Ok(())
        })
    }
}

fn means(result: &Declustering) -> Vec<(String, String)> {
    let means = result.weightings.iter().map(|each| (format!("{} mean", each.name), amount(each.mean, result.unit)));
    [("Samples".into(), count(result.values.len()))].into_iter().chain(means).collect()
}

/// A row for each statistic and a column for each set of weights.
fn statistics(result: &Declustering) -> TextTable {
    let mut labels: Vec<&String> = Vec::new();
    for (label, _) in result.weightings.iter().flat_map(|each| &each.statistics) {
        if !labels.contains(&label) {
            labels.push(label);
        }
    }
    let row = |label: &String| {
        let cell = |each: &Weighting| Some(each.statistics.iter().find(|found| found.0 == *label)?.1.clone());
        let cells = result.weightings.iter().map(|each| cell(each).unwrap_or_else(|| "–".into()));
        [label.clone()].into_iter().chain(cells).collect()
    };
    TextTable {
        headings: ["Statistic".into()]
            .into_iter()
            .chain(result.weightings.iter().map(|each| each.name.clone()))
            .collect(),
        rows: labels.into_iter().map(row).collect(),
        names: 1,
    }
}

fn variogram(result: &Declustering) -> Option<Chart> {
    let curves = coloured(result).filter(|(each, _)| !each.variogram.distances.is_empty());
    curves.clone().next()?;
    let title = if result.map.frame == Frame::Grid { "Distance (grid units)" } else { "Distance (m)" };
    let heights =
        curves.clone().flat_map(|(each, _)| each.variogram.semivariances.iter().chain([&each.variogram.sill]));
    let mut chart = Chart::new(
        Axis::from_zero(title, curves.clone().flat_map(|(each, _)| &each.variogram.distances).copied()),
        Axis::from_zero("Semivariance", heights.copied()),
    );
    for (Weighting { name, variogram, .. }, colour) in curves {
        let lags = points(&variogram.distances, &variogram.semivariances);
        chart.add("", faded(colour, 0.7), chart.level(variogram.sill));
        chart.add(name, colour, Mark::Line(lags.clone()));
        chart.add("", colour, Mark::Dots(lags));
    }
    Some(chart)
}

fn sensitivity(result: &Declustering, sensitivity: &Sensitivity) -> Chart {
    let naive = result.weightings.first().map_or(f64::NAN, |naive| naive.mean);
    let means = sensitivity.means.iter().map(|mean| mean.1).chain(sensitivity.alternatives.iter().map(|other| other.1));
    let mut chart = Chart::new(
        Axis::around(&sensitivity.axis, sensitivity.means.iter().map(|mean| mean.0)),
        Axis::around(&format!("Mean {}", value_label(result)), means.chain([naive])),
    );
    chart.add("Polygon mean", BLUE, Mark::Line(sensitivity.means.clone()));
    chart.add("", BLUE, Mark::Dots(sensitivity.means.clone()));
    if let Some(&given) = sensitivity.means.iter().find(|mean| mean.0 == 0.0) {
        chart.add("As given", BLUE, Mark::Ring(given));
    }
    chart.add("Plain mean", GREY, chart.level(naive));
    for ((name, mean), colour) in sensitivity.alternatives.iter().zip(SERIES[2..].iter().rev().cycle()) {
        chart.add(name, *colour, chart.level(*mean));
    }
    chart
}
