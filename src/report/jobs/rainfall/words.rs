//! The answer and the method of areal rainfall.

use chrono::Month;

use crate::jobs::rainfall::{Climate, Outcome, Zone};
use crate::jobs::shared::Finished;
use crate::rainfall::{Method as Weights, Missing};
use crate::report::Method;
use crate::report::figures::{Terms, amount};
use crate::report::jobs::sentences::{across, of_domain, of_polygons, several, unknown_units};
use crate::report::text::{percent, range_of};

fn results(zone: &Zone) -> impl Iterator<Item = f64> + Clone {
    zone.series.means.iter().copied().filter(|mean| !mean.is_nan())
}

pub(super) fn answer(outcome: &Outcome, terms: &Terms) -> Vec<String> {
    let (zones, depth) = (&outcome.zones, |depth| amount(depth, terms.unit()));
    let over = |figures: Vec<f64>, shown: &dyn Fn(f64) -> String| {
        across(zones.iter().map(|zone| zone.name.clone()).zip(figures), "catchment", shown)
    };
    let mut weighed: Vec<usize> = zones.iter().flat_map(|zone| &zone.series.weights).map(|it| it.gauge).collect();
    weighed.sort_unstable();
    weighed.dedup();
    let (gauges, areas) = (several(weighed.len(), "gauge"), zones.iter().map(|zone| zone.area).collect());
    let areas = over(areas, &|area| terms.area(area)).unwrap_or_default();
    let means = zones.iter().map(|zone| results(zone).sum::<f64>() / results(zone).count() as f64).collect();
    let sentences = match (&outcome.gauges.timeline, over(means, &depth)) {
        _ if !outcome.settings().has_readings() => {
            let weights = zones.iter().flat_map(|zone| &zone.series.weights).map(|it| it.weight);
            let [least, most] = range_of(weights).map_or([f64::NAN; 2], Into::into).map(|share| percent(share, 3));
            [format!("The weights of {gauges} run from {least} to {most}."), format!("The area is {areas}.")]
        }
        (_, None) => ["No catchment has a result.".into(), format!("The area is {areas}.")],
        (None, Some(means)) => [format!("The areal mean is {means}, from {gauges}."), format!("The area is {areas}.")],
        (Some(timeline), Some(means)) => {
            let [first, last] = [0, timeline.len() - 1].map(|step| super::moment(timeline, step));
            let gauges = several(outcome.gauges.readings.iter().filter(|it| !it.is_empty()).count(), "gauge");
            let mut record = format!("The record, of {gauges}, runs from {first} to {last}");
            let emptiest = zones.iter().map(|zone| timeline.len() - results(zone).count()).max().unwrap_or(0);
            if emptiest > 0 {
                let (share, up_to) =
                    (emptiest as f64 / timeline.len() as f64, if zones.len() > 1 { "up to " } else { "" });
                record += &format!(", with no result at {up_to}{} of its time steps", percent(share, 3));
            }
            let climates = outcome.climates();
            let totals = zones.iter().map(|zone| results(zone).reduce(|sum, it| sum + it).unwrap_or(f64::NAN));
            match over(climates.iter().map(Climate::annual_mean).collect(), &depth) {
                Some(annual) => {
                    let what = if terms.is_rain { "Mean annual rainfall" } else { "The annual mean" };
                    [
                        format!("{what} is {annual}, over {}.", complete_years(&climates, outcome.first_month())),
                        record + ".",
                    ]
                }
                None if terms.is_rain => {
                    let has_gaps = timeline.absent() > 0 || zones.iter().any(|it| results(it).count() < timeline.len());
                    let gaps = if has_gaps { ", counting only the time steps that have a result" } else { "" };
                    let total =
                        format!("The total rainfall is {}{gaps}.", over(totals.collect(), &depth).unwrap_or_default());
                    [total, record + ", and has no complete year."]
                }
                None => [format!("The mean over the record is {means}."), record + "."],
            }
        }
    };
    sentences.into_iter().chain(unknown_units(terms)).collect()
}

