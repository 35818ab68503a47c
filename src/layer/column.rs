//! A typed attribute column.

use std::fmt;

/// Strings packed into one buffer, so that a million rows are three allocations.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Texts {
    buffer: String,
    ends: Vec<usize>,
    present: Vec<bool>,
}

impl Texts {
    pub fn len(&self) -> usize {
        self.ends.len()
    }

    pub fn push(&mut self, text: Option<&str>) {
        self.buffer.push_str(text.unwrap_or_default());
        self.ends.push(self.buffer.len());
        self.present.push(text.is_some());
    }

    pub fn get(&self, row: usize) -> Option<&str> {
        let start = row.checked_sub(1).map_or(0, |before| self.ends[before]);
        self.present[row].then(|| &self.buffer[start..self.ends[row]])
    }

    pub fn iter(&self) -> impl Iterator<Item = Option<&str>> {
        (0..self.len()).map(|row| self.get(row))
    }

    pub fn append(&mut self, other: &Texts) {
        let offset = self.buffer.len();
        self.buffer.push_str(&other.buffer);
        self.ends.extend(other.ends.iter().map(|end| end + offset));
        self.present.extend(&other.present);
    }
}

impl<S: AsRef<str>> FromIterator<Option<S>> for Texts {
    fn from_iter<I: IntoIterator<Item = Option<S>>>(texts: I) -> Self {
        let mut packed = Self::default();
        texts.into_iter().for_each(|text| packed.push(text.as_ref().map(AsRef::as_ref)));
        packed
    }
}

/// The cells of a column.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Values {
    Integer(Vec<Option<i64>>),
    /// NaN is an empty cell.
    Real(Vec<f64>),
    Boolean(Vec<Option<bool>>),
    Text(Texts),
    /// `YYYY-MM-DD`.
    Date(Texts),
    /// ISO 8601, with a `T`.
    DateTime(Texts),
    /// Nested or mixed JSON, as its text.
    Json(Texts),
    Binary(Vec<Option<Vec<u8>>>),
}

/// One cell. Dates and JSON appear as their text; the column tells them apart.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Value<'a> {
    Null,
    Integer(i64),
    Real(f64),
    Boolean(bool),
    Text(&'a str),
    Binary(&'a [u8]),
}

impl Values {
    pub fn len(&self) -> usize {
        match self {
            Self::Integer(cells) => cells.len(),
            Self::Real(cells) => cells.len(),
            Self::Boolean(cells) => cells.len(),
            Self::Text(cells) | Self::Date(cells) | Self::DateTime(cells) | Self::Json(cells) => cells.len(),
            Self::Binary(cells) => cells.len(),
        }
    }

    pub fn get(&self, row: usize) -> Value<'_> {
        let cell = match self {
            Self::Integer(cells) => cells[row].map(Value::Integer),
            Self::Real(cells) => (!cells[row].is_nan()).then_some(Value::Real(cells[row])),
            Self::Boolean(cells) => cells[row].map(Value::Boolean),
            Self::Text(cells) | Self::Date(cells) | Self::DateTime(cells) | Self::Json(cells) => {
                cells.get(row).map(Value::Text)
            }
            Self::Binary(cells) => cells[row].as_deref().map(Value::Binary),
        };
        cell.unwrap_or(Value::Null)
    }

    /// Empties the rows that are not wanted. An empty list wants them all.
    pub fn keep_only(&mut self, wanted: &[bool]) {
        match self {
            _ if wanted.is_empty() => {}
            Self::Integer(cells) => cells.iter_mut().zip(wanted).filter(|it| !it.1).for_each(|it| *it.0 = None),
            Self::Real(cells) => cells.iter_mut().zip(wanted).filter(|it| !it.1).for_each(|it| *it.0 = f64::NAN),
            Self::Boolean(cells) => cells.iter_mut().zip(wanted).filter(|it| !it.1).for_each(|it| *it.0 = None),
            Self::Text(cells) | Self::Date(cells) | Self::DateTime(cells) | Self::Json(cells) => {
                *cells = cells.iter().zip(wanted).map(|(cell, &wanted)| cell.filter(|_| wanted)).collect();
            }
            Self::Binary(cells) => cells.iter_mut().zip(wanted).filter(|it| !it.1).for_each(|it| *it.0 = None),
        }
    }

    /// The given rows, in the given order.
    pub fn take(&self, rows: &[usize]) -> Self {
        fn pick<T: Clone>(cells: &[T], rows: &[usize]) -> Vec<T> {
            rows.iter().map(|&row| cells[row].clone()).collect()
        }
        let pick_texts = |cells: &Texts| rows.iter().map(|&row| cells.get(row)).collect();
        match self {
            Self::Integer(cells) => Self::Integer(pick(cells, rows)),
            Self::Real(cells) => Self::Real(pick(cells, rows)),
            Self::Boolean(cells) => Self::Boolean(pick(cells, rows)),
            Self::Text(cells) => Self::Text(pick_texts(cells)),
            Self::Date(cells) => Self::Date(pick_texts(cells)),
            Self::DateTime(cells) => Self::DateTime(pick_texts(cells)),
            Self::Json(cells) => Self::Json(pick_texts(cells)),
            Self::Binary(cells) => Self::Binary(pick(cells, rows)),
        }
    }
}

impl fmt::Display for Value<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Null => Ok(()),
            Self::Integer(number) => number.fmt(f),
            Self::Real(number) => number.fmt(f),
            Self::Boolean(flag) => flag.fmt(f),
            Self::Text(text) => text.fmt(f),
            Self::Binary(bytes) => bytes.iter().try_for_each(|byte| write!(f, "{byte:02X}")),
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Column {
    pub name: String,
    pub values: Values,
}

impl Column {
    pub fn new(name: impl Into<String>, values: Values) -> Self {
        Self { name: name.into(), values }
    }

    /// Whether any cell is filled.
    pub fn has_any(&self) -> bool {
        (0..self.values.len()).any(|row| self.values.get(row) != Value::Null)
    }

    pub fn reals(name: impl Into<String>, cells: impl IntoIterator<Item = f64>) -> Self {
        Self::new(name, Values::Real(cells.into_iter().collect()))
    }

    pub fn counts(name: impl Into<String>, cells: impl IntoIterator<Item = usize>) -> Self {
        Self::new(name, Values::Integer(cells.into_iter().map(|count| i64::try_from(count).ok()).collect()))
    }

    pub fn flags(name: impl Into<String>, cells: impl IntoIterator<Item = bool>) -> Self {
        Self::new(name, Values::Boolean(cells.into_iter().map(Some).collect()))
    }

    pub fn texts<S: AsRef<str>>(name: impl Into<String>, cells: impl IntoIterator<Item = S>) -> Self {
        Self::new(name, Values::Text(cells.into_iter().map(Some).collect()))
    }
}
