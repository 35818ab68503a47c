//! STL, as binary or text.
//!
//! The `stl_io` crate reads the binary kind. It would read text into single precision too, which moves a UTM northing
//! by up to a quarter of a metre, so the vertices of text are read here.

use std::io::Cursor;

use super::faces::Faces;
use super::number::quoted;
use super::source::Source;
use super::{encoding, limits};
use crate::error::{Error, Result};

const HEADING: usize = 80;
/// The heading and the count.
const START: usize = HEADING + 4;
const TRIANGLE_BYTES: usize = 50;

pub(super) fn read(source: &Source) -> Result<Faces> {
    // Binary files too may start with "solid", but text has no count below 2^24 in it.
    let start = source.start(START)?;
    let count = start.get(HEADING..).and_then(|count| Some(u32::from_le_bytes(count.try_into().ok()?) as usize));
    let size_for = |count: usize| (START + TRIANGLE_BYTES * count) as u64;
    match count {
        Some(count) if source.size == size_for(count) => binary(source, count),
        Some(count) if count < 1 << 24 && encoding::utf16(&start).is_none() => Err(damaged(format_args!(
            "it counts {count} triangles, which take {} bytes, but it has {}",
            size_for(count),
            source.size
        ))),
        _ => text(source),
    }
}

fn damaged(problem: impl std::fmt::Display) -> Error {
    Error::input(problem.to_string()).advice("it is damaged or cut short: export it again")
}

fn binary(source: &Source, count: usize) -> Result<Faces> {
    limits::check_triangles(count)?;
    let mut bytes = source.bytes()?;
    bytes.iter_mut().take(HEADING).for_each(|byte| *byte = 0);
    let mut faces = Faces::default();
    faces.is_single_precision = true;
    for triangle in stl_io::create_stl_reader(&mut Cursor::new(bytes)).map_err(damaged)? {
        faces.add(&triangle.map_err(damaged)?.vertices.map(|vertex| vertex.0.map(f64::from)))?;
    }
    Ok(faces)
}

fn text(source: &Source) -> Result<Faces> {
    let text = encoding::decode_note(source.bytes()?).to_ascii_lowercase().replace("\r\n", "\n");
    limits::check_triangles(memchr::memmem::find_iter(text.as_bytes(), b"endloop").count())?;
    let (mut faces, mut corners) = (Faces::default(), Vec::new());
    for (line, number) in text.split(['\n', '\r']).zip(1..) {
        let mut words = line.split_ascii_whitespace();
        let read = match words.next() {
            Some("vertex") => {
                // Programs in some countries write a decimal comma.
                let numbers: Option<Vec<f64>> = words.map(|word| word.replace(',', ".").parse().ok()).collect();
                let corner = numbers.and_then(|numbers| numbers.try_into().ok());
                corner
                    .map(|at| corners.push(at))
                    .ok_or_else(|| damaged(format_args!("{} is no vertex", quoted(line.trim()))))
            }
            Some("endloop") if corners.len() < 3 => Err(damaged("this face has under three corners")),
            Some("endloop") => faces.add(&std::mem::take(&mut corners)),
            _ => Ok(()),
        };
        read.map_err(|error| error.at(format!("{}, line {number}", source.name)))?;
    }
    match text.rfind("endsolid") >= text.rfind("vertex") {
        true => Ok(faces),
        false => Err(damaged("it does not end with \"endsolid\"")),
    }
}