fn complete_years(climates: &[Climate], first_month: i64) -> String {
    let counts = || climates.iter().map(|climate| climate.complete_years().count());
    let (fewest, most) = (counts().filter(|&count| count > 0).min().unwrap_or(0), counts().max().unwrap_or(0));
    let years = several(most, if first_month == 1 { "complete year" } else { "complete water year" });
    let names = || climates.iter().flat_map(Climate::complete_years).map(|year| year.name.as_str());
    let (first, last) = (names().min().unwrap_or_default(), names().max().unwrap_or_default());
    let span = if first == last { format!("({first})") } else { format!("from {first} to {last}") };
    let years = if fewest == most { format!("{years} {span}") } else { format!("{fewest} to {years} {span}") };
    match counts().filter(|&count| count == 0).count() {
        0 => years,
        lacking => format!("{years} (there is none for {})", several(lacking, "catchment")),
    }
}

pub(super) fn method(outcome: &Outcome, terms: &Terms) -> Method {
    let (settings, job) = (outcome.settings(), outcome.job());
    let mut method = of_polygons(job, &settings.reach, terms);
    let without_polygons =
        |step: String| Method { steps: vec![step], assumptions: of_domain(job, terms), ..Method::default() };
    let (formula, assumption) = match settings.method {
        Weights::Thiessen => {
            method.steps.push(
                "The weight w of gauge i is the area A of its polygon in the catchment, as a share of all.".into(),
            );
            ("w(i) = A(i) / Σ A", "A gauge's reading holds over the whole of its polygon.")
        }
        Weights::Mean => {
            method.steps.push("The n gauges whose polygons reach the catchment all get the same weight w.".into());
            ("w(i) = 1 / n", "Each of those gauges is equally typical of the catchment.")
        }
        Weights::Triangles => {
            method = without_polygons(
                "Readings are interpolated linearly over the gauges' Delaunay triangles, and beyond them the nearest \
                 gauge holds. The weight w of gauge i is its share of that surface over the catchment."
                    .into(),
            );
            ("w(i) = the catchment's mean of gauge i's share of the surface", "Rain changes evenly between gauges.")
        }
        Weights::Idw => {
            method = without_polygons(format!(
                "At each place, gauge i counts by its distance d to the power of −p, with p = {}. Its weight w is the \
                 mean of that share over the catchment.",
                settings.power.unwrap_or(2.0)
            ));
            ("w(i) = the catchment's mean of d(i)^−p / Σ d^−p", "Rain is nowhere above or below the gauges' range.")
        }
    };
    method.formulas.push(formula);
    method.assumptions.insert(0, assumption.into());
    if !settings.has_readings() {
        return method;
    }
    method.formulas.push(if outcome.is_corrected() {
        "areal mean = Σ w(i) × f(i) × reading(i)"
    } else {
        "areal mean = Σ w(i) × reading(i)"
    });
    if let [of_gauge, of_catchment] = &settings.index[..] {
        method.steps.push(format!(
            "The factor f is the catchment's long-term depth ({of_catchment}) over the gauge's own ({of_gauge})."
        ));
    }
    match settings.heights.gradient {
        Some(percent) => method.steps.push(format!(
            "The factor f adds {percent}% for each 100 m by which the gauge's polygon lies above it on average."
        )),
        None if settings.index.is_empty() => method.assumptions.insert(1, "No allowance is made for height.".into()),
        None => {}
    }
    if outcome.gauges.timeline.is_some() {
        method.steps.push(String::from(match settings.missing {
            Missing::Redraw => "At each time step, the weights are worked out again among the gauges that report.",
            Missing::Rescale => "At each time step, the weights of the gauges that report are scaled to a sum of 1.",
            Missing::Skip => "A time step has no result unless every gauge that has weight reports.",
        }));
        method.steps.extend(settings.min_coverage.map(|least| {
            format!("A step has no result if under {} of the catchment has its own gauge reporting.", percent(least, 3))
        }));
        let month = Month::try_from(outcome.first_month() as u8).ok().filter(|&month| month != Month::January);
        method
            .steps
            .extend(month.map(|it| format!("Years are water years, from {} to {}.", it.name(), it.pred().name())));
        method.assumptions.push("A missing reading is left out, and not taken as zero.".into());
    }
    if terms.is_rain {
        method.assumptions.push("Readings are not corrected for wind or snow undercatch.".into());
    }
    method
}
