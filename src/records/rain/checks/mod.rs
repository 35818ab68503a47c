//! Whether readings can be what they are taken for. A check changes no number: it names the gauge and the time.

mod extremes;
mod kinds;
mod neighbours;

pub(super) use extremes::extremes;
pub(super) use kinds::kinds;
pub(crate) use neighbours::{Comparison, Neighbourhood};

use crate::finding::{Case, Code, Places};
use crate::wording::first_of;

/// A finding about some gauges, each with a word on when and how. `None` if there are none.
fn about(code: Code, found: Vec<(String, String)>, text: impl FnOnce(String) -> String) -> Option<Case> {
    let which = first_of(5, found.iter().map(|(id, detail)| format!("{id} ({detail})")));
    let (items, details): (Vec<String>, Vec<String>) = found.into_iter().unzip();
    (!items.is_empty()).then(|| code.case(text(which)).at([Places::at_sites(items, details)]))
}
