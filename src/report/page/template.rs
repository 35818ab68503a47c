//! What the page's templates are given. They escape every value but the drawings and our own assets.

use askama::Template;
use serde_json::Value;

use crate::report::TextTable;
use crate::report::chart::LegendEntry;

pub(super) const VERSION: &str = concat!("thiessen ", env!("CARGO_PKG_VERSION"));
/// In characters. A longer text in a table is wrapped.
pub(super) const WIDEST_CELL: usize = 22;
const STYLE: &str = include_str!("../assets/report.css");
const SCRIPTS: [&str; 8] = [
    include_str!("../assets/format.js"),
    include_str!("../assets/layer.js"),
    include_str!("../assets/painter.js"),
    include_str!("../assets/map.js"),
    include_str!("../assets/weights.js"),
    include_str!("../assets/slider.js"),
    include_str!("../assets/svg_pen.js"),
    include_str!("../assets/save.js"),
];
const TRIAL_STYLE: &str = include_str!("../assets/trial/trial.css");
const TRIAL_SCRIPTS: [&str; 5] = [
    include_str!("../assets/trial/ground.js"),
    include_str!("../assets/trial/model.js"),
    include_str!("../assets/trial/painter.js"),
    include_str!("../assets/trial/figures.js"),
    include_str!("../assets/trial/controls.js"),
];
const START: &str = include_str!("../assets/report.js");
const LIBRARY: &str = include_str!("../assets/vendor/d3-delaunay.min.js");
const LIBRARY_LICENCE: &str = include_str!("../assets/vendor/LICENSE");

#[derive(Template)]
#[template(path = "page.html")]
pub(super) struct Document<'a> {
    pub title: &'a str,
    pub files: String,
    pub sections: &'a [String],
    pub blocks: &'a [Block],
    pub has_trial: bool,
}

/// One piece of the page. `block.html` has the markup of each.
pub(super) enum Block {
    Section {
        number: usize,
        title: String,
    },
    Heading(String),
    Paragraph(String),
    Note(String),
    Verdict(String),
    Command(Vec<String>),
    Answer(String),
    Formulas(Vec<&'static str>),
    List(Vec<String>),
    Warnings {
        warnings: Vec<String>,
        names_settings: bool,
    },
    Pairs {
        class: &'static str,
        pairs: Vec<(String, String)>,
    },
    Table {
        caption: String,
        table: TextTable,
        is_numeric: Vec<bool>,
        is_short: bool,
        is_continued: bool,
        terms: Vec<(&'static str, String)>,
    },
    GroupStart(&'static str),
    GroupEnd,
    Charts {
        legend: Vec<LegendEntry>,
        svg: String,
        caption: Caption,
        is_wide: bool,
    },
    Map {
        data: Value,
        stand_in: StandIn,
        caption: Caption,
        no_trial: Option<String>,
    },
    Weights(Caption),
}

pub(super) struct Caption {
    pub number: usize,
    pub title: String,
    pub text: String,
}

/// What shows in place of a map where scripts do not run, as in a mail preview.
pub(super) enum StandIn {
    Picture(String),
    Advice,
    Nothing,
}
