//! The usual names of columns.

use rustc_hash::FxHashSet;

use super::ReadOptions;
use super::angle::Axis;
use crate::error::Result;
use crate::finding::{Code, Findings};
use crate::layer::Table;
use crate::wording::some_of;

/// Best first. A hole's name beats a database's row number called "id".
const IDS: [&str; 51] = [
    "holeid",
    "bhid",
    "dhid",
    "hole",
    "holename",
    "holeno",
    "holenumber",
    "drillhole",
    "drillholeid",
    "borehole",
    "boreholeid",
    "stationid",
    "gaugeid",
    "gageid",
    "siteid",
    "pointid",
    "wellid",
    "sampleid",
    "id",
    "station",
    "gauge",
    "gage",
    "site",
    "well",
    "stationno",
    "stationnumber",
    "stationcode",
    "stationsid",
    "stnid",
    "stn",
    "siteno",
    "sitecode",
    "gaugeno",
    "collarid",
    "sampleno",
    "samplenumber",
    "sampid",
    "sample",
    "point",
    "pointno",
    "code",
    "stationname",
    "gaugename",
    "sitename",
    "wellname",
    "name",
    "label",
    "sondage",
    "sondaje",
    "furo",
    "estacion",
];
const X_WORDS: [&str; 9] = ["x", "easting", "east", "eastings", "e", "rechtswert", "ostwert", "este", "leste"];
const Y_WORDS: [&str; 9] = ["y", "northing", "north", "northings", "n", "hochwert", "nordwert", "norte", "nord"];
const LONGITUDES: [&str; 9] =
    ["longitude", "lon", "long", "lng", "longitud", "langengrad", "laenge", "bujur", "declongva"];
const LATITUDES: [&str; 7] = ["latitude", "lat", "latitud", "breitengrad", "breite", "lintang", "declatva"];
/// Words that stand beside a coordinate's name without changing what it is.
const QUALIFIERS: [&str; 53] = [
    "collar",
    "coordinates",
    "coordinate",
    "coords",
    "coord",
    "location",
    "loc",
    "position",
    "pos",
    "point",
    "pt",
    "centroid",
    "centre",
    "center",
    "mid",
    "utm",
    "mga",
    "amg",
    "gda",
    "agd",
    "wgs",
    "nad",
    "etrs",
    "nztm",
    "bng",
    "osgb",
    "rd",
    "lv",
    "grid",
    "local",
    "mine",
    "map",
    "proj",
    "gps",
    "nat",
    "orig",
    "zone",
    "z",
    "station",
    "site",
    "gauge",
    "hole",
    "sample",
    "decimal",
    "degrees",
    "deg",
    "dec",
    "dd",
    "dms",
    "metres",
    "meters",
    "ft",
    "m",
];
/// Words of mining packages and of other languages. They serve only where no usual name does.
const UNUSUAL_X: &str = "xc xp xpt xcen xcentre xworld xw est estant abscisse oeste eastg estex lestex xeste \
                         xeast xeasting eastx eastingx yeast yeasting eastingy me";
const UNUSUAL_Y: &str = "yc yp ypt ycen ycentre yworld yw nordant ordonnee nth northg nortey ynorte \
                         ynorth ynorthing northy northingy xnorth xnorthing northingx mn";
const UNUSUAL_QUALIFIERS: &str = "coordenadas coordenada coordonnees coordonnee collet boca colar sirgas psad sad \
                                  lambert mtm gk world block blk dh best final actual survey surveyed calc comp \
                                  composite midpoint middle avg mean feet usft metros mts centro s n geo geogr vl";
/// The doubt of a name that needs those words.
pub(super) const UNUSUAL: u8 = 3;

/// What a column's name says that it holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Coordinate {
    pub axis: Axis,
    pub is_degrees: bool,
    /// Lower is surer: a plain name, a qualified one, a lone E or N, an unusual one.
    pub doubt: u8,
}

/// A name in lower case, without its unit in brackets, accents, spaces or punctuation.
pub(crate) fn bare(name: &str) -> String {
    // As in "年/Year", where the English follows a name in another script.
    let is_other_script =
        |first: &str| !first.is_empty() && first.chars().all(|it| it.is_alphabetic() && it > '\u{24f}');
    let name = name.split_once('/').filter(|(first, _)| is_other_script(first)).map_or(name, |(_, rest)| rest).trim();
    let before_unit = name.split(['(', '[']).next().filter(|start| !start.is_empty()).unwrap_or(name);
    before_unit.chars().filter(|letter| letter.is_alphanumeric()).flat_map(char::to_lowercase).map(unaccented).collect()
}

fn unaccented(letter: char) -> char {
    match letter {
        'à'..='å' => 'a',
        'ç' => 'c',
        'è'..='ë' => 'e',
        'ì'..='ï' => 'i',
        'ñ' => 'n',
        'ò'..='ö' => 'o',
        'ù'..='ü' => 'u',
        _ => letter,
    }
}

/// The column with the first of these names, given in lower case without punctuation. Units in brackets are ignored.
pub(crate) fn usual_column(table: &Table, names: &[&str]) -> Option<usize> {
    first_named(table.columns.iter().map(|column| column.name.as_str()), names)
}

