//! Whether the gauges agree with their neighbours, and the catchments with their gauges.

use geo_types::Coord;

use super::load::Gauges;
use super::results::Zone;
use crate::finding::{Case, Code, say};
use crate::records::rain::{Comparison, Neighbourhood};
use crate::study::Study;
use crate::wording::six_digits;

const EARTH_RADIUS: f64 = 6_371_000.0;
/// In metres. Farther off, rain may well be several times heavier.
const SAME_CLIMATE: f64 = 100_000.0;
/// Gauges that stand in for others may lift a total by a little.
const SLACK: f64 = 1.02;

pub(super) fn compare(study: &Study, gauges: &Gauges) -> Comparison {
    let Some(timeline) = &gauges.timeline else { return Comparison::default() };
    let place = |at: &Coord| match study.plane.is_globe() {
        true => {
            let ((sin_x, cos_x), (sin_y, cos_y)) = (libm::sincos(at.x.to_radians()), libm::sincos(at.y.to_radians()));
            [cos_y * cos_x, cos_y * sin_x, sin_y].map(|share| share * EARTH_RADIUS)
        }
        false => [at.x, at.y, 0.0],
    };
    let reach = if study.plane.is_local() { f64::INFINITY } else { SAME_CLIMATE };
    let places = study.points.iter().map(place).collect();
    Neighbourhood { series: &gauges.readings, ids: &gauges.ids, timeline, places, reach }.compare()
}

/// A mean lies between its readings, so a total above every gauge's comes from gauges that report only their rain.
/// A gauge with a few long gaps may truly be the wettest, so it is compared over its own steps.
pub(super) fn about_total(zone: &Zone, gauges: &Gauges) -> Option<Case> {
    let means = zone.series.plain_means();
    let total: f64 = means.iter().filter(|mean| !mean.is_nan()).sum();
    // Its own total, the catchment's over the same steps, and whether it reports steadily.
    let compare = |gauge: usize| {
        let (mut own, mut beside, mut steps, mut runs, mut was_there) = (0.0, 0.0, 0usize, 0usize, false);
        for (&reading, &mean) in gauges.readings[gauge].iter().zip(means).filter(|(_, mean)| !mean.is_nan()) {
            let is_there = !reading.is_nan();
            if is_there {
                (own, beside, steps, runs) = (own + reading, beside + mean, steps + 1, runs + usize::from(!was_there));
            }
            was_there = is_there;
        }
        (own, beside, runs <= 1 || steps >= 4 * runs)
    };
    let weighted = || zone.series.weights.iter().map(|weight| (weight.gauge, compare(weight.gauge)));
    let explains = |(_, (own, beside, is_steady))| own * SLACK >= total || (is_steady && own * SLACK >= beside);
    let stands_in = |(own, _, is_steady): (f64, f64, bool)| is_steady && own * SLACK >= total;
    if weighted().any(explains) || (0..gauges.ids.len()).map(compare).any(stands_in) {
        return None;
    }
    let (gauge, (most, ..)) = weighted().max_by(|a, b| a.1.0.total_cmp(&b.1.0))?;
    let timeline = gauges.timeline.as_ref()?;
    let span = [0, timeline.len() - 1].map(|step| timeline.label(step)).join(" to ");
    let (total, most, id) = (six_digits(total), six_digits(most), &gauges.ids[gauge]);
    let text = say!(
        "the total of {total} from {span} is above that of each of its gauges ({most} at {id}); if gauges have \
         rows only when it rains give `readings=tips`, or if they are read at different times give `step`"
    );
    Some(Code::ImpossibleTotal.case(text).sites([id]).zone(zone.name.as_deref()))
}
