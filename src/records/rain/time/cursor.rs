//! The numbers, names and clock times within a written date.

use super::DAY;

const MONTHS: [&str; 12] = [
    "january",
    "february",
    "march",
    "april",
    "may",
    "june",
    "july",
    "august",
    "september",
    "october",
    "november",
    "december",
];
const WEEKDAYS: [&str; 7] = ["monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"];

/// A run of digits, or a month's name.
#[derive(Clone, Copy, Default)]
pub(super) struct Field {
    pub value: u32,
    /// Zero for a name.
    pub digits: usize,
}

/// The text that is still to be read.
#[derive(Clone, Copy)]
pub(super) struct Cursor<'a>(pub &'a str);

impl<'a> Cursor<'a> {
    fn take(&mut self, most: usize, wanted: fn(&u8) -> bool) -> &'a str {
        let taken;
        (taken, self.0) = self.0.split_at(self.0.bytes().take(most).take_while(wanted).count());
        taken
    }

    fn eat(&mut self, word: &str) -> bool {
        let found = self.0.get(..word.len()).is_some_and(|start| start.eq_ignore_ascii_case(word));
        self.0 = &self.0[if found { word.len() } else { 0 }..];
        found
    }

    pub fn digits(&mut self, most: usize) -> Option<Field> {
        let digits = self.take(most, u8::is_ascii_digit);
        let value =
            digits.bytes().fold(0u32, |value, digit| value.saturating_mul(10).saturating_add((digit - b'0').into()));
        (!digits.is_empty()).then_some(Field { value, digits: digits.len() })
    }

    fn name(&mut self, names: &[&str]) -> Option<u32> {
        let word = self.take(usize::MAX, u8::is_ascii_alphabetic);
        let begins = |name: &&str| name.get(..word.len()).is_some_and(|start| start.eq_ignore_ascii_case(word));
        names.iter().position(begins).filter(|_| word.len() >= 3).map(|index| index as u32 + 1)
    }

    pub fn skip_weekday(&mut self) {
        let mut ahead = *self;
        if ahead.name(&WEEKDAYS).is_some() {
            self.0 = ahead.0.trim_start_matches([',', '.', ' ']);
        }
    }

    pub fn field(&mut self) -> Option<Field> {
        let Some(number) = self.digits(usize::MAX) else {
            return self.name(&MONTHS).map(|value| Field { value, digits: 0 });
        };
        if self.0.starts_with(['s', 'n', 'r', 't']) {
            ["st ", "nd ", "rd ", "th ", "st,", "nd,", "rd,", "th,"].iter().any(|ending| self.eat(ending));
        }
        Some(number)
    }

    pub fn only_field(mut self) -> Option<Field> {
        self.field().filter(|_| self.0.is_empty())
    }

    pub fn next_field(&mut self) -> Option<Field> {
        let mut ahead = *self;
        ahead.take(2, |byte| matches!(byte, b'-' | b'/' | b'.' | b',' | b' ' | b'_'));
        ahead.field().inspect(|_| *self = ahead)
    }

    /// Seconds from midnight, and minutes ahead of UTC.
    pub fn clock(mut self) -> Option<(i32, Option<i16>)> {
        let run = self.0.bytes().take_while(u8::is_ascii_digit).count();
        let mut hour = self.digits(2 - run % 2)?.value;
        let before = self.0;
        let [minute, second] = [(); 2].map(|()| self.sixtieths());
        // Only seconds may have a fraction, which is dropped.
        if self.0.starts_with('.') && before.len() - self.0.len() >= 4 {
            self.0 = self.0[1..].trim_start_matches(|digit: char| digit.is_ascii_digit());
        }
        self.0 = self.0.trim_start();
        let afternoon = self.eat("pm");
        if afternoon || self.eat("am") {
            hour = Some(hour).filter(|hour| (1..=12).contains(hour))? % 12 + if afternoon { 12 } else { 0 };
        }
        // 24:00 is the end of the day, as many loggers write it.
        let seconds =
            Some((hour * 3600 + minute? * 60 + second?) as i32).filter(|&seconds| i64::from(seconds) <= DAY)?;
        Some((seconds, self.offset()?))
    }

    /// Minutes or seconds: zero if there are none, `None` if they are out of range.
    fn sixtieths(&mut self) -> Option<u32> {
        let mut ahead = *self;
        ahead.take(1, |byte| matches!(byte, b':' | b'.' | b'h'));
        let Some(field) = ahead.digits(2).filter(|field| field.digits == 2) else { return Some(0) };
        *self = ahead;
        Some(field.value).filter(|&value| value < 60)
    }

    /// The offset from UTC that ends the text, if any; `None` if something else is left.
    fn offset(mut self) -> Option<Option<i16>> {
        self.0 = self.0.trim_start();
        let named = ["Z", "UTC", "GMT"].iter().any(|name| self.eat(name));
        let sign = match self.take(1, |byte| matches!(byte, b'+' | b'-')) {
            "" => return self.0.is_empty().then_some(named.then_some(0)),
            "+" => 1,
            _ => -1,
        };
        let (hours, minutes) = (self.digits(2)?.value, self.sixtieths()?);
        (self.0.is_empty() && hours <= 14).then_some(Some(sign * (hours * 60 + minutes) as i16))
    }
}