fn first_named<'a>(present: impl Iterator<Item = &'a str>, names: &[&str]) -> Option<usize> {
    let present: Vec<String> = present.map(bare).collect();
    names.iter().find_map(|name| present.iter().position(|candidate| candidate == name))
}

pub(super) fn is_id(name: &str) -> bool {
    IDS.contains(&bare(name).as_str())
}

pub(super) fn usual_id<'a>(names: impl Iterator<Item = &'a str>) -> Option<usize> {
    first_named(names, &IDS)
}

pub(super) fn id_column(table: &Table, options: &ReadOptions) -> Result<Option<usize>> {
    options.id.as_ref().map_or_else(|| Ok(usual_column(table, &IDS)), |name| table.require(name).map(Some))
}

pub(super) fn coordinate(name: &str) -> Option<Coordinate> {
    let name = bare(name);
    let lists: [(&[&str], Axis, bool); 4] = [
        (&LONGITUDES, Axis::X, true),
        (&LATITUDES, Axis::Y, true),
        (&X_WORDS, Axis::X, false),
        (&Y_WORDS, Axis::Y, false),
    ];
    let usual = lists.into_iter().find_map(|(words, axis, is_degrees)| {
        let doubt = words.iter().filter_map(|word| doubt_as(&name, word)).min()?;
        Some(Coordinate { axis, is_degrees, doubt })
    });
    usual.or_else(|| {
        let (_, axis, is_degrees) = lists.into_iter().find(|&(words, axis, is_degrees)| {
            let more = if is_degrees {
                ""
            } else if axis == Axis::X {
                UNUSUAL_X
            } else {
                UNUSUAL_Y
            };
            let mut words = words.iter().copied().filter(|word| !is_initial(word)).chain(more.split_whitespace());
            // Two letters, as in "Sn" and "Xs", are too few to tell by.
            words.any(|word| name == word || (name.len() > 3 && is_qualified(&name, word, UNUSUAL_QUALIFIERS)))
        })?;
        Some(Coordinate { axis, is_degrees, doubt: UNUSUAL })
    })
}

pub(crate) fn is_coordinate(name: &str) -> bool {
    coordinate(name).is_some()
}

pub(crate) fn is_latitude(name: &str) -> bool {
    coordinate(name).is_some_and(|named| named.is_degrees && named.axis == Axis::Y)
}

pub(crate) fn is_longitude(name: &str) -> bool {
    coordinate(name).is_some_and(|named| named.is_degrees && named.axis == Axis::X)
}

fn is_initial(word: &str) -> bool {
    matches!(word, "e" | "n")
}

fn doubt_as(name: &str, word: &str) -> Option<u8> {
    if name == word {
        return Some(if is_initial(word) { 2 } else { 0 });
    }
    // "Mn" and "Zn" are assays, not a northing in metres or in a zone.
    ((!is_initial(word) || name.len() > 3) && is_qualified(name, word, "")).then_some(1)
}

/// Whether a bare name is `word` amid digits, words that qualify a position, and any of `more`, which spaces part.
pub(crate) fn is_qualified(name: &str, word: &str, more: &str) -> bool {
    let fits =
        |(at, _): (usize, &str)| [&name[..at], &name[at + word.len()..]].iter().all(|it| only_qualifies(it, more));
    name.len() <= 40 && name.match_indices(word).any(fits)
}

fn only_qualifies(text: &str, more: &str) -> bool {
    let text = text.trim_start_matches(|letter: char| letter.is_ascii_digit());
    let mut words = QUALIFIERS.into_iter().chain(more.split_whitespace());
    text.is_empty() || words.any(|word| text.strip_prefix(word).is_some_and(|rest| only_qualifies(rest, more)))
}

/// Gives every column a name of its own, whatever the case, as the output formats need.
pub(super) fn make_distinct(table: &mut Table, findings: &mut Findings) {
    let mut taken: FxHashSet<String> = table.columns.iter().map(|column| column.name.to_lowercase()).collect();
    let mut seen = FxHashSet::default();
    let mut renamed = Vec::new();
    for (index, column) in table.columns.iter_mut().enumerate() {
        if column.name.is_empty() {
            column.name = unnamed(index);
        }
        if !seen.insert(column.name.to_lowercase()) {
            // Trying the column's own number next keeps thousands of equal names from taking quadratic time.
            let mut names = [2, 3].into_iter().chain(index + 1..).map(|number| format!("{}_{number}", column.name));
            let name = names.find(|name| taken.insert(name.to_lowercase())).unwrap_or_default();
            renamed.push(format!("{:?} as {name:?}", column.name));
            table.origin.renamed.push((std::mem::replace(&mut column.name, name.clone()), name));
        }
    }
    if !renamed.is_empty() {
        let text = format!("a column name is repeated; read the later {}", some_of(&renamed));
        findings.add(Code::RepeatedNames.case(text).file(&table.origin.file).items(renamed));
    }
}

pub(super) fn unnamed(index: usize) -> String {
    format!("column{}", index + 1)
}
