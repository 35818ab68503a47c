//! Encoding rows on every core while they are written in order.

use std::io::{self, Write};
use std::ops::Range;

use rayon::prelude::*;

use crate::interrupt::checkpoint;

/// Encodes `0..rows` in chunks and hands them to `sink` in order. Only a few chunks exist at a time, and where
/// they begin does not depend on the number of threads.
pub(super) fn in_order<T: Send>(
    rows: usize,
    columns: usize,
    encode: impl Fn(Range<usize>) -> T + Sync,
    sink: impl FnMut(T) -> io::Result<()> + Send,
) -> io::Result<()> {
    const CELLS_PER_CHUNK: usize = 1 << 14;
    in_steps(rows, (CELLS_PER_CHUNK / (columns + 4)).max(1), 8, encode, sink)
}

/// As [`in_order`], in chunks of `step` rows, of which each thread encodes `ahead` at a time.
pub(super) fn in_steps<T: Send>(
    rows: usize,
    step: usize,
    ahead: usize,
    encode: impl Fn(Range<usize>) -> T + Sync,
    mut sink: impl FnMut(T) -> io::Result<()> + Send,
) -> io::Result<()> {
    let starts: Vec<usize> = (0..rows).step_by(step).collect();
    let mut ready = Vec::new();
    for batch in starts.chunks(ahead * rayon::current_num_threads()) {
        checkpoint();
        let (written, encoded) = rayon::join(
            || ready.into_iter().try_for_each(&mut sink),
            || batch.par_iter().with_max_len(1).map(|&start| encode(start..rows.min(start + step))).collect(),
        );
        written?;
        ready = encoded;
    }
    ready.into_iter().try_for_each(sink)
}

/// Writes the bytes that `encode` appends for each row.
pub(super) fn write_rows(
    out: &mut (impl Write + Send),
    rows: usize,
    columns: usize,
    encode: impl Fn(usize, &mut Vec<u8>) + Sync,
) -> io::Result<()> {
    let encode_chunk = |chunk: Range<usize>| {
        let mut bytes = Vec::with_capacity(chunk.len() * (columns + 4) * 32);
        chunk.for_each(|row| encode(row, &mut bytes));
        bytes
    };
    in_order(rows, columns, encode_chunk, |bytes| out.write_all(&bytes))
}

pub(super) fn push_integer(out: &mut Vec<u8>, number: impl itoa::Integer) {
    out.extend_from_slice(itoa::Buffer::new().format(number).as_bytes());
}

/// The fewest digits that read back as the same number.
pub(super) fn push_real(out: &mut Vec<u8>, number: f64) {
    out.extend_from_slice(zmij::Buffer::new().format(number).as_bytes());
}
