//! Charts as inline SVG, drawn by plotters.

mod axis;

use std::ops::RangeInclusive;

use plotters::coord::cartesian::Cartesian2d;
use plotters::element::DashedPathElement;
use plotters::prelude::{
    ChartBuilder, Circle, Color, DrawingArea, DrawingAreaErrorKind, IntoDrawingArea, IntoFont, PathElement, Polygon,
    Rectangle, SVGBackend,
};
pub(super) use plotters::style::RGBAColor as Colour;

pub(super) use axis::Axis;

use super::text::shortened;
use crate::error::{Error, Result};

pub(super) const INK: Colour = Colour(29, 39, 51, 1.0);
pub(super) const GREY: Colour = Colour(140, 148, 158, 1.0);
pub(super) const BLUE: Colour = Colour(32, 96, 168, 1.0);
pub(super) const ORANGE: Colour = Colour(226, 122, 36, 1.0);
/// For several series in turn. Equal weights come first, so they are grey.
pub(super) const SERIES: [Colour; 5] = [GREY, BLUE, ORANGE, Colour(40, 140, 100, 1.0), Colour(140, 70, 160, 1.0)];

/// Plotters places things on whole units, so there are this many to a pixel.
const FINE: u32 = 10;
const MARGIN: u32 = 8;
const RIGHT_MARGIN: u32 = 22;
const TITLED_AXIS: u32 = 42;

pub(super) type Point = (f64, f64);
type Drawn = std::result::Result<(), DrawingAreaErrorKind<std::io::Error>>;

pub(super) enum Mark {
    /// Broken wherever a point is not a number.
    Line(Vec<Point>),
    Hairline(Vec<Point>),
    Dashes(Vec<Point>),
    Dots(Vec<Point>),
    Ring(Point),
    Area(Vec<Point>),
    /// Opposite corners.
    Bars(Vec<[Point; 2]>),
}

pub(super) struct Chart {
    pub x: Axis,
    pub y: Axis,
    /// In pixels, at the page's full width.
    pub size: (u32, u32),
    /// The room for the y axis's labels.
    pub left: u32,
    /// From the bottom up. Those with a name are in the legend.
    marks: Vec<(String, Colour, Mark)>,
}

pub(super) struct LegendEntry {
    pub name: String,
    /// The style sheet's class for the shape of its mark.
    pub class: &'static str,
    pub colour: String,
}

pub(super) fn faded(colour: Colour, opacity: f64) -> Colour {
    Colour(colour.0, colour.1, colour.2, opacity)
}

/// From such as "#2060a8".
pub(super) fn colour_of(hex: &str) -> Colour {
    let [_, red, green, blue] = u32::from_str_radix(hex.trim_start_matches('#'), 16).unwrap_or(0).to_be_bytes();
    Colour(red, green, blue, 1.0)
}

pub(super) fn points(x: &[f64], y: &[f64]) -> Vec<Point> {
    x.iter().copied().zip(y.iter().copied()).collect()
}

impl Chart {
    /// Half a page wide.
    pub fn new(x: Axis, y: Axis) -> Self {
        let widest = y.ticks.iter().map(|tick| tick.1.chars().count()).max().unwrap_or(0);
        Self { x, y, size: (470, 290), left: 30 + 7 * widest.max(3) as u32, marks: Vec::new() }
    }

    /// Takes the height within these at which its axes have one scale. Gives the vertical exaggeration that remains.
    pub fn true_to_scale(&mut self, width: u32, heights: RangeInclusive<u32>) -> f64 {
        let (across, margins) = (f64::from(width - self.left - RIGHT_MARGIN), MARGIN + TITLED_AXIS);
        let exact = across * (self.y.high - self.y.low) / (self.x.high - self.x.low);
        self.size = (width, (exact as u32).saturating_add(margins).clamp(*heights.start(), *heights.end()));
        f64::from(self.size.1 - margins) / exact
    }

    pub fn add(&mut self, name: &str, colour: Colour, mark: Mark) {
        self.marks.push((name.into(), colour, mark));
    }

    pub fn level(&self, y: f64) -> Mark {
        Mark::Dashes(vec![(self.x.low, y), (self.x.high, y)])
    }

