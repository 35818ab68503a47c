//! Findings in full: a row for each place.

use crate::finding::{Case, Findings, Place, Spelling, spell};
use crate::layer::{Column, Kind, Shapes, Table, Values};

pub(crate) fn table(findings: &Findings, spelling: Spelling<'_>) -> Table {
    let cases = findings.as_slice().iter().flat_map(|finding| finding.cases.iter().map(move |case| (finding, case)));
    let labels: Vec<(&Case, [Option<String>; 4])> = cases
        .map(|(finding, case)| {
            let (option, message) = (case.setting.map(|name| spelling(name, None)), spell(&case.message(), spelling));
            (case, [Some(finding.code.into()), Some(finding.severity.to_string()), option, Some(message)])
        })
        .collect();
    let rows = || labels.iter().flat_map(|(case, labels)| case.places().map(move |place| (labels, place)));
    let label = |name, at: usize| Column::new(name, Values::Text(rows().map(|row| row.0[at].as_ref()).collect()));
    let text = |name, of: fn(Place<'_>) -> Option<&str>| {
        Column::new(name, Values::Text(rows().map(|row| of(row.1)).collect()))
    };
    let number = |name, of: fn(Place<'_>) -> Option<u32>| {
        Column::new(name, Values::Integer(rows().map(|row| of(row.1).map(i64::from)).collect()))
    };
    Table::new(vec![
        label("code", 0),
        label("severity", 1),
        label("option", 2),
        text("file", |place| place.file),
        number("line", |place| place.line),
        number("feature", |place| place.feature),
        text("column", |place| place.column),
        text("zone", |place| place.zone),
        text("item", |place| place.item),
        Column::reals("x", rows().map(|row| row.1.location.map_or(f64::NAN, |at| at.x))),
        Column::reals("y", rows().map(|row| row.1.location.map_or(f64::NAN, |at| at.y))),
        label("message", 3),
        text("detail", |place| place.detail),
    ])
}

/// A point for each row that has a position, in the samples' system. None if no row has one.
pub(super) fn points(findings: &Findings) -> Option<Shapes> {
    let mut shapes = Shapes::default();
    for at in findings.as_slice().iter().flat_map(|finding| &finding.cases).flat_map(Case::on_map) {
        at.into_iter().for_each(|at| shapes.add_part(Kind::Point, [[at]]));
        shapes.end_shape();
    }
    shapes.has(Kind::Point).then_some(shapes)
}
