//! What only all the dates together can settle.

use std::ops::Range;

use super::stamp::{Precision, Stamp};
use super::{DAY, Timeline};
use crate::error::{Error, Result};
use crate::finding::{Code, Findings, say};

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Convention {
    month_first: bool,
    precision: Precision,
    /// The least of the offsets from UTC, which is standard time in a record that follows summer time.
    /// None if every time is the same hour of its own local day: those are days, whatever their offsets.
    offset: Option<i16>,
}

impl Convention {
    /// Each stamp comes with a tag, which `place` turns into its file and line.
    pub fn settle<T: Copy>(
        stamps: impl Iterator<Item = (Stamp, T)>,
        place: impl Fn(T) -> String,
        findings: &mut Findings,
    ) -> Result<Self> {
        let mut stamps = stamps.peekable();
        let Some(&(first, first_tag)) = stamps.peek() else { return Ok(Self::default()) };
        let (mut day_first, mut month_first, mut unclear, mut short_year) = (None, None, None, None);
        let clock = |stamp: Stamp| stamp.instant(false).or(stamp.instant(true)).map(|instant| instant.rem_euclid(DAY));
        let (mut offset, mut clocks_vary, mut offsets_vary) = (first.offset, false, false);
        for (stamp, tag) in stamps {
            let unlike = |what: &str, advice: &str| {
                Err(Error::input(format!("{what} in {}", place(first_tag))).at(place(tag)).advice(advice))
            };
            if stamp.precision != first.precision {
                return unlike(
                    "years, months and days are mixed: this time is unlike the one",
                    "give all readings one time step",
                );
            } else if stamp.offset.is_some() != first.offset.is_some() {
                return unlike("a time zone is given only here or only", "give one for every time, or for none");
            }
            offset = offset.min(stamp.offset);
            offsets_vary |= stamp.offset != first.offset;
            clocks_vary = clocks_vary || (offset.is_some() && clock(stamp) != clock(first));
            if stamp.century_guessed {
                short_year.get_or_insert((stamp.year, tag));
            }
            if stamp.reversible && stamp.day != stamp.month {
                let evidence = match (stamp.day, stamp.month) {
                    (13.., _) => &mut day_first,
                    (_, 13..) => &mut month_first,
                    _ => &mut unclear,
                };
                evidence.get_or_insert(tag);
            }
        }
        let offset = offset.filter(|_| clocks_vary || !offsets_vary);
        if let Some((year, tag)) = short_year {
            let text = format!(
                "years have two digits, and this one was read as {year}; write them in full outside 1950 to 2049"
            );
            findings.add(Code::TwoDigitYears.case(text).about(place(tag)));
        }
        match (day_first, month_first, unclear) {
            (Some(day), Some(month), _) => {
                Err(Error::input(format!("the month comes first here, but the day does in {}", place(day)))
                    .at(place(month))
                    .advice(say!(
                        "correct the dates, or name the right order with `date_format` to find the wrong ones"
                    )))
            }
            (None, None, Some(tag)) => Err(Error::input("no date shows whether the day or the month comes first")
                .at(place(tag))
                .advice(say!("give `date_format=dmy` or `date_format=mdy`"))),
            _ => Ok(Self { month_first: month_first.is_some(), precision: first.precision, offset }),
        }
    }

    /// Seconds since 1970 on the record's clock, for a stamp that took part in settling.
    pub fn instant(self, stamp: Stamp) -> Option<i64> {
        let ahead = stamp.offset.zip(self.offset).map_or(0, |(own, standard)| own - standard);
        Some(stamp.instant(self.month_first)? - 60 * i64::from(ahead))
    }

    /// As [`Stamp::span`], with day and month in the settled order.
    pub fn span(self, stamp: Stamp) -> Option<Range<i64>> {
        let (start, own) = (self.instant(stamp)?, stamp.span()?);
        Some(start..start + own.end - own.start)
    }

    /// `instants` are distinct and rising.
    pub fn timeline(self, instants: Vec<i64>) -> Timeline {
        Timeline::new(instants, self.precision, self.offset)
    }
}
