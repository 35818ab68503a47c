//! A graph as a GAL file of spatial weights.

use std::fmt::Write;

use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::error::{Error, Result};
use crate::finding::{Code, Findings, say};
use crate::layer::Layer;

const MOST_SHARED_LINKS: usize = 50_000_000;

/// `edges` join first rows, and `groups` are the rows that share a place, each of which gets that place's neighbours.
pub(super) fn text(
    samples: &Layer,
    edges: impl Iterator<Item = [usize; 2]>,
    groups: &[Vec<usize>],
    findings: &mut Findings,
) -> Result<String> {
    let links = links(edges.collect(), groups)?;
    let (header, ids) = naming(samples, findings);
    let (mut text, mut rest) = (header, links.as_slice());
    for (row, id) in ids.iter().enumerate() {
        let own;
        (own, rest) = rest.split_at(rest.iter().take_while(|link| link[0] == row).count());
        let neighbours: Vec<&str> = own.iter().map(|link| ids[link[1]].as_str()).collect();
        _ = writeln!(text, "{id} {}\n{}", own.len(), neighbours.join(" "));
    }
    Ok(text)
}

/// Every link in both directions, in order.
fn links(edges: Vec<[usize; 2]>, groups: &[Vec<usize>]) -> Result<Vec<[usize; 2]>> {
    let by_first: FxHashMap<usize, &[usize]> = groups.iter().map(|rows| (rows[0], rows.as_slice())).collect();
    let within: Vec<[usize; 2]> = groups.iter().map(|rows| [rows[0]; 2]).collect();
    let blocks = edges
        .iter()
        .chain(&within)
        .map(|ends| ends.each_ref().map(|end| by_first.get(end).copied().unwrap_or(std::slice::from_ref(end))));
    if blocks.clone().map(|[from, to]| from.len() * to.len() - 1).sum::<usize>() > MOST_SHARED_LINKS {
        let error = Error::input("so many samples share a place that the GAL file would be enormous");
        return Err(error.advice(say!("keep one at each place with `duplicates=first`")));
    }
    let pairs = blocks.flat_map(|[from, to]| from.iter().flat_map(move |&a| to.iter().map(move |&b| [a, b])));
    let mut links: Vec<[usize; 2]> = pairs.filter(|[a, b]| a != b).flat_map(|[a, b]| [[a, b], [b, a]]).collect();
    links.par_sort_unstable();
    links.dedup();
    Ok(links)
}

/// The header line and each row's id. The format parts words at white space, and needs each id once.
fn naming(samples: &Layer, findings: &mut Findings) -> (String, Vec<String>) {
    let is_word =
        |text: &str| !text.is_empty() && !text.contains(|letter: char| letter.is_whitespace() || letter.is_control());
    let word = |text: &str| text.split_whitespace().collect::<Vec<_>>().join("_");
    if let Some(column) = samples.id_column.map(|column| &samples.table.columns[column]) {
        let ids: Vec<String> = (0..samples.len()).map(|row| column.values.get(row).to_string()).collect();
        let mut seen = FxHashSet::default();
        if ids.iter().all(|id| is_word(id) && seen.insert(id)) {
            let source = std::path::Path::new(&samples.table.origin.file).file_stem().unwrap_or_default();
            return (format!("0 {} {} {}\n", ids.len(), word(&source.to_string_lossy()), word(&column.name)), ids);
        }
        let text = format!(
            "the GAL file numbers rows from 1, as ids in column {:?} are missing, repeat or hold spaces",
            column.name
        );
        findings.add(Code::GalNumbered.case(text).column(&column.name));
    }
    (
        format!("{}\n", samples.len()),
        (0..samples.len()).map(|row| samples.table.origin.number(row).to_string()).collect(),
    )
}
