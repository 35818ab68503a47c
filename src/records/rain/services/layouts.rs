//! What each weather service's files look like. A new service is a new row here.
//!
//! Patterns are in lower case, and match whole names or cells whatever their case.

use super::{Depth, Flag, Meaning, MultiDay, Service, Zone};
use crate::declare::choice;
use crate::formats::read::{Pattern as P, Unheaded};
use crate::records::rain::Stamps;

choice! {
    /// The publisher whose layout the readings are in.
    pub enum Publisher {
        /// NOAA's GHCN-Daily.
        Ghcn = "ghcn" | "ghcn-daily" | "ghcnd",
        /// NOAA's Climate Data Online.
        Cdo = "cdo" | "noaa-cdo" | "noaa",
        /// Australia's Bureau of Meteorology.
        Bom = "bom",
        /// Germany's weather service.
        Dwd = "dwd",
        /// The Netherlands' weather service.
        Knmi = "knmi",
        /// Brazil's HidroWeb.
        Ana = "ana" | "hidroweb" | "ana-hidroweb",
        /// Brazil's weather service.
        Inmet = "inmet",
        /// France's weather service.
        MeteoFrance = "meteo-france" | "meteofrance",
        /// Colombia's DHIME.
        Ideam = "ideam",
        /// Indonesia's weather service.
        Bmkg = "bmkg",
        /// The USGS's RDB files.
        Usgs = "usgs" | "usgs-rdb" | "rdb",
        /// The rain files of SWAT and SWAT+.
        Swat = "swat",
        /// Read plain tables, with no publisher's unit, codes or flags.
        None = "none",
    }
}

const PLAIN: Service = Service {
    publisher: Publisher::None,
    name: "",
    heading: P(""),
    first_row: None,
    gauge: None,
    rain: P(""),
    depth: Depth::Millimetres,
    element: None,
    missing: &[],
    codes: &[],
    traces: &[],
    flags: &[],
    multi_day: None,
    day_first: false,
    zone: Zone::AsWritten,
    hours: None,
    days: None,
    omits_dry_steps: false,
};

const fn flag(column: &'static str, cell: &'static str, meaning: Meaning) -> Flag {
    Flag { column: P(column), cell: P(cell), meaning }
}

/// The measurement, quality and source flags of GHCN-Daily, in columns of their own or in one.
const GHCN_FLAGS: &[Flag] = &[
    flag(r"m_?flag|measurement flag(_\d+)?", "t", Meaning::Trace),
    flag(r"m_?flag|measurement flag(_\d+)?", "p", Meaning::Doubtful),
    flag(r"q_?flag|quality flag(_\d+)?", "[a-z]", Meaning::Failed),
    flag("(prcp|mdpr)_attributes", "t,.*", Meaning::Trace),
    flag("(prcp|mdpr)_attributes", "p,.*", Meaning::Doubtful),
    flag("(prcp|mdpr)_attributes", "[a-z ]?,[a-z],[a-z0-9](,.*)?", Meaning::Failed),
];

const KNMI: Service = Service { publisher: Publisher::Knmi, gauge: Some(P("stn")), depth: Depth::Tenths, ..PLAIN };
const SWAT: Service = Service { publisher: Publisher::Swat, missing: &["-99"], rain: P("swat_pcp"), ..PLAIN };

