//! The usual names in drillhole tables, and the rows of each hole.

use rustc_hash::FxHashMap;

use crate::cli::Console;
use crate::error::{Error, Result, counted, some_of};
use crate::formats::read::usual_column;
use crate::layer::Table;

/// A column that a drillhole table may have. The names are in lower case, without punctuation, likeliest first.
pub(super) struct Role {
    what: &'static str,
    flag: &'static str,
    names: &'static str,
}

const HOLE_NAMES: &str = "holeid bhid dhid hole holename holeno holenumber drillhole drillholeid borehole boreholeid \
                          collarid siteid wellid well wellname sondage sondaje furo name id";

pub(super) const COLLAR_HOLE: Role = Role { what: "hole", flag: "--id", names: HOLE_NAMES };
pub(super) const ASSAY_HOLE: Role = Role { what: "hole", flag: "--hole", names: HOLE_NAMES };
pub(super) const SURVEY_HOLE: Role = Role { what: "hole", flag: "--survey-hole", names: HOLE_NAMES };
pub(super) const ELEVATION: Role = Role {
    what: "elevation",
    flag: "--z",
    names: "z zcollar collarz rl collarrl rlcollar elevation elev collarelevation collarelev elevationm elevm elevft \
            rlm zm zcoord locationz origrl natrl height altitude alt cota",
};
pub(super) const FROM: Role = Role {
    what: "from",
    flag: "--from",
    names: "from depthfrom fromdepth mfrom fromm fromft sampfrom samplefrom geolfrom depthfromm fromdepthm top \
            topdepth depthtop start desde de",
};
pub(super) const TO: Role = Role {
    what: "to",
    flag: "--to",
    names: "to depthto todepth mto tom toft sampto sampleto geolto depthtom todepthm bottom base bottomdepth \
            basedepth depthbottom depthbase end hasta ate",
};
pub(super) const DEPTH: Role = Role {
    what: "depth",
    flag: "--depth",
    names: "depth at distance md measureddepth surveydepth depthm depthft atdepth dist from depthfrom profundidad prof",
};
pub(super) const AZIMUTH: Role = Role {
    what: "azimuth",
    flag: "--azimuth",
    names: "azimuth az azi azim azm azimut azimute brg bearing gridazimuth azimuthgrid azimuthutm utmazimuth \
            natazimuth origazimuth azimuthdeg collarazimuth collarazi collaraz collarazim",
};
pub(super) const DIP: Role = Role {
    what: "dip",
    flag: "--dip",
    names: "dip dipdeg collardip plunge inclination incl inc inclinacion mergulho pendage",
};

impl Role {
    /// The column that is given, or else the one with a usual name.
    pub fn find(&self, table: &Table, given: Option<&str>) -> Result<Option<usize>> {
        let usual = || Ok(usual_column(table, &self.names.split_whitespace().collect::<Vec<_>>()));
        given.map_or_else(usual, |name| table.require(name).map(Some))
    }

    pub fn require(&self, table: &Table, given: Option<&str>) -> Result<usize> {
        self.find(table, given)?.ok_or_else(|| {
            Error::input(format!("found no {:?} column: {}", self.what, table.listing()))
                .at(&table.origin.file)
                .advice(format!("name it with {}", self.flag))
        })
    }

    /// As [`Role::require`], trying the name of another table's hole column before the usual ones.
    pub fn require_like(&self, table: &Table, given: Option<&str>, elsewhere: &str) -> Result<usize> {
        // In another table, a bare "id" or "name" may well be the row's own.
        let is_telling = !["id", "name"].contains(&elsewhere.to_lowercase().as_str());
        self.require(table, given.or(Some(elsewhere).filter(|name| is_telling && table.find(name).is_some())))
    }
}

/// Such as `assays.csv: hole is "BHID", from is "FROM".`
pub(super) fn choices(table: &Table, chosen: &[(&Role, usize)]) -> String {
    let each = chosen.iter().map(|(role, column)| format!("{} is {:?}", role.what, table.columns[*column].name));
    format!("{}: {}.", table.origin.file, each.collect::<Vec<_>>().join(", "))
}

pub(super) fn text(table: &Table, column: usize, row: usize) -> String {
    table.columns[column].values.get(row).to_string().trim().into()
}

/// A table's rows by hole.
#[derive(Default)]
pub(super) struct Holes {
    /// As first met.
    pub names: Vec<String>,
    rows: FxHashMap<String, Vec<usize>>,
}

impl Holes {
    pub fn of(table: &Table, column: usize, console: &mut Console) -> Self {
        let mut holes = Self::default();
        for row in 0..table.rows() {
            let rows = holes.rows.entry(text(table, column, row)).or_insert_with_key(|name| {
                holes.names.push(name.clone());
                Vec::new()
            });
            rows.push(row);
        }
        holes.names.retain(|name| !name.is_empty());
        warn_of_rows(table, &holes.rows.remove("").unwrap_or_default(), "that name no hole", console);
        holes
    }

    pub fn rows(&self, name: &str) -> &[usize] {
        self.rows.get(name).map_or(&[], Vec::as_slice)
    }

    /// The holes that the other table lacks.
    pub fn missing_from<'a>(&'a self, other: &Self) -> Vec<&'a str> {
        self.names.iter().map(String::as_str).filter(|name| other.rows(name).is_empty()).collect()
    }
}

pub(super) fn warn_of_rows(table: &Table, rows: &[usize], why: &str, console: &mut Console) {
    if !rows.is_empty() {
        let lines = &table.origin.lines;
        let places = some_of(rows.iter().map(|&row| lines.get(row).map_or(row + 1, |&line| line as usize)));
        let (count, noun) = (counted(rows.len(), "row"), if lines.is_empty() { "feature" } else { "line" });
        console.warnings.add(format!("{}: left out {count} {why}, at {noun} {places}", table.origin.file));
    }
}
