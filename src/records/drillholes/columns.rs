//! The usual names in drillhole tables, and the columns that have them.

use super::Options;
use crate::error::Result;
use crate::finding::{Case, Code, Places, setting};
use crate::formats::read::usual_column;
use crate::layer::{Lacks, Layer, Table};

/// A column that a drillhole table may have. The names are in lower case, without punctuation, likeliest first.
pub(super) struct Role {
    what: &'static str,
    setting: &'static str,
    names: &'static str,
}

const HOLE_NAMES: &str = "holeid bhid dhid hole holename holeno holenumber drillhole drillholeid borehole boreholeid \
                          collarid siteid wellid well wellname sondage sondaje furo name id";

pub(super) const COLLAR_HOLE: Role = Role { what: "hole", setting: "id", names: HOLE_NAMES };
pub(super) const ASSAY_HOLE: Role = Role { what: "hole", setting: "hole", names: HOLE_NAMES };
pub(super) const SURVEY_HOLE: Role = Role { what: "hole", setting: "survey_hole", names: HOLE_NAMES };
pub(super) const ELEVATION: Role = Role {
    what: "elevation",
    setting: "z",
    names: "z zcollar collarz rl collarrl rlcollar elevation elev collarelevation collarelev elevationm elevm elevft \
            rlm zm zcoord locationz origrl natrl height altitude alt cota",
};
pub(super) const FROM: Role = Role {
    what: "from",
    setting: "from",
    names: "from depthfrom fromdepth mfrom fromm fromft sampfrom samplefrom geolfrom depthfromm fromdepthm top \
            topdepth depthtop start desde de",
};
pub(super) const TO: Role = Role {
    what: "to",
    setting: "to",
    names: "to depthto todepth mto tom toft sampto sampleto geolto depthtom todepthm bottom base bottomdepth \
            basedepth depthbottom depthbase end hasta ate",
};
pub(super) const DEPTH: Role = Role {
    what: "depth",
    setting: "depth",
    names: "depth at distance md measureddepth surveydepth depthm depthft atdepth dist from depthfrom profundidad prof",
};
pub(super) const AZIMUTH: Role = Role {
    what: "azimuth",
    setting: "azimuth",
    names: "azimuth az azi azim azm azimut azimute brg bearing gridazimuth azimuthgrid azimuthutm utmazimuth \
            natazimuth origazimuth azimuthdeg collarazimuth collarazi collaraz collarazim",
};
pub(super) const DIP: Role = Role {
    what: "dip",
    setting: "dip",
    names: "dip dipdeg collardip plunge inclination incl inc inclinacion mergulho pendage",
};

impl Role {
    /// The column that is given, or else the one with a usual name.
    fn find(&self, table: &Table, given: Option<&str>) -> Result<Option<usize>> {
        let usual = || Ok(usual_column(table, &self.names.split_whitespace().collect::<Vec<_>>()));
        given.map_or_else(usual, |name| table.require(name).map(Some))
    }

    fn require(&self, table: &Table, given: Option<&str>) -> Result<usize> {
        self.find(table, given)?.ok_or_else(|| {
            let text = format!("found no {:?} column (name it with {})", self.what, setting(self.setting));
            table.lack(text).settled_by(self.setting).into_error()
        })
    }

    /// As [`Role::require`], trying the name of another table's hole column before the usual ones.
    fn require_like(&self, table: &Table, given: Option<&str>, elsewhere: &str) -> Result<usize> {
        // In another table, a bare "id" or "name" may well be the row's own.
        let is_telling = !["id", "name"].contains(&elsewhere.to_lowercase().as_str());
        self.require(table, given.or(Some(elsewhere).filter(|name| is_telling && table.find(name).is_some())))
    }
}

/// Such as `assays.csv: hole is "BHID", from is "FROM".`
pub(super) fn choices(table: &Table, chosen: &[(&Role, usize)]) -> Case {
    let (file, name) = (&table.origin.file, |column: usize| &table.columns[column].name);
    let each: Vec<String> =
        chosen.iter().map(|(role, column)| format!("{} is {:?}", role.what, name(*column))).collect();
    let places = chosen.iter().map(|(_, column)| Places::in_column(Some(file), name(*column)));
    Code::ColumnsUsed.case(format!("{}.", each.join(", "))).about(file).at(places)
}

/// The tables as they were read.
#[derive(Clone, Copy)]
pub(crate) struct Tables<'a> {
    pub collars: &'a Layer,
    pub assays: &'a Table,
    pub surveys: Option<&'a Table>,
}

/// Which column is which.
#[derive(Default)]
pub(crate) struct Layout {
    pub(super) collar_hole: usize,
    pub(super) elevation: Option<usize>,
    pub(super) collar_azimuth: Option<usize>,
    pub(super) collar_dip: Option<usize>,
    pub(super) assay_hole: usize,
    pub(super) from: usize,
    pub(super) to: usize,
    /// Each once.
    pub(super) grades: Vec<usize>,
    pub(super) survey_hole: usize,
    pub(super) depth: usize,
    pub(super) azimuth: usize,
    pub(super) dip: usize,
}

impl Layout {
    /// Fails with every column that is lacking. The collars are empty if `lacks` already speaks of them.
    pub fn find(tables: Tables<'_>, options: &Options, mut lacks: Lacks) -> Result<Self> {
        let (names, mut layout) = (options.columns, Self::default());
        let name_in =
            |table: &Table, column: Option<usize>| column.map(|it| table.columns[it].name.clone()).unwrap_or_default();
        let (collars, mut collar_hole) = (&tables.collars.table, tables.collars.id_column);
        if tables.collars.len() > 0 {
            collar_hole = lacks.pass(collar_hole.map_or_else(|| COLLAR_HOLE.require(collars, None), Ok).map(Some))?;
            layout.elevation = lacks.pass(ELEVATION.find(collars, names.z.as_deref()))?;
            let [azimuth, dip] =
                [&names.azimuth, &names.dip].map(|name| name.as_deref().filter(|_| tables.surveys.is_none()));
            layout.collar_dip = lacks.pass(DIP.find(collars, dip))?;
            layout.collar_azimuth =
                lacks.pass(AZIMUTH.find(collars, azimuth.filter(|_| layout.collar_dip.is_some())))?;
        }

        let assays = tables.assays;
        let assay_hole = ASSAY_HOLE.require_like(assays, names.hole.as_deref(), &name_in(collars, collar_hole));
        let assay_hole = lacks.pass(assay_hole.map(Some))?;
        layout.from = lacks.pass(FROM.require(assays, names.from.as_deref()))?;
        layout.to = lacks.pass(TO.require(assays, names.to.as_deref()))?;
        for column in lacks.require(assays, options.values)? {
            layout.grades.extend((!layout.grades.contains(&column)).then_some(column));
        }
        lacks.require(assays, options.conditions.iter().map(|condition| &condition.column))?;

        if let Some(surveys) = tables.surveys {
            let hole = SURVEY_HOLE.require_like(surveys, names.survey_hole.as_deref(), &name_in(assays, assay_hole));
            layout.survey_hole = lacks.pass(hole)?;
            layout.depth = lacks.pass(DEPTH.require(surveys, names.depth.as_deref()))?;
            layout.azimuth = lacks.pass(AZIMUTH.require(surveys, names.azimuth.as_deref()))?;
            layout.dip = lacks.pass(DIP.require(surveys, names.dip.as_deref()))?;
        }
        lacks.check()?;
        Ok(Self { collar_hole: collar_hole.unwrap_or_default(), assay_hole: assay_hole.unwrap_or_default(), ..layout })
    }
}
