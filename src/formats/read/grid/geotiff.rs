//! GeoTIFF, by the `tiff` crate, a strip or a tile at a time.

use std::fs::File;
use std::io::BufReader;

use geo::AffineTransform;
use regex_lite::Regex;
use tiff::TiffError;
use tiff::decoder::{ChunkType, Decoder, DecodingResult, Limits};
use tiff::tags::Tag;

use super::{Heading, Window, damaged};
use crate::crs::height_unit;
use crate::error::{Error, Result};
use crate::formats::read::source::Source;
use crate::panics::contained;

const GDAL_METADATA: Tag = Tag::Unknown(42112);
const MODEL_TYPE: u16 = 1024;
const RASTER_TYPE: u16 = 1025;
const GEOGRAPHIC_CRS: u16 = 2048;
const PROJECTED_CRS: u16 = 3072;
const VERTICAL_CRS: u16 = 4096;
const VERTICAL_UNIT: u16 = 4099;
/// Values of the keys.
const PIXEL_IS_POINT: u16 = 2;
const IS_GEOGRAPHIC: u16 = 2;
const USER_DEFINED: u16 = 32767;
const UNITS: [(u16, &str); 3] = [(9001, "metre"), (9002, "foot"), (9003, "US survey foot")];

/// In bytes. Some programs write a whole grid as one strip, and this holds 10,000 by 10,000 floats.
const LARGEST_CHUNK: usize = 512 << 20;

type Tiff = Decoder<BufReader<File>>;

fn unreadable(cause: TiffError) -> Error {
    match cause {
        TiffError::UnsupportedError(_) | TiffError::LimitsExceeded => {
            Error::input(format!("it cannot be read: {cause}"))
                .advice("save it as a tiled GeoTIFF with DEFLATE or LZW compression")
        }
        _ => damaged(cause),
    }
}

fn with_tiff<T>(source: &Source, work: impl FnOnce(&mut Tiff) -> Result<T>) -> Result<T> {
    let mut limits = Limits::default();
    (limits.decoding_buffer_size, limits.intermediate_buffer_size) = (LARGEST_CHUNK, LARGEST_CHUNK);
    contained(|| work(&mut Decoder::new(BufReader::new(source.file()?)).map_err(unreadable)?.with_limits(limits)))
        .unwrap_or_else(|| Err(damaged("its TIFF structure makes no sense")))
}

