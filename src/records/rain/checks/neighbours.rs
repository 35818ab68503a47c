//! Each gauge beside its neighbours: a total that is out by a unit, and zeros while they are wet.

use std::ops::Range;

use rayon::prelude::*;
use rstar::RTree;
use rstar::primitives::GeomWithData;

use crate::finding::{Case, Code, say};
use crate::records::rain::Timeline;
use crate::records::rain::time::{DAY, month_of};
use crate::wording::six_digits;

/// A gauge is compared with the first few, of its nearest, that report at the same times.
const NEIGHBOURS: usize = 5;
const NEAREST: usize = 20;
/// The least slip of a unit is a factor of 10. Hills rarely make one of 6 against most of a gauge's neighbours.
const FAR_OFF: f64 = 6.0;
/// One storm may soak a single gauge, but a wrong unit shows on nearly every wet day.
const TELLING_WET_DAYS: usize = 5;
/// From the first of 20 days to the last.
const LONG_DRY_RUN: i64 = 19 * DAY;
/// During it, a neighbour counts as wet if it has rain on this many days, or in three longer steps.
const WET_DAYS: usize = 10;

/// Gauges with their readings, on one timeline.
pub(crate) struct Neighbourhood<'a> {
    pub series: &'a [Vec<f64>],
    pub ids: &'a [String],
    pub timeline: &'a Timeline,
    /// In space, so that a plane and the globe are alike. NaN for a gauge with no place.
    pub places: Vec<[f64; 3]>,
    /// Beyond this, another gauge is in another climate.
    pub reach: f64,
}

#[derive(Debug, Default)]
pub(crate) struct Comparison {
    /// Each gauge's total over that of its median neighbour, in the steps that both have. NaN with no neighbour.
    pub ratios: Vec<f64>,
    pub cases: Vec<Case>,
}

/// The sums of two series over the steps that both have.
fn common_sums(own: &[f64], other: &[f64]) -> [f64; 2] {
    // Lanes with no branch let the compiler use vector instructions, for what is most of the checks' work.
    const LANES: usize = 4;
    let mut sums = [[0.0; LANES]; 2];
    let mut add = |own: &[f64], other: &[f64]| {
        for (lane, (&own, &other)) in own.iter().zip(other).enumerate() {
            let is_gap = (own + other).is_nan();
            sums[0][lane] += if is_gap { 0.0 } else { own };
            sums[1][lane] += if is_gap { 0.0 } else { other };
        }
    };
    let ((own, own_rest), (other, other_rest)) = (own.as_chunks::<LANES>(), other.as_chunks::<LANES>());
    own.iter().zip(other).for_each(|(own, other)| add(own, other));
    add(own_rest, other_rest);
    sums.map(|lanes| lanes.iter().sum())
}

/// Of an even number, the one nearer to 1, so that one wrong neighbour in two does not spoil a good gauge.
fn median(mut ratios: Vec<f64>) -> f64 {
    ratios.sort_by(f64::total_cmp);
    let middle = ratios.get(ratios.len().saturating_sub(1) / 2..=ratios.len() / 2).unwrap_or_default();
    middle.iter().copied().min_by(|a, b| a.ln().abs().total_cmp(&b.ln().abs())).unwrap_or(f64::NAN)
}

fn runs_by(instants: &[i64], key: impl Fn(i64) -> i64) -> Vec<Range<usize>> {
    let (keys, mut end): (Vec<i64>, _) = (instants.iter().map(|&instant| key(instant)).collect(), 0);
    keys.chunk_by(|a, b| a == b).map(|run| (end..end + run.len(), end += run.len()).0).collect()
}

