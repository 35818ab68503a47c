//! Columns that cannot be found, gathered so that one error names them all.

use super::Table;
use crate::error::{Error, Result};
use crate::finding::{Case, Code};

impl Table {
    /// A column that is not there, with the columns that are.
    pub fn lack(&self, text: impl Into<String>) -> Case {
        let mut case = Code::MissingColumn.case(text).file(&self.origin.file);
        case.advice = self.listing();
        case
    }

    /// As [`Table::find`], with an error that lists the columns.
    pub fn require(&self, name: &str) -> Result<usize> {
        self.find(name).ok_or_else(|| self.lack(format!("there is no column {name:?}")).column(name).into_error())
    }
}

/// Lets the search for columns go on after the first is not found.
#[derive(Default)]
pub(crate) struct Lacks(Vec<Case>);

impl Lacks {
    /// If all that is wrong is missing columns, keeps them for [`Lacks::check`] and gives a stand-in.
    pub fn pass<T: Default>(&mut self, result: Result<T>) -> Result<T> {
        let Err(error) = &result else { return result };
        let Some(finding) = error.findings().iter().find(|it| it.cases[0].code == Code::MissingColumn) else {
            return result;
        };
        for case in &finding.cases {
            if self.0.iter().all(|known| known.message() != case.message()) {
                self.0.push(case.clone());
            }
        }
        Ok(T::default())
    }

    pub fn require<S: AsRef<str>>(&mut self, table: &Table, names: impl IntoIterator<Item = S>) -> Result<Vec<usize>> {
        names.into_iter().map(|name| self.pass(table.require(name.as_ref()))).collect()
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Fails if anything is lacking. No stand-in may be used before this.
    pub fn check(self) -> Result<()> {
        if self.is_empty() { Ok(()) } else { Err(self.into_error()) }
    }

    pub fn into_error(self) -> Error {
        let mut tables: Vec<Vec<&Case>> = Vec::new();
        for case in &self.0 {
            match tables.iter_mut().find(|cases| (&cases[0].subject, &cases[0].advice) == (&case.subject, &case.advice))
            {
                Some(cases) => cases.push(case),
                None => tables.push(vec![case]),
            }
        }
        let of_table = |cases: &Vec<&Case>| {
            let texts: Vec<&str> = cases.iter().map(|case| case.text.as_str()).collect();
            format!("{}: {}; {}", cases[0].subject, texts.join(", and "), cases[0].advice)
        };
        let message = tables.iter().map(of_table).collect::<Vec<_>>().join(" | ");
        Error::input(message).on(self.0)
    }
}
