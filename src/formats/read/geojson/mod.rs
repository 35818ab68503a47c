//! GeoJSON, streamed: only a few batches of its text are in memory at a time.

mod batches;
mod features;
mod scanner;

use std::io::{Cursor, Read};

use rayon::prelude::*;

use super::encoding::{self, Charset};
use super::options::{ReadOptions, Request};
use super::source::Source;
use crate::error::Result;
use crate::finding::{Findings, say};
use crate::layer::Layer;
use batches::{Batch, Batches};
use features::Features;
use scanner::Scanner;

/// Batches that are parsed while the next ones are cut.
const BATCHES_PER_ROUND: usize = 16;

pub(super) fn read(source: &Source, request: &Request<'_>, findings: &mut Findings) -> Result<Layer> {
    let chosen = Charset::chosen(request.options)?;
    let text = open(source, chosen, request.options, findings)?;
    layer(text, chosen, &source.name, findings).map_err(|error| match chosen {
        None if has_hidden_backslash(source) => {
            error.advice(say!("its text is not UTF-8: give `encoding`, such as shift_jis, gbk or big5"))
        }
        _ => error,
    })
}

fn layer(text: Box<dyn Read + Send>, chosen: Option<Charset>, file: &str, findings: &mut Findings) -> Result<Layer> {
    let mut batches = Batches::new(Scanner::new(text));
    let mut next_round = || batches.by_ref().take(BATCHES_PER_ROUND).collect::<Result<Vec<Batch>>>();
    let mut all = Features::default();
    let mut round = next_round()?;
    while !round.is_empty() {
        let parse_round = || round.par_iter().map(|batch| parse(batch, chosen, file)).collect::<Vec<_>>();
        let (next, parsed) = rayon::join(&mut next_round, parse_round);
        for result in parsed {
            let (features, remarks) = result?;
            all.append(features)?;
            findings.append(remarks);
        }
        round = next?;
    }
    let (geometries, table) = all.finish();
    Ok(geometries.into_layer(table, batches.crs, file, findings))
}

/// The file after its byte-order mark. Encodings that cannot be scanned as bytes are rare enough to be converted whole.
fn open(
    source: &Source,
    chosen: Option<Charset>,
    options: &ReadOptions,
    findings: &mut Findings,
) -> Result<Box<dyn Read + Send>> {
    let (file, mut start) = (source.file()?, Vec::new());
    (&file).take(512).read_to_end(&mut start).map_err(|cause| source.failure(cause))?;
    if encoding::utf16(&start).is_some() || chosen.is_some_and(Charset::hides_ascii) {
        return Ok(Box::new(Cursor::new(encoding::decode_file(source.bytes()?, &source.name, options, findings)?)));
    }
    let start = start.strip_prefix("\u{FEFF}".as_bytes()).unwrap_or(&start).to_vec();
    Ok(Box::new(Cursor::new(start).chain(file)))
}

/// Whether a backslash near the start follows a byte that is not UTF-8, as the second half of an East Asian letter does.
fn has_hidden_backslash(source: &Source) -> bool {
    let mut start = Vec::new();
    let is_read = source.file().is_ok_and(|file| file.take(16 << 20).read_to_end(&mut start).is_ok());
    is_read && String::from_utf8_lossy(&start).contains("\u{FFFD}\\")
}

fn parse(batch: &Batch, chosen: Option<Charset>, file: &str) -> Result<(Features, Findings)> {
    let (mut features, mut findings) = (Features::default(), Findings::default());
    for (index, bytes) in batch.features().enumerate() {
        let text = encoding::decode_piece(bytes, chosen, file, &mut findings);
        features.add(&text).map_err(|error| error.at(format_args!("{file}, feature {}", batch.first + index + 1)))?;
    }
    Ok((features, findings))
}