    pub fn upright(&self, x: f64) -> Mark {
        Mark::Dashes(vec![(x, self.y.low), (x, self.y.high)])
    }

    /// How far across the whole chart a value of x is drawn, from 0 to 1.
    pub fn across(&self, x: f64) -> f64 {
        let (start, width) = (f64::from(self.left), f64::from(self.size.0));
        (start + self.x.share(x) * (width - start - f64::from(RIGHT_MARGIN))) / width
    }

    pub fn legend(&self) -> Vec<LegendEntry> {
        let entry = |(name, Colour(red, green, blue, opacity), mark): &(String, Colour, Mark)| {
            let class = match mark {
                Mark::Line(_) | Mark::Hairline(_) => "line",
                Mark::Dashes(_) => "dashes",
                Mark::Dots(_) => "dot",
                Mark::Ring(_) => "ring",
                Mark::Area(_) | Mark::Bars(_) => "area",
            };
            LegendEntry { name: name.clone(), class, colour: format!("rgba({red},{green},{blue},{opacity})") }
        };
        self.marks.iter().filter(|mark| !mark.0.is_empty()).map(entry).collect()
    }

    pub fn svg(&self) -> Result<String> {
        let mut svg = String::new();
        self.draw(&mut svg).map_err(|cause| Error::internal(format!("a chart could not be drawn: {cause}")))?;
        Ok(svg.replacen(" xmlns=\"http://www.w3.org/2000/svg\"", " class=\"chart\"", 1))
    }

    fn draw(&self, svg: &mut String) -> Drawn {
        let root = SVGBackend::with_string(svg, (self.size.0 * FINE, self.size.1 * FINE)).into_drawing_area();
        let mut chart = ChartBuilder::on(&root)
            .margin_top(MARGIN * FINE)
            .margin_right(RIGHT_MARGIN * FINE)
            .x_label_area_size(if self.x.title.is_empty() { 24 } else { TITLED_AXIS } * FINE)
            .y_label_area_size(self.left * FINE)
            .build_cartesian_2d(self.x.clone(), self.y.clone())?;
        let font = |size: u32| ("inherit", size * FINE).into_font().color(&Colour(70, 80, 92, 1.0));
        chart
            .configure_mesh()
            .disable_x_mesh()
            .bold_line_style(Colour(229, 232, 236, 1.0).stroke_width(FINE * 8 / 10))
            .axis_style(GREY.stroke_width(FINE * 8 / 10))
            .set_all_tick_mark_size(4 * FINE)
            .label_style(font(14))
            .axis_desc_style(font(15))
            .x_desc(shortened(&self.x.title, 60))
            .y_desc(shortened(&self.y.title, 40))
            .draw()?;
        self.marks.iter().try_for_each(|(_, colour, mark)| mark.draw(chart.plotting_area(), *colour))?;
        root.present()
    }
}

impl Mark {
    fn draw(&self, area: &DrawingArea<SVGBackend<'_>, Cartesian2d<Axis, Axis>>, colour: Colour) -> Drawn {
        let is_number = |point: &Point| point.0.is_finite() && point.1.is_finite();
        let numbers = |points: &[Point]| points.iter().copied().filter(is_number).collect::<Vec<_>>();
        let line = |points: &[Point], width: u32| {
            let mut runs = points.split(|point| !is_number(point));
            runs.try_for_each(|run| area.draw(&PathElement::new(run, colour.stroke_width(width))))
        };
        match self {
            Self::Line(points) => line(points, FINE * 18 / 10),
            Self::Hairline(points) => line(points, FINE * 8 / 10),
            Self::Dashes(points) => {
                area.draw(&DashedPathElement::new(numbers(points), 5 * FINE, 4 * FINE, colour.stroke_width(FINE)))
            }
            Self::Dots(points) => numbers(points)
                .into_iter()
                .try_for_each(|at| area.draw(&Circle::new(at, FINE * 5 / 2, colour.filled()))),
            Self::Ring(at) => area.draw(&Circle::new(*at, 7 * FINE, colour.stroke_width(2 * FINE))),
            Self::Area(points) => area.draw(&Polygon::new(numbers(points), colour.filled())),
            Self::Bars(bars) => bars.iter().try_for_each(|&bar| area.draw(&Rectangle::new(bar, colour.filled()))),
        }
    }
}
