//! Runs of eights or nines, which stand for "not measured" where they are far above all other readings.

use std::collections::BTreeMap;

use rayon::prelude::*;

use crate::finding::{Case, Code, Places, say};
use crate::wording::{counted, first_of};

/// A code is this many times the greatest other reading, unless it recurs.
const FAR_ABOVE: f64 = 3.0;
const RECURS: usize = 3;
/// Below this, a run may well be one storm's rain.
const LEAST_CODE: f64 = 888.0;

/// Such as 888, 9999, 999.9 or 99.99.
pub(super) fn is_run(value: f64) -> bool {
    if !(88.0..1e12).contains(&value) {
        return false;
    }
    let hundredths = (value * 100.0).round();
    // The tolerance is for codes that were stored in single precision.
    if (value * 100.0 - hundredths).abs() > 1e-7 * hundredths {
        return false;
    }
    let digits = hundredths.to_string();
    let digits = digits.strip_suffix("00").or(digits.strip_suffix('0')).unwrap_or(&digits);
    digits.len() > 2 && ['8', '9'].into_iter().any(|digit| digits.chars().all(|it| it == digit))
}

/// One gauge's readings in one table, before they are multiplied by `factor`.
pub(super) struct Series<'a> {
    pub values: &'a mut [f64],
    pub factor: f64,
    /// Whether its publisher's codes are known, so that 888 and 999 are none.
    pub is_published: bool,
}

/// Makes the codes missing. `name` gives the gauge and time of a reading, by its series and index, with its place.
pub(super) fn screen(all: &mut [Series<'_>], name: impl Fn(usize, usize) -> (String, Places)) -> Vec<Case> {
    let scan = |series: &Series<'_>| {
        let (mut runs, mut greatest) = (Vec::new(), 0f64);
        for (index, &value) in series.values.iter().enumerate() {
            if is_run(value) && !(series.is_published && value < 1000.0) {
                runs.push(index);
            } else {
                greatest = greatest.max(value);
            }
        }
        (runs, greatest * series.factor)
    };
    let scans: Vec<(Vec<usize>, f64)> = all.par_iter().map(scan).collect();
    let mut runs: BTreeMap<u64, Vec<(usize, usize)>> = BTreeMap::new();
    for (series, (indices, _)) in scans.iter().enumerate() {
        indices
            .iter()
            .for_each(|&index| runs.entry(all[series].values[index].to_bits()).or_default().push((series, index)));
    }
    let mut greatest = scans.iter().map(|scan| scan.1).fold(0.0, f64::max);
    let mut cases = Vec::new();
    for (bits, found) in runs {
        let code = f64::from_bits(bits);
        let (depth, recurs) = (code * all[found[0].0].factor, found.len() >= RECURS);
        let stands_out = depth > FAR_ABOVE * greatest || (recurs && depth > greatest);
        let tops_own = found.iter().any(|&(series, _)| depth > scans[series].1);
        let (is_code, is_doubtful) = match code >= LEAST_CODE {
            true => (stands_out, tops_own),
            false => (false, recurs && depth > greatest),
        };
        if is_code {
            found.iter().for_each(|&(series, index)| all[series].values[index] = f64::NAN);
        } else {
            greatest = greatest.max(depth);
        }
        if is_code || is_doubtful {
            cases.push(case(code, is_code, found.into_iter().map(|(series, index)| name(series, index)).collect()));
        }
    }
    cases
}

fn case(code: f64, is_missing: bool, found: Vec<(String, Places)>) -> Case {
    let (readings, which) = (counted(found.len(), "reading"), first_of(3, found.iter().map(|(name, _)| name)));
    let case = match is_missing {
        true => Code::TakenAsMissing.case(say!(
            "{readings} of {code}, far above all others, taken as missing ({which}); \
             `nodata={code}` confirms that, `nodata=none` undoes it"
        )),
        false => Code::PossibleNodata.case(say!(
            "{readings} of {code} taken as measured ({which}); if that stands for no value, give `nodata={code}`"
        )),
    };
    case.at(found.into_iter().map(|(_, places)| places))
}
