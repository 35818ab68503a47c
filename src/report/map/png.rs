//! A picture's SVG as pixels, with a built-in font so that every machine gives the same.

use resvg::tiny_skia::{Pixmap, Transform};
use resvg::usvg::{Font, FontData, FontKey, FontResolver, Options, Resolvers, Tree};

use crate::error::{Error, Result};

struct BuiltInFont;

impl FontResolver for BuiltInFont {
    fn select_font(&self, _: &Font) -> Option<FontKey> {
        Some(FontKey(0))
    }

    fn select_fallback(&self, _: char, _: &Font, _: &[FontKey]) -> Option<FontKey> {
        None
    }

    fn load(&self, _: FontKey) -> Option<FontData> {
        Some(FontData::new(epaint_default_fonts::UBUNTU_LIGHT, 0))
    }
}

pub(in crate::report) fn png(svg: &str, pixels_per_unit: f32) -> Result<Vec<u8>> {
    let failed = |cause: String| Error::internal(format!("the map could not be drawn: {cause}"));
    let resolvers = Resolvers { font: &BuiltInFont, ..Resolvers::default() };
    let tree = Tree::from_str(svg, &Options::default(), &resolvers).map_err(|cause| failed(cause.to_string()))?;
    let [width, height] = [tree.size().width(), tree.size().height()].map(|side| (side * pixels_per_unit) as u32);
    let mut pixels = Pixmap::new(width, height).ok_or_else(|| failed("it has no size".into()))?;
    resvg::render(&tree, Transform::from_scale(pixels_per_unit, pixels_per_unit), &mut pixels.as_mut());
    pixels.encode_png().map_err(|cause| failed(cause.to_string()))
}
