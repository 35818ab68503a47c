//! What the columns of drillhole tables are called.
//!
//! Names are in lower case, without accents or punctuation. To support another package or language, add its words here.

use crate::error::{Error, Result};
use crate::finding::{Code, setting};
use crate::formats::read::{bare, is_qualified, parse_number, usual_column};
use crate::layer::Table;
use crate::wording::some_of;

/// A column that a drillhole table may have.
pub(super) struct Role {
    pub what: &'static str,
    pub setting: &'static str,
    /// Whole names, the likeliest first.
    names: &'static str,
    /// Failing those, one of these words amid `qualifiers` and the words that qualify a coordinate.
    stems: &'static str,
    qualifiers: &'static str,
}

pub(super) const HOLE: Role = Role {
    what: "hole",
    setting: "hole",
    names: "holeid bhid dhid hole holename holeno holenumber drillhole drillholeid borehole boreholeid collarid siteid \
            wellid well wellname sondage sondaje furo",
    stems: "hole drillhole borehole ddh dh bh sondage sondaje sondagem sondeo furo forage trou taladro barreno pozo \
            perforacion",
    qualifiers: "identifier id number numero num nro no name nombre nome nom codigo code cod company drill de do du n",
};
/// These may be a hole's name, or the row's own.
pub(super) const VAGUE_HOLE_NAMES: [&str; 2] = ["name", "id"];

pub(super) const ELEVATION: Role = Role {
    what: "elevation",
    setting: "z",
    names: "z zcollar collarz rl collarrl rlcollar elevation elev collarelevation collarelev elevationm elevm elevft \
            rlm zm zcoord locationz origrl natrl height altitude alt cota",
    stems: "z zc zp zpt zcen rl reducedlevel elevation elev elevacion elevacao cota altitude altitud altura height \
            cote elevatn masl msnm ahd groundlevel",
    qualifiers: "ahd masl amsl asl msl msnm dem dtm srtm lidar topo surface ground best final actual surveyed survey \
                 world block feet coordenada coordonnee collet boca colar dh ngf centro",
};
const ALONG_HOLE: &str = "depth samp geol interval int assay lith litho dh md feet profundidade profundidad profondeur \
                          prof metros downhole d";
pub(super) const FROM: Role = Role {
    what: "from",
    setting: "from",
    names: "from depthfrom fromdepth mfrom fromm fromft sampfrom samplefrom geolfrom depthfromm fromdepthm top \
            topdepth depthtop start desde de",
    stems: "from top start desde de inicio inicial debut von topo roof depth1",
    qualifiers: ALONG_HOLE,
};
pub(super) const TO: Role = Role {
    what: "to",
    setting: "to",
    names: "to depthto todepth mto tom toft sampto sampleto geolto depthtom todepthm bottom base bottomdepth \
            basedepth depthbottom depthbase end hasta ate",
    stems: "to bottom base end hasta ate para a fin fim final bis floor depth2",
    qualifiers: ALONG_HOLE,
};
/// Of a survey station.
pub(super) const DEPTH: Role = Role {
    what: "depth",
    setting: "depth",
    names: "depth at distance md measureddepth surveydepth depthm depthft atdepth dist from depthfrom profundidad prof",
    stems: "depth at distance distancia dist md profundidad profundidade profondeur prof station",
    qualifiers: "surveyed survey surv s measured reading downhole dh along feet metros de",
};
/// Of a composite.
pub(super) const MID_DEPTH: Role = Role {
    what: "depth",
    setting: "hole",
    names: "middepth depthmid midpoint mid depth md at profundidad profundidade profondeur prof",
    stems: "depth",
    qualifiers: "middle composite comp downhole dh feet",
};
pub(super) const LENGTH: Role = Role {
    what: "length",
    setting: "support",
    names: "length len interval largo longueur comprimento longitud width",
    stems: "length len",
    qualifiers: "composite comp samp interval int assayed assay feet",
};
pub(super) const TOTAL_DEPTH: Role = Role {
    what: "end of hole",
    setting: "depth",
    names: "maxdepth totaldepth eoh enddepth finaldepth holedepth totalholedepth tdepth td depth length",
    stems: "depth eoh length profundidad profundidade profondeur prof largo longueur comprimento",
    qualifiers: "maximum maxima max total tot final end eoh drilled actual feet",
};
const OF_DIRECTIONS: &str = "magnetic magnetico magnetique mag true north tn mn gn original planned plan design \
                             corrected corr actual best final surveyed survey surv angle angulo avg dh grados graus \
                             start initial c";