/// The first that fits is taken.
pub(super) const SERVICES: &[Service] = &[
    Service {
        publisher: Publisher::Ghcn,
        name: "GHCN-Daily",
        heading: P("id;(date|year;month);element;(data_value|value1);m_?flag1?;q_?flag1?;.*"),
        gauge: Some(P("id")),
        rain: P("data_value|value"),
        depth: Depth::Tenths,
        element: Some((P("element"), "PRCP")),
        missing: &["-9999"],
        flags: GHCN_FLAGS,
        multi_day: Some(MultiDay::Elements { total: "MDPR", days: "DAPR" }),
        ..PLAIN
    },
    Service {
        publisher: Publisher::Ghcn,
        name: "GHCN-Daily",
        heading: P("station;date;(.*;)?prcp;prcp_attributes(;.*)?"),
        gauge: Some(P("station")),
        rain: P("prcp"),
        depth: Depth::Tenths,
        missing: &["-9999"],
        flags: GHCN_FLAGS,
        multi_day: Some(MultiDay::Columns { total: "MDPR", days: "DAPR" }),
        ..PLAIN
    },
    Service {
        publisher: Publisher::Cdo,
        name: "NOAA CDO",
        heading: P("station;(.*;)?date;.*"),
        first_row: Some((P("station"), P("ghcnd:.*|[a-z]{2}[a-z0-9]{5}[0-9]{4}"))),
        gauge: Some(P("station")),
        rain: P("prcp"),
        depth: Depth::AsOrdered,
        missing: &["-9999"],
        codes: &[9999.0],
        flags: GHCN_FLAGS,
        multi_day: Some(MultiDay::Columns { total: "MDPR", days: "DAPR" }),
        ..PLAIN
    },
    Service {
        publisher: Publisher::Cdo,
        name: "NOAA CDO hourly",
        heading: P("station;(.*;)?date;.*"),
        gauge: Some(P("station")),
        rain: P("hpcp"),
        depth: Depth::AsOrdered,
        missing: &["-9999"],
        // Hundredths of an inch, inches, and those as millimetres.
        codes: &[99999.0, 999.99, 25399.75],
        flags: &[
            flag("measurement flag", "t", Meaning::Trace),
            flag("measurement flag", "a", Meaning::Undated),
            flag("quality flag", "r", Meaning::Failed),
            flag("quality flag", "q", Meaning::Doubtful),
        ],
        hours: Some(Stamps::End),
        omits_dry_steps: true,
        ..PLAIN
    },
    Service {
        publisher: Publisher::Bom,
        name: "BoM",
        heading: P("product code;[^;]*station number;year;month;.*"),
        gauge: Some(P(".*station number")),
        rain: P(r"(rainfall amount|monthly precipitation total) \(millimetres\)"),
        days: Some(Stamps::End),
        ..PLAIN
    },
    Service {
        publisher: Publisher::Dwd,
        name: "DWD",
        heading: P("stations_id;mess_datum(_beginn)?;.*"),
        gauge: Some(P("stations_id")),
        rain: P("rsk|rs|r1|rws_10|rs_05|rs_01|mo_rr|ja_rr|niederschlagshoehe"),
        missing: &["-999"],
        hours: Some(Stamps::End),
        days: Some(Stamps::Start),
        ..PLAIN
    },
    Service { name: "KNMI rain gauges", heading: P("stn;yyyymmdd;.*"), rain: P("rd"), days: Some(Stamps::End), ..KNMI },
    Service {
        name: "KNMI weather stations",
        heading: P("stn;yyyymmdd;.*"),
        rain: P("rh"),
        traces: &["-1"],
        hours: Some(Stamps::End),
        days: Some(Stamps::Start),
        ..KNMI
    },
    Service {
        publisher: Publisher::Ana,
        name: "ANA HidroWeb",
        heading: P("/*estacaocodigo;nivelconsistencia;data;.*"),
        gauge: Some(P("/*estacaocodigo")),
        rain: P("chuva"),
        flags: &[flag("chuvastatus", "3", Meaning::Doubtful), flag("chuvastatus", "4", Meaning::Accumulated)],
        day_first: true,
        ..PLAIN
    },
    Service {
        publisher: Publisher::Inmet,
        name: "INMET",
        heading: P(r"(data( \([^;]*)?;hora [^;]*utc\)?|data medicao);.*"),
        rain: P("precipita.{1,4}o total.*"),
        missing: &["-9999"],
        day_first: true,
        zone: Zone::Utc,
        hours: Some(Stamps::End),
        days: Some(Stamps::End),
        ..PLAIN
    },
    Service {
        publisher: Publisher::MeteoFrance,
        name: "Meteo-France",
        heading: P("num_poste;(.*;)?aaaamm(jj(hh(mn)?)?)?;.*"),
        gauge: Some(P("num_poste")),
        rain: P("rr1?"),
        flags: &[flag("qrr1?", "2", Meaning::Doubtful)],
        hours: Some(Stamps::End),
        days: Some(Stamps::Start),
        ..PLAIN
    },
    Service {
        publisher: Publisher::Ideam,
        name: "IDEAM",
        heading: P("codigoestacion;(.*;)?fecha;.*"),
        first_row: Some((P("variable|idparametro"), P("precipitaci.*"))),
        gauge: Some(P("codigoestacion")),
        rain: P("valor"),
        ..PLAIN
    },
    Service {
        publisher: Publisher::Bmkg,
        name: "BMKG",
        heading: P("(.*;)?tanggal;.*"),
        gauge: Some(P("wmo id|id wmo")),
        rain: P(r"rr|curah hujan.*"),
        codes: &[8888.0, 9999.0],
        day_first: true,
        ..PLAIN
    },
    Service {
        publisher: Publisher::Usgs,
        name: "USGS RDB",
        heading: P("agency_cd;site_no;datetime;.*"),
        gauge: Some(P("site_no")),
        rain: P(r"\d+_00045(_00006)?"),
        depth: Depth::Inches,
        missing: &["Eqp", "Ice", "Ssn", "Dis", "Mnt", "Bkw", "Fld", "Rat", "Tst"],
        zone: Zone::Column(P("tz_cd")),
        ..PLAIN
    },
    Service { name: "SWAT+", heading: P("year;doy;swat_pcp"), ..SWAT },
    Service { name: "SWAT2012", heading: P("swat_year;doy;.*"), rain: P("1"), ..SWAT },
    Service { name: "ArcSWAT", heading: P("swat_pcp"), ..SWAT },
];

