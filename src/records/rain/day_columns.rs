//! Tables with a row for each month and a column for each day.

use std::collections::BTreeMap;

use chrono::NaiveDate;

use super::Stamp;
use super::codes::is_run;
use crate::finding::{Code, Findings};
use crate::formats::read::usual_column;
use crate::layer::{Column, Origin, Table, Value, Values};
use crate::wording::counted;

const DAYS: usize = 31;

/// Sets of 31 numbered columns, such as Chuva01 to Chuva31, by their name without the number. The first is the rain.
pub(super) struct DayColumns(Vec<(String, Vec<usize>)>);

/// The text before a name's one number, the number, and the text after it.
fn numbered(name: &str) -> Option<(&str, usize, &str)> {
    let start = name.find(|letter: char| letter.is_ascii_digit())?;
    let after = name[start..].trim_start_matches(|letter: char| letter.is_ascii_digit());
    Some((&name[..start], name[start..name.len() - after.len()].parse().ok()?, after))
}

impl DayColumns {
    pub fn find(table: &Table, is_gauge: &dyn Fn(&str) -> bool) -> Option<Self> {
        let mut sets: BTreeMap<(&str, &str), Vec<(usize, usize)>> = BTreeMap::new();
        for (index, column) in table.columns.iter().enumerate() {
            if let Some((before, number, after)) = numbered(&column.name) {
                sets.entry((before, after)).or_default().push((number, index));
            }
        }
        let whole = sets.into_iter().filter(|(_, set)| set.iter().map(|(number, _)| *number).eq(1..=DAYS));
        let named = whole.map(|((before, after), set)| {
            let name = format!("{before}{after}").trim_matches([' ', '_', '-', '.']).to_owned();
            (name, set.into_iter().map(|(_, column)| column).collect::<Vec<_>>())
        });
        let mut sets: Vec<_> = named.collect();
        sets.sort_by_key(|(_, columns)| columns[0]);
        let (name, rain) = sets.first_mut()?;
        // A monthly record of gauges 1 to 31 has no column that says whose each row is.
        let has_owner = usual_column(table, &super::GAUGE_COLUMNS).is_some();
        if !has_owner && rain.iter().any(|&column| is_gauge(&table.columns[column].name)) {
            return None;
        }
        // As "day", it would pass for a part of the date.
        if ["", "d", "day", "dia", "día", "tag", "jour", "dy", "dd"].contains(&name.to_lowercase().as_str()) {
            *name = "precipitation".into();
        }
        Some(Self(sets))
    }

    /// The table with a row for each day, and the name of its dates. `None` if the rows are not months.
    pub fn unfold(
        &self,
        table: &Table,
        time_columns: &[usize],
        months: &[Option<Stamp>],
        findings: &mut Findings,
    ) -> Option<(Table, String)> {
        let (mut cells, mut dates, mut beyond) = (Vec::new(), Vec::new(), Vec::new());
        for (row, month) in months.iter().enumerate() {
            let month = match month {
                Some(stamp) => Some(stamp.as_month()?),
                None => None,
            };
            for day in 0..DAYS {
                let date = month.map(|(year, month)| NaiveDate::from_ymd_opt(year, month, day as u32 + 1));
                if date != Some(None) {
                    cells.push((row, day));
                    dates.push(date.flatten().map(|date| date.to_string()));
                } else if is_rain(table.columns[self.0[0].1[day]].values.get(row)) {
                    beyond.push(row);
                }
            }
        }
        if !beyond.is_empty() {
            let text = format!("left out {} on a day that its month lacks", counted(beyond.len(), "reading"));
            findings
                .add(Code::UnusableRows.case(text).at([table.origin.places(None, &beyond)]).file(&table.origin.file));
        }
        let rows: Vec<usize> = cells.iter().map(|(row, _)| *row).collect();
        let is_kept = |index: &usize| !time_columns.contains(index) && self.0.iter().all(|set| !set.1.contains(index));
        let others = (0..table.columns.len()).filter(is_kept).map(|index| table.columns[index].clone());
        let mut long = Table { columns: others.collect(), origin: table.origin.clone() }.take(&rows);
        let date = table.columns[time_columns[0]].name.clone();
        long.columns.push(Column::new(&date, Values::Date(dates.into_iter().collect())));
        long.columns.extend(self.0.iter().map(|(name, columns)| Column::new(name, stacked(table, columns, &cells))));
        long.origin = Origin { numbers: Vec::new(), ..long.origin };
        Some((long, date))
    }
}

/// Days that do not exist are commonly filled with zeros or a code.
fn is_rain(cell: Value<'_>) -> bool {
    match cell {
        Value::Integer(number) => number > 0 && !is_run(number as f64),
        Value::Real(number) => number > 0.0 && !is_run(number),
        _ => false,
    }
}

/// The cell of each row and day.
fn stacked(table: &Table, columns: &[usize], cells: &[(usize, usize)]) -> Values {
    let values = || cells.iter().map(|&(row, day)| table.columns[columns[day]].values.get(row));
    let number = |value| match value {
        Value::Null => Some(f64::NAN),
        Value::Integer(number) => Some(number as f64),
        Value::Real(number) => Some(number),
        _ => None,
    };
    // Among text, numbers are read again under the file's decimal mark.
    let mark = table.origin.decimal_mark.unwrap_or('.').to_string();
    let text = |value: Value<'_>| match value {
        Value::Null => None,
        Value::Real(number) => Some(number.to_string().replace('.', &mark)),
        other => Some(other.to_string()),
    };
    values().map(number).collect::<Option<_>>().map_or_else(|| Values::Text(values().map(text).collect()), Values::Real)
}