pub(super) const AZIMUTH: Role = Role {
    what: "azimuth",
    setting: "azimuth",
    names: "azimuth az azi azim azm azimut azimute brg bearing gridazimuth azimuthgrid azimuthutm utmazimuth \
            natazimuth origazimuth azimuthdeg collarazimuth collarazi collaraz collarazim",
    stems: "azimuth azimute azimut azim azi azm az acimut bearing brg rumbo direction direccion direcao heading \
            dipdirection dipdir trend a0",
    qualifiers: OF_DIRECTIONS,
};
pub(super) const DIP: Role = Role {
    what: "dip",
    setting: "dip",
    names: "dip dipdeg collardip plunge inclination incl inc inclinacion mergulho pendage",
    stems: "dip plunge inclination inclin incl inclinacion inclinacao inclinaison mergulho pendage plongee buzamiento \
            manteo pitch angle angulo b0",
    qualifiers: OF_DIRECTIONS,
};

/// Parts of the names of sheets, layers and zipped files. Those with digits are the Australian templates'.
pub(crate) const COLLAR_LAYERS: &[&str] = &["coll", "header", "boca", "cabec", "sl1", "sl3", "sl4"];
pub(crate) const SURVEY_LAYERS: &[&str] = &["surv", "desvi", "deviat", "ds1", "ds3", "ds4"];
pub(crate) const ASSAY_LAYERS: &[&str] = &["assay", "geochem", "analy", "ensa", "leyes", "teor", "dg1", "dg3", "dg4"];
pub(crate) const INTERVAL_LAYERS: &[&str] = &["lit", "geol", "rock", "domain", "dl1", "dl3", "dl4"];

/// The grids that a heading may name. Elevations and azimuths go with the coordinates of the same one.
const GRIDS: [&str; 9] = ["mga", "amg", "utm", "nat", "orig", "local", "mine", "gps", "best"];

pub(super) fn is_magnetic(heading: &str) -> bool {
    heading.to_lowercase().contains("mag")
}

/// The columns that stay as typed, since a hole may be called 1.10.
pub(crate) fn hole_headings() -> impl Iterator<Item = String> {
    HOLE.names.split_whitespace().chain(HOLE.stems.split_whitespace()).map(String::from)
}

impl Role {
    /// How well a heading fits, the best being 0. All that need a stem fit equally.
    pub fn rank(&self, heading: &str) -> Option<usize> {
        let name = bare(heading);
        // The French "a" says too little amid other letters.
        let fits = |stem: &str| name == stem || (stem != "a" && is_qualified(&name, stem, self.qualifiers));
        let whole = self.names.split_whitespace().position(|known| known == name);
        whole.or_else(|| self.stems.split_whitespace().any(fits).then_some(usize::MAX))
    }

    /// The columns of numbers that fit best, without copies. An empty column serves only if it has a whole name, and
    /// there is no other.
    pub fn candidates(&self, table: &Table) -> Vec<usize> {
        self.best(table, |_| true)
    }

