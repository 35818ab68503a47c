//! ESRI ASCII grids: a heading of names and numbers, and then the rows from the north.

use std::collections::BTreeMap;
use std::io::{BufRead, BufReader};

use geo::AffineTransform;

use super::{Heading, damaged};
use crate::error::Result;
use crate::formats::read::encoding::decode_note;
use crate::formats::read::number::quoted;
use crate::formats::read::source::Source;

const NAMES: [&str; 10] =
    ["ncols", "nrows", "xllcorner", "yllcorner", "xllcenter", "yllcenter", "cellsize", "dx", "dy", "nodata_value"];

/// Programs in some countries write a decimal comma.
fn number(word: &str) -> Option<f64> {
    fast_float2::parse(word).ok().or_else(|| word.replace(',', ".").parse().ok())
}

/// The heading's names in lower case, each with the word after it.
fn entries(source: &Source) -> Result<BTreeMap<String, String>> {
    let start = decode_note(source.start(1024)?).to_lowercase();
    let words: Vec<&str> = start.split_whitespace().collect();
    let named = words.as_chunks::<2>().0.iter().take_while(|[name, _]| NAMES.contains(name));
    Ok(named.map(|&[name, word]| (name.into(), word.into())).collect())
}

pub(super) fn is_grid(source: &Source) -> Result<bool> {
    Ok(entries(source)?.contains_key("ncols"))
}

pub(super) fn heading(source: &Source) -> Result<Heading> {
    let entries = entries(source)?;
    let get = |name: &str| number(entries.get(name)?);
    let require =
        |name: &str, found: Option<f64>| found.ok_or_else(|| damaged(format_args!("its heading gives no {name}")));
    let count = |name| require(name, get(name).filter(|count| count.fract() == 0.0 && (1.0..1e9).contains(count)));
    let (columns, rows) = (count("ncols")?, count("nrows")?);
    let step = |name| require("cellsize", get("cellsize").or(get(name)).filter(|&step| step > 0.0));
    let (width, height) = (step("dx")?, step("dy")?);
    let west = require("xllcorner", get("xllcorner").or(get("xllcenter").map(|x| x - width / 2.0)))?;
    let south = require("yllcorner", get("yllcorner").or(get("yllcenter").map(|y| y - height / 2.0)))?;
    Ok(Heading {
        size: [columns as usize, rows as usize],
        to_map: AffineTransform::new(width, 0.0, west, 0.0, -height, south + rows * height),
        nodata: get("nodata_value"),
        scaling: [1.0, 0.0],
        chunk_rows: 1,
        unit: None,
        crs: None,
    })
}

/// Rows may wrap, so a value's place follows from its count. All are read: one too few would shift the rest.
pub(super) fn read(
    source: &Source,
    [columns, rows]: [usize; 2],
    store: &mut impl FnMut(usize, usize, f64),
) -> Result<()> {
    let (mut in_heading, mut count) = (2 * entries(source)?.len(), 0);
    for (line, line_number) in BufReader::new(source.file()?).split(b'\n').zip(1..) {
        let line = line.map_err(|cause| source.failure(cause))?;
        for word in String::from_utf8_lossy(&line).split_ascii_whitespace().filter(|&word| word != "\u{1a}") {
            if in_heading > 0 {
                in_heading -= 1;
                continue;
            }
            let Some(value) = number(word) else {
                let error = damaged(format_args!("{} is not a number", quoted(word)));
                return Err(error.at(format!("{}, line {line_number}", source.name)));
            };
            store(count % columns, count / columns, value);
            count += 1;
        }
    }
    match count == columns * rows {
        true => Ok(()),
        false => Err(damaged(format_args!("it has {count} values for {columns} columns and {rows} rows"))),
    }
}
