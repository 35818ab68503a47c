//! A gauge's running total against that of its neighbours, which bends where its site, exposure or unit changed.

use geo::{Distance, Haversine};

use super::Outcome;

const NEIGHBOURS: usize = 5;
const NEAREST: usize = 20;
/// Further neighbours are taken while this share of the steps is left.
const KEPT: f64 = 0.8;
const MOST_POINTS: usize = 200;

#[derive(Clone, Debug, Default)]
pub(crate) struct DoubleMass {
    pub neighbours: Vec<usize>,
    /// The neighbours' mean total and the gauge's own, from 0 onward, with the step that each was reached at.
    pub totals: Vec<(usize, [f64; 2])>,
    /// The share of the gauge's readings that are in it.
    pub share: f64,
}

impl DoubleMass {
    /// `others` are the nearest first. Only steps at which all the chosen ones report are summed, as a neighbour that
    /// came and went would bend the line itself. None if they have no rain in common.
    fn new(own: &[f64], others: &[(usize, &[f64])]) -> Option<Self> {
        let shared = |steps: &[usize], other: &[f64]| -> Vec<usize> {
            steps.iter().copied().filter(|&step| !other[step].is_nan()).collect()
        };
        let mut steps: Vec<usize> = (0..own.len()).filter(|&step| !own[step].is_nan()).collect();
        let (readings, longest) = (steps.len(), others.iter().map(|it| shared(&steps, it.1).len()).max()?);
        let mut chosen = Vec::new();
        for &(gauge, series) in others {
            let left = shared(&steps, series);
            if chosen.len() < NEIGHBOURS && left.len() as f64 >= KEPT * longest as f64 {
                steps = left;
                chosen.push((gauge, series));
            }
        }
        let (mut totals, mut sums) = (vec![(*steps.first()?, [0.0; 2])], [0.0; 2]);
        for run in steps.chunks(steps.len().div_ceil(MOST_POINTS)) {
            for &step in run {
                sums[0] += chosen.iter().map(|it| it.1[step]).sum::<f64>() / chosen.len() as f64;
                sums[1] += own[step];
            }
            totals.push((run[run.len() - 1], sums));
        }
        let (neighbours, share) = (chosen.iter().map(|it| it.0).collect(), steps.len() as f64 / readings as f64);
        (sums[0] > 0.0 && steps.len() > 2).then_some(Self { neighbours, totals, share })
    }

    /// Its total over the neighbours'.
    pub fn slope(&self) -> f64 {
        self.totals.last().map_or(f64::NAN, |(_, [others, own])| own / others)
    }

    /// The step at which it is farthest from a straight line, and its slopes before and after.
    pub fn bend(&self) -> Option<(usize, [f64; 2])> {
        let (slope, &(_, end)) = (self.slope(), self.totals.last()?);
        // The slope of a short stretch is that of a storm or two.
        let middle = self.totals.iter().filter(|(_, [others, _])| (0.1..=0.9).contains(&(others / end[0])));
        let gap = |[others, own]: [f64; 2]| (own - slope * others).abs();
        let &(step, [others, own]) = middle.max_by(|a, b| gap(a.1).total_cmp(&gap(b.1)))?;
        Some((step, [own / others, (end[1] - own) / (end[0] - others)]))
    }
}

impl Outcome {
    pub(crate) fn double_mass(&self, gauge: usize) -> Option<DoubleMass> {
        let (points, is_globe) = (&self.job.study.points, self.job.study.plane.is_globe());
        let distance = |other: usize| match (points[gauge], points[other]) {
            (from, to) if is_globe => Haversine.distance(from.into(), to.into()),
            (from, to) => (to - from).x.hypot((to - from).y),
        };
        let others = (0..points.len()).filter(|&it| it != gauge && !self.own_readings(it).is_empty());
        let mut others: Vec<(f64, usize)> = others.map(|it| (distance(it), it)).filter(|it| !it.0.is_nan()).collect();
        others.sort_by(|a, b| a.0.total_cmp(&b.0));
        let nearest: Vec<_> = others.iter().take(NEAREST).map(|&(_, it)| (it, self.own_readings(it))).collect();
        DoubleMass::new(self.own_readings(gauge), &nearest)
    }
}

#[cfg(test)]
mod tests {
    use super::DoubleMass;

    #[test]
    fn it_bends_where_the_gauge_changes_and_not_where_a_neighbour_stops() {
        let own: Vec<f64> = (0..100).map(|step| if step < 60 { 2.0 } else { 3.0 }).collect();
        let brief: Vec<f64> = (0..100).map(|step| if step < 30 { 9.0 } else { f64::NAN }).collect();
        let curve = DoubleMass::new(&own, &[(7, &brief), (8, &[1.0; 100]), (9, &[3.0; 100])]).unwrap();
        assert_eq!((&curve.neighbours[..], curve.share, curve.slope()), (&[8, 9][..], 1.0, 1.2));
        assert_eq!(curve.bend(), Some((59, [1.0, 1.5])));
    }

    #[test]
    fn gauges_that_never_report_together_have_none() {
        let gap = f64::NAN;
        assert!(DoubleMass::new(&[1.0, 2.0, 1.0, gap], &[(1, &[gap, gap, gap, 1.0])]).is_none());
    }
}
