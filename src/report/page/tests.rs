use chrono::DateTime;

use super::distribution::Bins;
use super::timeline::Timeline;

#[test]
fn a_histogram_shares_out_the_weight_and_ignores_samples_without_any() {
    let (values, weights) = ([0.0, 0.3, 0.3, 1.0, 0.5], [2.0, 1.0, 1.0, 4.0, 0.0]);
    let bins = Bins::of(&values).unwrap();
    let bars = bins.histogram(&values, &weights);
    let filled = bars.iter().enumerate().filter(|&(_, &share)| share > 0.0);
    let filled: Vec<_> = filled.map(|(bin, &share)| (format!("{:.1}", bins.edge(bin)), share)).collect();
    assert_eq!(filled, [("0.0".into(), 25.0), ("0.3".into(), 25.0), ("1.0".into(), 50.0)]);
}

#[test]
fn a_cumulative_distribution_rises_by_each_weight() {
    let (values, weights) = ([3.0, 1.0, 2.0], [2.0, 1.0, 1.0]);
    let stairs = Bins::of(&values).unwrap().cumulative(&values, &weights);
    assert_eq!(stairs[1..7], [(1.0, 0.0), (1.0, 25.0), (2.0, 25.0), (2.0, 50.0), (3.0, 50.0), (3.0, 100.0)]);
}

#[test]
fn skewed_grades_get_a_log_axis_that_still_holds_the_zeros() {
    let values: Vec<f64> = (0..200).map(|at| if at < 10 { 0.0 } else { (f64::from(at) / 20.0).exp() }).collect();
    let bins = Bins::of(&values).unwrap();
    assert_eq!(bins.axis("au").title, "au (log scale)");
    assert!(bins.note.contains("down to 0"));
    assert_eq!(bins.histogram(&values, &[1.0; 200]).iter().sum::<f64>(), 100.0);
}

#[test]
fn a_wild_value_goes_in_the_last_bar_with_a_note() {
    let values: Vec<f64> = (0..199).map(f64::from).chain([1e6]).collect();
    let bins = Bins::of(&values).unwrap();
    assert!(bins.axis("fe").high < 300.0 && bins.note.contains("up to 1,000,000"));
    assert_eq!(bins.histogram(&values, &[1.0; 200]).iter().sum::<f64>(), 100.0);
}

#[test]
fn a_break_in_the_record_is_not_drawn_as_one_long_step() {
    let times = [0, 60, 120, 6000, 6060].map(|second| DateTime::from_timestamp(second, 0).unwrap().naive_utc());
    let timeline = Timeline::new(&times, 800).unwrap();
    assert_eq!(timeline.breaks(0.0, 1.0).collect::<Vec<_>>(), [[(180.0, 1.0), (6000.0, 0.0)]]);
    assert_eq!(timeline.stripes(0.0, 1.0, |_| true), [[(0.0, 1.0), (180.0, 0.0)], [(6000.0, 1.0), (6120.0, 0.0)]]);
}
