//! The sections of the rainfall report that sum a long record up: by year, by month, and gauge against gauge.

use chrono::NaiveDateTime;

use super::Page;
use crate::error::Result;
use crate::jobs::rainfall::{Climate, DoubleMass};
use crate::report::chart::{Axis, BLUE, Chart, GREY, INK, Mark, ORANGE, Point, faded};
use crate::report::figures::{amount, figure, labelled};
use crate::report::text::{count, fixed, percent, range_of};
use crate::report::{Catchment, Rainfall, TextTable};

const MOST_CATCHMENTS: usize = 60;
const MONTHS: [&str; 12] = ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"];

fn bar(place: usize, depth: f64) -> [Point; 2] {
    [(place as f64 - 0.4, depth), (place as f64 + 0.4, 0.0)]
}

impl Page<'_> {
    /// A record of a storm or a few weeks has neither.
    pub(super) fn climate(&mut self, catchments: &[Catchment]) -> Result<()> {
        let shown = &catchments[..catchments.len().min(MOST_CATCHMENTS)];
        let has_months = shown.iter().flat_map(|it| &it.climate.months).any(|depths| !depths.is_empty());
        let has_years = shown.iter().any(|it| it.climate.years.len() > 2 || !it.climate.annual_mean().is_nan());
        match (has_years, has_months) {
            (true, true) => self.section("By year and month"),
            (true, false) => self.section("By year"),
            (false, true) => self.section("By month"),
            (false, false) => return Ok(()),
        }
        if shown.len() < catchments.len() {
            self.note(&format!("Thinned: the first {MOST_CATCHMENTS} of {} are shown.", count(catchments.len())));
        }
        self.group("pair", |page| {
            shown.iter().try_for_each(|catchment| {
                has_years.then(|| page.years(catchment)).transpose()?;
                has_months.then(|| page.months(catchment)).transpose().map(drop)
            })
        })?;
        let unit = self.run.terms.unit();
        let table = |first: &str, rows: Vec<Vec<String>>| {
            let headings = [first.into()].into_iter().chain(shown.iter().map(|it| labelled(&it.name, unit))).collect();
            TextTable { headings, rows, names: 1 }
        };
        if has_years {
            let row = |index: usize| {
                let years = shown.iter().map(|it| &it.climate.years[index]);
                let cells =
                    years.map(|it| figure(it.depth) + if it.is_complete || it.depth.is_nan() { "" } else { "*" });
                [shown[0].climate.years[index].name.clone()].into_iter().chain(cells).collect()
            };
            let title = format!("Annual {}s, with * for a year that is not complete", self.depth_of_period());
            self.table(&title, &table("Year", (0..shown[0].climate.years.len()).map(row).collect()));
        }
        if has_months {
            let means: Vec<[f64; 12]> = shown.iter().map(|it| it.climate.monthly_means()).collect();
            let row = |month: usize| {
                [MONTHS[month].into()].into_iter().chain(means.iter().map(|it| figure(it[month]))).collect()
            };
            self.table("Mean of the complete months", &table("Month", (0..12).map(row).collect()));
        }
        Ok(())
    }

    fn depth_of_period(&self) -> &'static str {
        if self.run.terms.is_rain { "total" } else { "mean" }
    }

    fn years(&mut self, Catchment { name, climate, .. }: &Catchment) -> Result<()> {
        let (years, unit, kind) = (&climate.years, self.run.terms.unit(), self.depth_of_period());
        let y = Axis::from_zero(&labelled(&format!("Annual {kind}"), unit), years.iter().map(|year| year.depth));
        let most_labels = if years.iter().any(|year| year.name.len() > 4) { 4 } else { 7 };
        let mut chart = Chart::new(Axis::of_names(years.iter().map(|year| year.name.as_str()), most_labels), y);
        chart.size.1 = 220;
        for (label, colour, is_complete) in [("Complete", BLUE, true), ("Not complete", faded(ORANGE, 0.55), false)] {
            let years = years.iter().enumerate().filter(|(_, it)| it.is_complete == is_complete && !it.depth.is_nan());
            let bars: Vec<_> = years.map(|(place, year)| bar(place, year.depth)).collect();
            if !bars.is_empty() {
                chart.add(label, colour, Mark::Bars(bars));
            }
        }
        let mut text = "No year is complete, so there is no mean.".into();
        if let complete @ 1.. = climate.complete_years().count() {
            chart.add("Mean", INK, chart.level(climate.annual_mean()));
            let (mean, all) = (amount(climate.annual_mean(), unit), years.len());
            text = format!("The mean of the complete years, {complete} of {all}, is {mean}.");
        }
        self.figure(&[&chart], &format!("Annual {kind}s, {name}"), &text)
    }

    fn months(&mut self, Catchment { name, climate, .. }: &Catchment) -> Result<()> {
        let (Climate { months, .. }, kind) = (climate, self.depth_of_period());
        let y = Axis::from_zero(&labelled(&format!("Monthly {kind}"), self.run.terms.unit()), months.concat());
        let mut chart = Chart::new(Axis::of_names(MONTHS.iter().map(|month| &month[..1]), 12), y);
        chart.size.1 = 220;
        let means = climate.monthly_means().into_iter().enumerate().filter(|(_, mean)| !mean.is_nan());
        chart.add("Mean", BLUE, Mark::Bars(means.map(|(month, mean)| bar(month, mean)).collect()));
        let counts = || months.iter().map(Vec::len);
        let (fewest, most) = (counts().filter(|&it| it > 0).min().unwrap_or(0), counts().max().unwrap_or(0));
        if most > 1 {
            let ranges =
                months.iter().zip(0..).filter_map(|(depths, at)| Some((f64::from(at), range_of(depths.clone())?)));
            let whiskers = ranges.flat_map(|(at, (low, high))| [(at, low), (at, high), (at, f64::NAN)]);
            chart.add("Least to greatest", INK, Mark::Hairline(whiskers.collect()));
        }
        let each = if fewest == most { most.to_string() } else { format!("{fewest} to {most}") };
        let gaps = if counts().any(|count| count == 0) { " A month with no bar is never complete." } else { "" };
        let text = format!("Each bar is from the years in which that month is complete: {each}.{gaps}");
        self.figure(&[&chart], &format!("Monthly pattern, {name}"), &text)
    }

    pub(super) fn double_mass(&mut self, rainfall: &Rainfall) -> Result<()> {
        if rainfall.double_mass.is_empty() {
            return Ok(());
        }
        self.heading("Double-mass curves");
        self.paragraph(
            "Each gauge's running total is drawn against the mean of its neighbours', over the time steps at which \
             all of them report. A sound gauge keeps to a straight line. A lasting bend suggests a change of site, \
             exposure or unit, there or at a neighbour.",
        );
        let (drawn, all) = (rainfall.double_mass.len(), rainfall.by_weight().len());
        if drawn < all {
            self.note(&format!(
                "Of {} gauges, {drawn} are drawn: the heaviest that report along with others.",
                count(all)
            ));
        }
        self.group("pair", |page| {
            rainfall
                .double_mass
                .iter()
                .try_for_each(|(id, others, curve)| page.curve(id, others, curve, &rainfall.times))
        })
    }

    fn curve(&mut self, id: &str, others: &[String], curve: &DoubleMass, times: &[NaiveDateTime]) -> Result<()> {
        let (points, unit): (Vec<Point>, _) =
            (curve.totals.iter().map(|it| it.1.into()).collect(), self.run.terms.unit());
        let x = Axis::from_zero(&labelled("Neighbours' total", unit), points.iter().map(|at| at.0));
        let mut chart = Chart::new(
            x.with_at_most(4),
            Axis::from_zero(&labelled("Its total", unit), points.iter().map(|at| at.1)).with_at_most(4),
        );
        chart.size.1 = 220;
        chart.add("Straight line", GREY, Mark::Dashes(vec![points[0], points[points.len() - 1]]));
        chart.add("Running total", BLUE, Mark::Line(points));
        let mut text = format!("Against {}, with {} of its readings.", others.join(", "), percent(curve.share, 2));
        if let Some((step, [before, after])) = curve.bend() {
            let (when, before, after) = (times[step].format("%Y-%m-%d"), fixed(before, 2), fixed(after, 2));
            text +=
                &format!(" It is farthest from the line on {when}, with a slope of {before} before and {after} after.");
        }
        self.figure(&[&chart], id, &text)
    }
}
