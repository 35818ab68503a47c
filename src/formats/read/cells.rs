//! Builds a column from cells that each carry their own type, as in JSON and SQLite.

use chrono::NaiveDate;

use crate::layer::{Texts, Value, Values};

/// A column that widens its type as cells arrive: integers to reals, and any mixture to text.
#[derive(Clone, Debug)]
pub(super) struct Cells {
    values: Values,
    /// Whether only nulls have come, so that the type is still open.
    is_open: bool,
}

impl Default for Cells {
    fn default() -> Self {
        Self { values: Values::Text(Texts::default()), is_open: true }
    }
}

impl Cells {
    /// A column with a declared type, which `empty` shows.
    pub fn declared(empty: Values) -> Self {
        Self { values: empty, is_open: false }
    }

    pub fn len(&self) -> usize {
        self.values.len()
    }

    pub fn pad_to(&mut self, rows: usize) {
        (self.len()..rows).for_each(|_| self.push(Value::Null));
    }

    pub fn push(&mut self, value: Value<'_>) {
        if self.is_open && value != Value::Null {
            self.settle(match value {
                Value::Integer(_) => Values::Integer(Vec::new()),
                Value::Real(_) => Values::Real(Vec::new()),
                Value::Boolean(_) => Values::Boolean(Vec::new()),
                Value::Binary(_) => Values::Binary(Vec::new()),
                Value::Text(_) | Value::Null => Values::Text(Texts::default()),
            });
        }
        match (&mut self.values, value) {
            (Values::Integer(cells), Value::Null) => cells.push(None),
            (Values::Integer(cells), Value::Integer(number)) => cells.push(Some(number)),
            (Values::Integer(cells), Value::Real(number)) => {
                let earlier = cells.iter().map(|cell| cell.map_or(f64::NAN, |whole| whole as f64));
                self.values = Values::Real(earlier.chain([number]).collect());
            }
            (Values::Real(cells), Value::Null) => cells.push(f64::NAN),
            (Values::Real(cells), Value::Integer(number)) => cells.push(number as f64),
            (Values::Real(cells), Value::Real(number)) => cells.push(number),
            (Values::Boolean(cells), Value::Null) => cells.push(None),
            (Values::Boolean(cells), Value::Boolean(flag)) => cells.push(Some(flag)),
            (Values::Binary(cells), Value::Null) => cells.push(None),
            (Values::Binary(cells), Value::Binary(bytes)) => cells.push(Some(bytes.to_vec())),
            (Values::Json(cells), Value::Text(text)) => cells.push(Some(&serde_json::Value::from(text).to_string())),
            (Values::Text(cells) | Values::Date(cells) | Values::DateTime(cells) | Values::Json(cells), _) => {
                push_as_text(cells, value);
            }
            _ => {
                self.convert(Values::Text(Texts::default()));
                self.push(value);
            }
        }
    }

    /// Adds an array or object. From then on, every cell of the column is JSON.
    pub fn push_json(&mut self, json: &str) {
        if !matches!(self.values, Values::Json(_)) {
            self.convert(Values::Json(Texts::default()));
        }
        if let Values::Json(cells) = &mut self.values {
            cells.push(Some(json));
        }
    }

    pub fn append(&mut self, other: &Self) {
        for row in 0..other.len() {
            match (&other.values, other.values.get(row)) {
                (Values::Json(_), Value::Text(json)) => self.push_json(json),
                (_, value) => self.push(value),
            }
        }
    }

    pub fn finish(self) -> Values {
        self.values
    }

    fn settle(&mut self, empty: Values) {
        let rows = self.len();
        *self = Self::declared(empty);
        self.pad_to(rows);
    }

    fn convert(&mut self, empty: Values) {
        let earlier = std::mem::replace(self, Self::declared(empty));
        self.append(&earlier);
    }
}

fn push_as_text(cells: &mut Texts, value: Value<'_>) {
    match value {
        Value::Null => cells.push(None),
        Value::Text(text) => cells.push(Some(text)),
        other => cells.push(Some(&other.to_string())),
    }
}

/// A date column if every cell is an ISO 8601 date, a date-time column if some have times, and otherwise text.
pub(super) fn with_date_type(cells: Texts) -> Values {
    let mut filled = cells.iter().flatten().peekable();
    if filled.peek().is_none() || !filled.all(is_moment) {
        drop(filled);
        return Values::Text(cells);
    }
    drop(filled);
    if cells.iter().flatten().all(|text| text.len() == 10) {
        return Values::Date(cells);
    }
    let with_time = |text: &str| format!("{}T{}", &text[..10], text.get(11..).unwrap_or("00:00:00"));
    Values::DateTime(cells.iter().map(|cell| cell.map(with_time)).collect())
}

fn is_moment(text: &str) -> bool {
    let has_pattern = |text: &[u8], pattern: &[u8]| {
        let fits = |(byte, wanted): (&u8, &u8)| if *wanted == b'0' { byte.is_ascii_digit() } else { byte == wanted };
        text.len() >= pattern.len() && text.iter().zip(pattern).all(fits)
    };
    let is_time = |time: &[u8]| match time {
        [] => true,
        [b'T' | b' ', clock @ ..] => {
            has_pattern(clock, b"00:00:00") && clock[8..].iter().all(|it| it.is_ascii_digit() || b".:+-Z".contains(it))
        }
        _ => false,
    };
    has_pattern(text.as_bytes(), b"0000-00-00")
        && is_time(&text.as_bytes()[10..])
        && text[..10].parse::<NaiveDate>().is_ok()
}