    fn best(&self, table: &Table, is_eligible: impl Fn(&str) -> bool) -> Vec<usize> {
        let has_number =
            |column: usize| (0..table.rows()).any(|row| parse_number(&table.text(column, row), Some('.')).is_ok());
        let merit = |column: usize| match self
            .rank(&table.columns[column].name)
            .filter(|_| is_eligible(&table.columns[column].name))?
        {
            // "A" is the French for "to" only beside "De".
            _ if bare(&table.columns[column].name) == "a" && usual_column(table, &["de"]).is_none() => None,
            usize::MAX => has_number(column).then_some((false, usize::MAX)),
            rank => Some((!table.columns[column].has_any(), rank)),
        };
        let fitting: Vec<_> = (0..table.columns.len()).filter_map(|column| Some((merit(column)?, column))).collect();
        let Some(&(best, first)) = fitting.iter().min() else { return Vec::new() };
        let is_other =
            |column: usize| best.1 == usize::MAX && table.columns[column].values != table.columns[first].values;
        fitting.into_iter().filter(|it| it.1 == first || (it.0 == best && is_other(it.1))).map(|it| it.1).collect()
    }

    /// The only column that fits best.
    pub fn only(&self, table: &Table) -> Option<usize> {
        <[usize; 1]>::try_from(self.candidates(table)).ok().map(|[only]| only)
    }

    /// The column that is given, or else the one that fits best. Fails if several fit equally.
    /// `x_heading` is that of the collars' eastings.
    pub fn find(&self, table: &Table, given: Option<&str>, x_heading: &str) -> Result<Option<usize>> {
        if let Some(name) = given {
            return table.require(name).map(Some);
        }
        let x_heading = x_heading.to_lowercase();
        let names_grid = |name: &str| GRIDS.iter().any(|grid| x_heading.contains(grid) && name.contains(grid));
        let mut columns = self.best(table, |name| names_grid(&name.to_lowercase()));
        columns.retain(|&column| table.columns[column].has_any());
        if columns.is_empty() {
            columns = self.candidates(table);
        }
        let preferences: [fn(&str) -> bool; 2] =
            [|name| !is_magnetic(name), |name| !name.contains("plan") && !name.contains("design")];
        for is_preferred in preferences {
            let is_preferred = |column: &usize| is_preferred(&table.columns[*column].name.to_lowercase());
            if columns.iter().any(is_preferred) {
                columns.retain(is_preferred);
            }
        }
        if columns.len() <= 1 {
            return Ok(columns.pop());
        }
        Err(self.ambiguity(table, &columns))
    }

    pub fn ambiguity(&self, table: &Table, columns: &[usize]) -> Error {
        let names = some_of(columns.iter().map(|&column| format!("{:?}", table.columns[column].name)));
        let mut case = Code::MissingColumn.case(format!("several columns could be its {:?}: {names}", self.what));
        case.advice = format!("choose one with {}", setting(self.setting));
        case.file(&table.origin.file).settled_by(self.setting).into_error()
    }

    pub fn lack(&self, table: &Table) -> Error {
        let text = format!("found no {:?} column (name it with {})", self.what, setting(self.setting));
        table.lack(text).settled_by(self.setting).into_error()
    }

    pub fn require(&self, table: &Table, given: Option<&str>, x_heading: &str) -> Result<usize> {
        self.find(table, given, x_heading)?.ok_or_else(|| self.lack(table))
    }

    /// The same, where another setting names it.
    pub const fn named_by(self, setting: &'static str) -> Self {
        Self { setting, ..self }
    }
}

/// The column that best names the holes, if any is named so.
pub(crate) fn hole_column(table: &Table) -> Option<usize> {
    let ranks = table.columns.iter().enumerate().filter_map(|(index, it)| Some((HOLE.rank(&it.name)?, index)));
    ranks.min().map(|(_, index)| index)
}

/// The column of elevations that `setting` gives, or else the one that is named so.
pub(crate) fn elevation_column(table: &Table, setting: &'static str, given: Option<&str>) -> Result<Option<usize>> {
    ELEVATION.named_by(setting).find(table, given, table.origin.x_heading.as_deref().unwrap_or_default())
}
