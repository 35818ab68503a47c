//! Grids of one band, as GeoTIFF or ESRI ASCII. Opening one reads only its heading, and pixels are read by window.

mod ascii;
mod geotiff;

use std::ops::Range;

use geo::AffineTransform;
use geo_types::Coord;
use regex_lite::Regex;

use super::format::{Format, extension_of};
use super::source::Source;
use crate::error::{Error, Result};
use crate::layer::DeclaredCrs;

/// Marks of no data that files often use without saying so. No ground is that far down or up, in metres or feet.
const USUAL_MARKS: [f64; 6] = [-9999.0, -32767.0, -32768.0, -99999.0, 32767.0, 65535.0];
const BEYOND_ANY_HEIGHT: f64 = 1e6;
/// The pixels in a band. It may have twice as many, if that saves unpacking its tiles twice.
const BAND: usize = 4_000_000;

pub(crate) struct Grid {
    pub columns: usize,
    pub rows: usize,
    pub crs: DeclaredCrs,
    /// Whether the file describes a CRS that cannot be read from it.
    pub has_unread_crs: bool,
    /// What it calls the unit of its values.
    pub unit: Option<String>,
    to_map: AffineTransform,
    to_pixels: AffineTransform,
    heading: Heading,
    source: Source,
}

/// What a format says of its pixels.
struct Heading {
    size: [usize; 2],
    /// From pixels, counted from the outer corner of the first.
    to_map: AffineTransform,
    nodata: Option<f64>,
    /// A value is the stored number times the first, plus the second.
    scaling: [f64; 2],
    /// The rows that are stored together.
    chunk_rows: usize,
    unit: Option<String>,
    /// `Some(None)` for one that cannot be read.
    crs: Option<Option<String>>,
}