/// Files without a row of names. The names given here are those that [`SERVICES`] knows them by.
pub(crate) const UNHEADED: &[Unheaded] = &[
    // GHCN-Daily's .dly
    Unheaded {
        start: P(r"\A([A-Z0-9-]{11}\d{6}[A-Z0-9*]{4}[ \d-]{4}\d[^\r\n]*)"),
        separator: None,
        fields: &[("ID", 11), ("YEAR", 4), ("MONTH", 2), ("ELEMENT", 4)],
        repeated: &[("VALUE", 5), ("MFLAG", 1), ("QFLAG", 1), ("SFLAG", 1)],
    },
    // GHCN-Daily by station or by year
    Unheaded {
        start: P(r"\A([A-Z0-9-]{11},\d{8},[A-Z0-9]{4},-?\d+,.?,.?,.?,)"),
        separator: Some(b','),
        fields: &[
            ("ID", 0),
            ("DATE", 0),
            ("ELEMENT", 0),
            ("DATA_VALUE", 0),
            ("M_FLAG", 0),
            ("Q_FLAG", 0),
            ("S_FLAG", 0),
            ("OBS_TIME", 0),
        ],
        repeated: &[],
    },
    // ghcnd-stations.txt
    Unheaded {
        start: P(r"\A([A-Z0-9-]{11} [ \d-]{3}\.\d{4} [ \d-]{4}\.\d{4} [ \d-]{4}\.\d)"),
        separator: None,
        fields: &[
            ("ID", 11),
            ("LATITUDE", 9),
            ("LONGITUDE", 10),
            ("ELEVATION", 7),
            ("STATE", 3),
            ("NAME", 31),
            ("GSN", 4),
            ("HCN_CRN", 4),
            ("WMO", 6),
        ],
        repeated: &[],
    },
    // SWAT+
    Unheaded {
        start: P(r"(?i)\A[^\n]*\n\s*nbyr\s+tstep[^\n]*\n[^\n]*\n([ \t]*\d{4}[ \t]+\d{1,3}[ \t]+\S+[ \t]*(\r?\n|\z))"),
        separator: Some(b' '),
        fields: &[("year", 0), ("doy", 0), ("swat_pcp", 0)],
        repeated: &[],
    },
    // SWAT2012, with a column for each gauge
    Unheaded {
        start: P(r"(?i)\A[^\n]*\n\s*lat[^\n]*\n\s*lon[^\n]*\n\s*ele[^\n]*\n(\d{4}[ \d]{3}[ \d.-]{5,})(\r?\n|\z)"),
        separator: None,
        fields: &[("swat_year", 4), ("doy", 3)],
        repeated: &[("", 5)],
    },
    // ArcSWAT: the first date, and then a line for each day
    Unheaded {
        start: P(r"\A(?:18|19|20|21)\d\d[01]\d[0-3]\d *\r?\n( *-?\d{1,4}(\.\d*)? *(\r?\n|\z))"),
        separator: Some(b','),
        fields: &[("swat_pcp", 0)],
        repeated: &[],
    },
];

/// Files that come with the readings and hold none: read-me files, station lists, metadata, and ANA's other series.
pub(super) const COMPANIONS: P = P(concat!(
    r"(read_?-?me|leia-?me).*\.txt|ghcnd-[a-z]+\.txt|idcjac\d+_.*_note\.txt",
    r"|(metadaten|stationsmetadaten|protokoll_fehldaten)_.*|.*beschreibung_stationen\.txt|.*descriptif_champs.*",
    r"|(clima|cotas|vazoes|qualagua|sedimentos|resumodescarga|curvadescarga|perfiltransversal)_[ct]_\d+\.(zip|csv|txt)",
    r"|\d+_(clima|cotas|vazoes|qualagua|sedimentos|resumodescarga|curvadescarga|perfiltransversal)\.(csv|txt)",
));