pub(super) fn heading(source: &Source) -> Result<Heading> {
    with_tiff(source, |tiff| {
        let bands = tiff.find_tag_unsigned::<u16>(Tag::SamplesPerPixel).map_err(unreadable)?.unwrap_or(1);
        if bands != 1 {
            return Err(Error::input(format!("it has {bands} bands, as a picture does"))
                .advice("give a grid with one band, of elevations"));
        }
        let keys = tiff.get_tag_u16_vec(Tag::GeoKeyDirectoryTag).unwrap_or_default();
        let key = |id: u16| keys.as_chunks::<4>().0.iter().skip(1).find(|key| key[..2] == [id, 0]).map(|key| key[3]);
        let metadata = tiff.get_tag_ascii_string(GDAL_METADATA).unwrap_or_default();
        let item = |name: &str| {
            let pattern = Regex::new(&format!(r#"<Item name="{name}" sample="0"[^>]*>([^<]*)<"#)).ok()?;
            Some(pattern.captures(&metadata)?[1].trim().to_owned())
        };
        let number = |text: Option<String>| text?.trim().parse::<f64>().ok();
        let unit = UNITS.iter().find(|unit| key(VERTICAL_UNIT) == Some(unit.0)).map(|unit| unit.1.into());
        let code = key(if key(MODEL_TYPE) == Some(IS_GEOGRAPHIC) { GEOGRAPHIC_CRS } else { PROJECTED_CRS });
        let crs = match code {
            Some(code @ 1..USER_DEFINED) => {
                let compound = key(VERTICAL_CRS).map(|vertical| format!("EPSG:{code}+{vertical}"));
                compound.filter(|it| height_unit(it).is_some()).or_else(|| Some(format!("EPSG:{code}")))
            }
            _ => esri_definition(tiff),
        };
        Ok(Heading {
            size: <[u32; 2]>::from(tiff.dimensions().map_err(unreadable)?).map(|count| count as usize),
            to_map: placing(tiff, key(RASTER_TYPE) == Some(PIXEL_IS_POINT), source)?,
            nodata: number(tiff.get_tag_ascii_string(Tag::GdalNodata).ok()),
            chunk_rows: tiff.chunk_dimensions().1 as usize,
            scaling: [number(item("SCALE")).unwrap_or(1.0), number(item("OFFSET")).unwrap_or(0.0)],
            unit: item("UNITTYPE").or(unit),
            crs: (crs.is_some() || code.or(key(GEOGRAPHIC_CRS)).is_some()).then_some(crs),
        })
    })
}

/// ArcGIS puts the whole definition of a system without a code into a citation.
fn esri_definition(tiff: &mut Tiff) -> Option<String> {
    let texts = tiff.get_tag_ascii_string(Tag::GeoAsciiParamsTag).ok()?;
    texts.split('|').find_map(|text| Some(text.split_once("ESRI PE String = ")?.1.into()))
}

/// From the tags, or else from a world file. That places the centre of the first pixel, as the tags may.
fn placing(tiff: &mut Tiff, is_point: bool, source: &Source) -> Result<AffineTransform> {
    let [matrix, scale, tie] = [Tag::ModelTransformationTag, Tag::ModelPixelScaleTag, Tag::ModelTiepointTag]
        .map(|tag| tiff.get_tag_f64_vec(tag).unwrap_or_default());
    let world = source.sidecar_text("tfw")?.unwrap_or_default();
    let world: Vec<f64> = world.split_whitespace().map_while(|word| word.replace(',', ".").parse().ok()).collect();
    let ([a, b, x, d, e, y], is_point) = match (&matrix[..], &scale[..], &tie[..], &world[..]) {
        (&[a, b, _, x, d, e, _, y, ..], ..) => ([a, b, x, d, e, y], is_point),
        (_, &[width, height, ..], &[column, row, _, x, y, ..], _) => {
            ([width, 0.0, x - column * width, 0.0, -height, y + row * height], is_point)
        }
        (.., &[a, d, b, e, x, y]) => ([a, b, x, d, e, y], true),
        _ => return Err(Error::input("it does not say where it lies").advice("export it as a GeoTIFF")),
    };
    let back = if is_point { 0.5 } else { 0.0 };
    Ok(AffineTransform::new(a, b, x - back * (a + b), d, e, y - back * (d + e)))
}

/// Stores at least the window's pixels in each strip or tile that `is_wanted`, unless the file leaves it out as empty.
pub(super) fn read(
    source: &Source,
    window: &Window,
    is_wanted: &dyn Fn(&Window) -> bool,
    store: &mut impl FnMut(usize, usize, f64),
) -> Result<()> {
    with_tiff(source, |tiff| {
        let columns = tiff.dimensions().map_err(unreadable)?.0 as usize;
        let [width, height] = <[u32; 2]>::from(tiff.chunk_dimensions()).map(|count| count as usize);
        let sizes = if tiff.get_chunk_type() == ChunkType::Tile { Tag::TileByteCounts } else { Tag::StripByteCounts };
        let sizes = tiff.get_tag_u64_vec(sizes).map_err(unreadable)?;
        let across = || window.columns.start / width..window.columns.end.div_ceil(width);
        let down = window.rows.start / height..window.rows.end.div_ceil(height);
        for (right, below) in down.flat_map(|below| across().map(move |right| (right, below))) {
            let chunk = below * columns.div_ceil(width) + right;
            let (left, top, filled) = (right * width, below * height, width.min(columns - right * width));
            if sizes.get(chunk) == Some(&0)
                || !is_wanted(&Window { columns: left..left + filled, rows: top..top + height })
            {
                continue;
            }
            macro_rules! stored_as {
                ($($kind:ident),*) => {
                    match tiff.read_chunk(chunk as u32).map_err(unreadable)? {
                        $(DecodingResult::$kind(all) => {
                            let rows = all.chunks(filled).zip(top..);
                            for (values, row) in rows.filter(|it| window.rows.contains(&it.1)) {
                                values.iter().zip(left..).for_each(|(&value, column)| store(column, row, value.into()));
                            }
                        })*
                        _ => return Err(Error::input("its pixels are 64-bit integers").advice("save them as floats")),
                    }
                };
            }
            stored_as!(U8, I8, U16, I16, U32, I32, F16, F32, F64);
        }
        Ok(())
    })
}