impl Heading {
    /// GDAL and ArcGIS keep what they cannot put into the file, or what was set later, in an .aux.xml beside it.
    fn amended(self, source: &Source) -> Result<Self> {
        let xml = source.sidecar_text(&format!("{}.aux.xml", extension_of(&source.path)))?.unwrap_or_default();
        let item = |name: &str| {
            let text = Regex::new(&format!("<{name}(?: [^>]*)?>([^<]+)<")).ok()?.captures(&xml)?.get(1)?.as_str();
            Some(quick_xml::escape::unescape(text.trim()).ok()?.into_owned())
        };
        let (number, [scale, offset]) = (|name: &str| item(name)?.parse::<f64>().ok(), self.scaling);
        Ok(Self {
            nodata: number("NoDataValue").or(self.nodata),
            scaling: [number("Scale").unwrap_or(scale), number("Offset").unwrap_or(offset)],
            unit: item("UnitType").or(self.unit).filter(|unit| !unit.is_empty()),
            crs: item("SRS").map(Some).or(self.crs),
            ..self
        })
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Window {
    pub columns: Range<usize>,
    pub rows: Range<usize>,
}

impl Window {
    pub fn pixels(&self) -> usize {
        self.columns.len().saturating_mul(self.rows.len())
    }

    /// A pixel's place among the window's, row by row.
    fn index(&self, column: usize, row: usize) -> Option<usize> {
        let is_inside = self.columns.contains(&column) && self.rows.contains(&row);
        is_inside.then(|| (row - self.rows.start) * self.columns.len() + column - self.columns.start)
    }
}

fn damaged(problem: impl std::fmt::Display) -> Error {
    Error::input(problem.to_string()).advice("it is damaged or cut short: export it again")
}

pub(super) fn is_grid(source: &Source) -> Result<bool> {
    Ok(source.format == Format::Tiff || (source.format == Format::Text && ascii::is_grid(source)?))
}

impl Grid {
    pub(super) fn open(source: Source) -> Result<Self> {
        let heading = if source.format == Format::Tiff { geotiff::heading(&source) } else { ascii::heading(&source) }?;
        let mut heading = heading.amended(&source)?;
        let ([columns, rows], to_map) = (heading.size, heading.to_map);
        let is_sound = |it: &AffineTransform| it.apply(Coord { x: 1.0, y: 1.0 }).x.is_finite() && it.yoff().is_finite();
        let to_pixels = to_map.inverse().filter(|it| is_sound(it) && is_sound(&to_map) && columns > 0 && rows > 0);
        let to_pixels = to_pixels.ok_or_else(|| damaged("its pixels have no size, or it has none"))?;
        let crs = match heading.crs.clone().flatten() {
            Some(definition) => DeclaredCrs::Definition(definition),
            None => source.projection()?,
        };
        let has_unread_crs = heading.crs.is_some() && crs == DeclaredCrs::Unknown;
        Ok(Self { columns, rows, crs, has_unread_crs, unit: heading.unit.take(), to_map, to_pixels, heading, source })
    }

    /// From pixels, counted from the outer corner of the first.
    pub fn on_map(&self, at: Coord) -> Coord {
        self.to_map.apply(at)
    }

    pub fn in_pixels(&self, at: Coord) -> Coord {
        self.to_pixels.apply(at)
    }

    /// NaN for a mark of no data.
    fn value(&self, stored: f64) -> f64 {
        let (mark, [scale, offset]) = (self.heading.nodata, self.heading.scaling);
        // A mark is given as text, and may have more digits than the pixels do.
        let is_marked = mark.is_some_and(|mark| mark as f32 == stored as f32) || USUAL_MARKS.contains(&stored);
        if !is_marked && stored.abs() < BEYOND_ANY_HEIGHT { stored * scale + offset } else { f64::NAN }
    }

    /// Visits at least the window's pixels, as they are stored. `is_wanted` may spare it a part of the grid.
    fn visit(
        &self,
        window: &Window,
        is_wanted: &dyn Fn(&Window) -> bool,
        mut visit: impl FnMut(usize, usize, f64),
    ) -> Result<()> {
        let read = match self.source.format {
            Format::Tiff => geotiff::read(&self.source, window, is_wanted, &mut visit),
            _ => ascii::read(&self.source, self.heading.size, &mut visit),
        };
        read.map_err(|error| error.at(&self.source.name))
    }

    /// The window's values row by row, NaN where there is no data.
    pub fn read(&self, window: &Window) -> Result<Vec<f64>> {
        let mut values = vec![f64::NAN; window.pixels()];
        self.visit(window, &|_| true, |column, row, stored| {
            window.index(column, row).into_iter().for_each(|index| values[index] = self.value(stored));
        })?;
        Ok(values)
    }

    /// As [`Grid::read`], a band of rows at a time, for a window that may be too large to hold.
    pub fn read_bands(&self, window: &Window, each: &mut dyn FnMut(Window, Vec<f64>) -> Result<()>) -> Result<()> {
        let (fitting, chunk) = ((BAND / window.columns.len()).max(1), self.heading.chunk_rows.max(1));
        let height = if chunk <= 2 * fitting { (fitting / chunk).max(1) * chunk } else { 2 * fitting };
        let band_of = |row: usize| {
            let top = row - row % height;
            Window {
                columns: window.columns.clone(),
                rows: top.max(window.rows.start)..(top + height).min(window.rows.end),
            }
        };
        let mut bands = (window.rows.start / height..window.rows.end.div_ceil(height)).map(|it| band_of(it * height));
        if self.source.format == Format::Tiff {
            return bands.try_for_each(|band| each(band.clone(), self.read(&band)?));
        }
        // Text can only be read from its start, so each band is handed over as it fills.
        let (mut band, mut values, mut result) = (bands.next(), Vec::new(), Ok(()));
        self.visit(window, &|_| true, |column, row, stored| {
            values.extend(window.index(column, row).filter(|_| result.is_ok()).map(|_| self.value(stored)));
            if let Some(full) = band.take_if(|band| band.pixels() == values.len()) {
                (result, band) = (each(full, std::mem::take(&mut values)), bands.next());
            }
        })?;
        result
    }

    /// The value of the pixel that holds each place, given in pixels. NaN where there is none.
    pub fn values_at(&self, places: &[Coord]) -> Result<Vec<f64>> {
        // The outermost edges belong to the grid.
        let pixel = |at: f64, count: usize| (0.0..=count as f64).contains(&at).then(|| (at as usize).min(count - 1));
        let wanted = places
            .iter()
            .zip(0..)
            .filter_map(|(at, index)| Some((pixel(at.y, self.rows)?, pixel(at.x, self.columns)?, index)));
        let mut wanted: Vec<(usize, usize, usize)> = wanted.collect();
        wanted.sort_unstable();
        let within = |rows: Range<usize>| {
            let [first, end] = [rows.start, rows.end].map(|row| wanted.partition_point(|it| it.0 < row));
            &wanted[first..end]
        };
        let (mut values, mut in_row) = (vec![f64::NAN; places.len()], (usize::MAX, &wanted[..]));
        let is_wanted = |part: &Window| within(part.rows.clone()).iter().any(|it| part.columns.contains(&it.1));
        self.visit(&Window { columns: 0..self.columns, rows: 0..self.rows }, &is_wanted, |column, row, stored| {
            if in_row.0 != row {
                in_row = (row, within(row..row + 1));
            }
            in_row.1.iter().filter(|it| it.1 == column).for_each(|it| values[it.2] = self.value(stored));
        })?;
        Ok(values)
    }
}
