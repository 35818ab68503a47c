//! The sections of the rainfall report that a flood study is reviewed on: heights, validation and annual maxima.

use super::template::Block;
use super::{Page, text_table};
use crate::error::Result;
use crate::jobs::rainfall::Ground;
use crate::report::chart::{Axis, BLUE, Chart, GREY, Mark, ORANGE, SERIES, faded};
use crate::report::figures::labelled;
use crate::report::text::{count, fixed, number, percent};
use crate::report::{AnnualMaxima, FloodStudy, Heights, TextTable, Validation, YearOfMaxima};

const MOST_CATCHMENTS: usize = 100;
const MOST_GAUGES: usize = 200;
/// Each has a colour of its own.
const CHARTED_DURATIONS: usize = SERIES.len();
/// Years of all catchments together. More would make the page slow to open.
const MOST_YEARS: usize = 3000;

impl Page<'_> {
    pub(super) fn flood_study(&mut self, study: &FloodStudy) -> Result<()> {
        let unit = self.run.terms.unit();
        let in_unit = |name: &str| labelled(name, unit);
        if let Some(validation) = &study.validation {
            self.section("Validation");
            self.validation(validation, &in_unit);
        }
        if let Some(heights) = &study.heights {
            self.section("Heights");
            self.heights(heights)?;
        }
        let Some(first) = study.maxima.first() else { return Ok(()) };
        self.section("Annual maxima");
        self.paragraph(
            "The greatest depth over a sliding window with no gap, in the year in which it starts. \
             In a year that is not complete, the largest storm may be missing.",
        );
        let most = (MOST_YEARS / first.years.len().max(1)).clamp(1, MOST_CATCHMENTS);
        if study.maxima.len() > most {
            self.note(&format!("Thinned: the first {most} of {} catchments are shown.", count(study.maxima.len())));
        }
        study.maxima.iter().take(most).try_for_each(|maxima| self.maxima(maxima, &study.durations, &in_unit))
    }

    fn validation(&mut self, validation: &Validation, in_unit: &dyn Fn(&str) -> String) {
        let (headline, _) = validation.verdict.split_once(':').unwrap_or_default();
        self.blocks.push(Block::Verdict(headline.into()));
        self.paragraph(&format!(
            "Each reading is predicted from the other gauges that report, with no correction: by the nearest one \
             (thiessen), by inverse distance (idw), and linearly between three (triangles). An error is the \
             prediction less the reading. These are errors at points, not of a catchment's mean.{}",
            validation.caveat
        ));
        let [bias, mae, rmse] = ["Bias", "Mean absolute error", "RMSE"].map(in_unit);
        let methods = validation.methods.iter().map(|(name, all, _)| {
            let [bias, mae, rmse] = [all.bias(), all.mae(), all.rmse()].map(|error| number(error, 4));
            [name.to_string(), count(all.count()), bias, mae, rmse]
        });
        self.table("Errors of each method", &text_table(["Method", "Readings", &bias, &mae, &rmse], methods));

        let Some((.., first)) = validation.methods.first() else { return };
        let least = |gauge: usize| validation.methods.iter().map(|it| it.2[gauge].rmse()).fold(f64::NAN, f64::min);
        let mut gauges: Vec<usize> = (0..first.len()).filter(|&gauge| first[gauge].count() > 0).collect();
        gauges.sort_by(|&one, &other| least(other).total_cmp(&least(one)));
        let of_methods =
            validation.methods.iter().flat_map(|it| [format!("RMSE, {}", it.0), format!("Bias, {}", it.0)]);
        let row = |&gauge: &usize| {
            let errors = validation.methods.iter().flat_map(|it| [it.2[gauge].rmse(), it.2[gauge].bias()]);
            let errors = errors.map(|error| fixed(error, 3));
            [validation.ids[gauge].clone(), count(first[gauge].count())].into_iter().chain(errors).collect()
        };
        self.table(
            &in_unit("Errors at each gauge, from the hardest to predict"),
            &TextTable {
                names: 1,
                headings: ["Gauge".into(), "Readings".into()].into_iter().chain(of_methods).collect(),
                rows: gauges.iter().take(MOST_GAUGES).map(row).collect(),
            },
        );
        if gauges.len() > MOST_GAUGES {
            self.note(&format!("The first {MOST_GAUGES} of {} gauges are listed.", count(gauges.len())));
        }
    }

    fn heights(&mut self, heights: &Heights) -> Result<()> {
        let row = |(name, ground, gauge): &(String, Ground, String)| {
            let own = ground.highest_gauge.map_or(f64::NAN, |it| it.1);
            let [mean, top, own] = [ground.mean, ground.top, own].map(|height| fixed(height, 0));
            [name.clone(), mean, top, gauge.clone(), own, percent(ground.share_above, 3)]
        };
        let headings =
            ["Catchment", "Mean height (m)", "Top (m)", "Highest gauge", "Its height (m)", "Ground above it"];
        self.table(
            "Heights of the catchments and their gauges",
            &text_table(headings, heights.catchments.iter().map(row)),
        );
        let Some(trend) = &heights.trend else { return Ok(()) };
        let tops = heights.catchments.iter().map(|it| it.1.top);
        let x = Axis::around("Height (m)", trend.gauges.iter().map(|it| it.0).chain(tops.clone()));
        let line = |percent: f64| [x.low, x.high].map(|at| (at, 1.0 + percent * (at - trend.level) / 1e4));
        let (suggested, applied) = (line(trend.percent), heights.gradient.map(line));
        let ratios = trend.gauges.iter().chain(&suggested).chain(applied.iter().flatten()).map(|it| it.1);
        let mut chart = Chart::new(x.clone(), Axis::around("Rain over the gauges' mean", ratios));
        chart.size = (960, 300);
        chart.add("Top of the catchments", GREY, chart.upright(tops.fold(f64::NAN, f64::max)));
        chart.add(&format!("Suggested, {:.1}%", trend.percent), BLUE, Mark::Hairline(suggested.into()));
        if let Some((percent, line)) = heights.gradient.zip(applied) {
            chart.add(&format!("Applied, {}%", number(percent, 4)), ORANGE, Mark::Line(line.into()));
        }
        chart.add("Gauge", BLUE, Mark::Dots(trend.gauges.clone()));
        self.figure(&[&chart], "Rain against height", &heights.suggestion)
    }

    fn maxima(&mut self, maxima: &AnnualMaxima, durations: &[String], in_unit: &dyn Fn(&str) -> String) -> Result<()> {
        self.heading(&maxima.catchment);
        let years = &maxima.years;
        let x = Axis::of_names(years.iter().map(|year| year.name.as_str()), 10);
        let depths = years.iter().flat_map(|year| year.storms.iter().take(CHARTED_DURATIONS)).map(|storm| storm.0);
        let mut chart = Chart::new(x, Axis::from_zero(&in_unit("Depth"), depths));
        chart.size = (960, 240);
        let partial = (0..years.len()).filter(|&year| !years[year].is_complete).map(|year| year as f64);
        let partial: Vec<_> = partial.map(|at| [(at - 0.5, chart.y.low), (at + 0.5, chart.y.high)]).collect();
        if !partial.is_empty() {
            chart.add("Year not complete", faded(GREY, 0.18), Mark::Bars(partial));
        }
        for (index, (name, &colour)) in durations.iter().zip(SERIES[1..].iter().chain(&SERIES[..1])).enumerate() {
            let points: Vec<_> =
                years.iter().zip(0..).map(|(year, at)| (f64::from(at), year.storms[index].0)).collect();
            chart.add("", colour, Mark::Hairline(points.clone()));
            chart.add(name, colour, Mark::Dots(points));
        }
        let text = if durations.len() > CHARTED_DURATIONS { "The first five durations." } else { "" };
        self.figure(&[&chart], &format!("Annual maxima, {}", maxima.catchment), text)?;

        let of_durations = durations.iter().flat_map(|name| [in_unit(name), "Start".into()]);
        let row = |year: &YearOfMaxima| {
            let storms = year.storms.iter().flat_map(|(depth, start)| [fixed(*depth, 2), start.clone()]);
            [year.name.clone(), if year.is_complete { "yes" } else { "no" }.into()].into_iter().chain(storms).collect()
        };
        self.table(
            &format!("Annual maxima, {}", maxima.catchment),
            &TextTable {
                names: 1,
                headings: ["Year".into(), "Complete".into()].into_iter().chain(of_durations).collect(),
                rows: years.iter().filter(|year| year.storms.iter().any(|it| !it.0.is_nan())).map(row).collect(),
            },
        );
        Ok(())
    }
}