impl Neighbourhood<'_> {
    pub fn compare(&self) -> Comparison {
        let takes_part = |&gauge: &usize| !self.series[gauge].is_empty() && !self.places[gauge][0].is_nan();
        let placed = (0..self.series.len()).filter(takes_part).map(|it| GeomWithData::new(self.places[it], it));
        let tree = RTree::bulk_load(placed.collect());
        let years = runs_by(&self.timeline.instants, |instant| month_of(instant).div_euclid(12));
        let examine = |gauge: usize| {
            if !takes_part(&gauge) {
                return (f64::NAN, None, None);
            }
            let near = tree.nearest_neighbor_iter_with_distance_2(self.places[gauge]);
            let near = near.take_while(|(_, squared)| squared.sqrt() <= self.reach).map(|(other, _)| other.data);
            let others = near.filter(|&other| other != gauge).take(NEAREST).map(|it| self.series[it].as_slice());
            let site = Site { own: &self.series[gauge], others: others.collect(), timeline: self.timeline };
            let ratio = site.ratio(0..self.timeline.len());
            (ratio, site.far_off(ratio, &years), site.dry_run())
        };
        let found: Vec<_> = (0..self.series.len()).into_par_iter().map(examine).collect();
        let named = |details: Vec<&Option<String>>| -> Vec<(String, String)> {
            self.ids.iter().zip(details).filter_map(|(id, detail)| Some((id.clone(), detail.clone()?))).collect()
        };
        let far_off = super::about(Code::UnlikeNeighbours, named(found.iter().map(|it| &it.1).collect()), |which| {
            say!(
                "totals are far from those of the neighbours, as with another unit: {which}; \
                 bring the files to one unit, see `scale` and `gauge_table`, or keep the other gauges with `where`"
            )
        });
        let dry = super::about(Code::DryRuns, named(found.iter().map(|it| &it.2).collect()), |which| {
            say!(
                "gauges read zero while their neighbours are wet: {which}; \
                 if they were blocked or unread, blank those readings, or keep the other gauges with `where`"
            )
        });
        Comparison { ratios: found.iter().map(|it| it.0).collect(), cases: far_off.into_iter().chain(dry).collect() }
    }
}

/// One gauge and those round it, nearest first.
struct Site<'a> {
    own: &'a [f64],
    others: Vec<&'a [f64]>,
    timeline: &'a Timeline,
}

