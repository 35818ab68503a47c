//! Whether the gauges of a record are read at the same times, without which their readings cannot be averaged.

use rayon::prelude::*;

use super::time::{DAY, Step, Timeline};
use crate::error::{Error, Result};
use crate::finding::{Code, Findings, say};
use crate::wording::{counted, some_of};

/// The usual time between one gauge's readings.
#[derive(Clone, Copy)]
struct Pace {
    seconds: i64,
    readings: usize,
    /// Whether nearly all its gaps are about that long.
    is_steady: bool,
}

impl Pace {
    fn of(series: &[f64], instants: &[i64]) -> Option<Self> {
        let own: Vec<i64> = series.iter().zip(instants).filter(|(value, _)| !value.is_nan()).map(|it| *it.1).collect();
        let mut gaps: Vec<i64> = own.windows(2).map(|pair| pair[1] - pair[0]).collect();
        let middle = gaps.len().checked_sub(1)? / 2;
        let seconds = *gaps.select_nth_unstable(middle).1;
        let shorter = gaps.iter().filter(|&&gap| 4 * gap < 3 * seconds).count();
        Some(Self { seconds, readings: own.len(), is_steady: 20 * shorter <= gaps.len() })
    }

    /// A few readings may be evenly spaced by chance, but hardly a whole day or more apart among hours.
    fn is_slower_than(self, seconds: i64) -> bool {
        let is_telling = self.readings >= 10 || (self.seconds >= DAY && seconds < DAY);
        self.is_steady && is_telling && 2 * self.seconds >= 3 * seconds
    }
}

pub(super) fn check_spacing(
    timeline: &Timeline,
    series: &[Vec<f64>],
    ids: &[String],
    findings: &mut Findings,
) -> Result<()> {
    let Timeline { instants, step, regular, .. } = timeline;
    let paces: Vec<(Pace, &String)> =
        series.par_iter().zip(ids).filter_map(|(series, id)| Some((Pace::of(series, instants)?, id))).collect();
    let quickest = paces.iter().map(|(pace, _)| pace.seconds).min().unwrap_or(0);
    if quickest == DAY && paces.len() > 1 {
        refuse_staggered_days(timeline)?;
    }
    if !regular {
        let text = say!(
            "the times are unevenly spaced, about {step} apart; only equal times are averaged, unless `step` is given"
        );
        findings.add(Code::UnevenTimes.case(text));
    } else if timeline.absent() > 0 {
        let absent = counted(timeline.absent(), "time step");
        let text = say!("the tables leave out {absent} of {step}; `every_step` adds an empty row for each");
        findings.add(Code::AbsentSteps.case(text).counting(timeline.absent()));
    }
    // Daily totals among hourly ones would pass for a gauge that reports one wet hour a day.
    let gauges: Vec<_> = paces.iter().filter(|(pace, _)| pace.is_slower_than(quickest)).collect();
    let slower = some_of(gauges.iter().map(|(pace, id)| format!("{id} ({})", Step::Seconds(pace.seconds))));
    if !slower.is_empty() {
        let text = say!(
            "the time step is {step}, so means and totals are wrong if these gauges report over a longer one: \
             {slower}; sum all the gauges to that with `step`"
        );
        findings.add(Code::SlowerGauges.case(text).sites(gauges.iter().map(|(_, id)| id)));
    }
    Ok(())
}

/// Daily gauges that are read at different hours would each stand for the whole catchment in turn.
fn refuse_staggered_days(timeline: &Timeline) -> Result<()> {
    let Some(step) = timeline.instants.windows(2).position(|pair| 2 * (pair[1] - pair[0]) <= DAY) else {
        return Ok(());
    };
    let [first, second] = [step, step + 1].map(|step| timeline.label(step));
    Err(Error::input(format!(
        "the gauges are read daily, but at different times, as at {first} and {second}, so rain would count twice"
    ))
    .advice(say!("give `step=1d` with `day_start`, or give each day's readings the same time")))
}