impl Site<'_> {
    /// The neighbours that had rain at some of the steps that this gauge has, with the sums of both.
    fn neighbours(&self, steps: Range<usize>) -> impl Iterator<Item = (&[f64], [f64; 2])> {
        let own = &self.own[steps.clone()];
        let others = &self.others[..if own.iter().all(|value| value.is_nan()) { 0 } else { self.others.len() }];
        let sums = others.iter().map(move |other| (*other, common_sums(own, &other[steps.clone()])));
        sums.filter(|(_, sums)| sums[1] > 0.0).take(NEIGHBOURS)
    }

    fn ratio(&self, steps: Range<usize>) -> f64 {
        median(self.neighbours(steps).map(|(_, [own, other])| own / other).collect())
    }

    /// The sums of this gauge and another over each day, or each longer step.
    fn days(&self, other: &[f64], steps: Range<usize>) -> Vec<[f64; 2]> {
        let days = runs_by(&self.timeline.instants[steps.clone()], |instant| instant.div_euclid(DAY));
        let (own, other) = (&self.own[steps.clone()], &other[steps]);
        days.into_iter().map(|day| common_sums(&own[day.clone()], &other[day])).collect()
    }

    /// `ratio` is that over these steps.
    fn is_far_off(&self, ratio: f64, steps: Range<usize>) -> bool {
        if !(ratio >= FAR_OFF || (ratio > 0.0 && ratio <= 1.0 / FAR_OFF)) {
            return false;
        }
        let both_wet = self.neighbours(steps.clone()).map(|(other, _)| {
            let mut days = self.days(other, steps.clone());
            days.retain(|day| day[0] > 0.0 && day[1] > 0.0);
            days.iter().map(|day| if ratio > 1.0 { day[0] / day[1] } else { day[1] / day[0] }).collect::<Vec<f64>>()
        });
        let agrees = |factors: Vec<f64>| (factors.len() >= TELLING_WET_DAYS).then(|| median(factors) >= FAR_OFF - 1.0);
        both_wet.filter_map(agrees).map(|agrees| if agrees { 1 } else { -1 }).sum::<i32>() > 0
    }

    /// Year by year too, as only one of its files may be in another unit.
    fn far_off(&self, overall: f64, years: &[Range<usize>]) -> Option<String> {
        let off: Vec<&Range<usize>> =
            years.iter().filter(|&year| self.is_far_off(self.ratio(year.clone()), year.clone())).collect();
        let steps = match off.chunk_by(|a, b| a.end == b.start).max_by_key(|run| run.len()) {
            Some(run) => run[0].start..run[run.len() - 1].end,
            None => Some(0..self.own.len()).filter(|all| years.len() > 1 && self.is_far_off(overall, all.clone()))?,
        };
        let ratio = self.ratio(steps.clone());
        let digits = 10f64.powf(1.0 - ratio.log10().floor());
        Some(format!("{} times theirs from {}", six_digits((ratio * digits).round() / digits), self.span(steps)?))
    }

    /// The first and last of these steps at which the gauge has a reading.
    fn span(&self, steps: Range<usize>) -> Option<String> {
        let mut present = steps.filter(|&step| !self.own[step].is_nan());
        let first = present.next()?;
        Some(format!("{} to {}", self.timeline.label(first), self.timeline.label(present.next_back().unwrap_or(first))))
    }

    /// The longest run of zeros during which every neighbour that reports is wet.
    fn dry_run(&self) -> Option<String> {
        let instants = &self.timeline.instants;
        let wet_steps = (0..self.own.len()).filter(|&step| self.own[step] > 0.0).chain([self.own.len()]);
        let mut start = 0;
        let runs = wet_steps.map(|wet| std::mem::replace(&mut start, wet + 1)..wet);
        let long = runs.filter(|run| run.len() > 2 && instants[run.end - 1] - instants[run.start] >= LONG_DRY_RUN);
        let found: Vec<Range<usize>> = long.filter(|run| self.are_neighbours_wet(run)).collect();
        let longest = self.span(found.iter().max_by_key(|run| run.len())?.clone())?;
        Some(if found.len() > 1 { format!("{longest}, the longest of {}", found.len()) } else { longest })
    }

    fn are_neighbours_wet(&self, run: &Range<usize>) -> bool {
        let zeros = || run.clone().filter(|&step| self.own[step] == 0.0);
        let (count, least) = (zeros().count(), if self.timeline.step.length() > DAY { 3 } else { WET_DAYS });
        let reports = |other: &&&[f64]| 2 * zeros().filter(|&step| !other[step].is_nan()).count() > count;
        let is_wet = |other: &&[f64]| {
            let days = self.days(other, run.clone());
            if days.iter().filter(|day| day[1] > 0.0).count() < least {
                return false;
            }
            // Drizzle that one gauge catches and another does not is no evidence, whatever the unit.
            let mut all = self.days_of(other);
            all.retain(|depth| *depth > 0.0);
            let usual = all.iter().sum::<f64>() / all.len() as f64;
            days.iter().filter(|day| day[1] >= usual / 4.0).count() >= least
                && days.iter().map(|day| day[1]).sum::<f64>() >= 0.75 * least as f64 * usual
        };
        let mut neighbours = self.others.iter().filter(reports).take(3).peekable();
        count >= least && neighbours.peek().is_some() && neighbours.all(is_wet)
    }

    fn days_of(&self, series: &[f64]) -> Vec<f64> {
        let days = runs_by(&self.timeline.instants, |instant| instant.div_euclid(DAY));
        days.into_iter().map(|day| series[day].iter().filter(|value| !value.is_nan()).sum()).collect()
    }
}
