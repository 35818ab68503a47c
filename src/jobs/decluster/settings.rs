//! The settings of the decluster job.

use std::path::PathBuf;

use crate::declare::{choice, settings};
use crate::decluster::{self, CellOptions, CellSizes, VariogramOptions};
use crate::error::Result;
use crate::finding::say;
use crate::jobs::shared::{Bounded, Classification, Form, Needs, Task, apart, needs, positive, refuse};
use crate::jobs::{Class, Common, GradeUnit, Input, Length, PerValue, Product, Reach};
use crate::records::grades::check_settings;
use crate::study::Plane;
use crate::tessellation::Distance;

choice! {
    /// How to weigh the samples.
    #[derive(Default)]
    pub enum Method {
        /// By the area or volume nearest to each sample.
        #[default]
        Polygon = "polygon",
        /// By how few samples share a grid cell, as GSLIB's DECLUS does.
        Cell = "cell",
        /// Both side by side, with a boundary sensitivity table.
        Both = "both",
    }
}

choice! {
    /// How to choose among cell sizes.
    pub enum Criterion {
        /// The size with the lowest mean, for samples that cluster in high values.
        Min = "min",
        /// The size with the highest mean, for samples that cluster in low values.
        Max = "max",
        /// The weights of all sizes, averaged.
        Average = "average",
    }
}

choice! {
    /// What the samples of one hole are in plan.
    pub enum DownHole {
        /// One site, whose ground they divide by length.
        Together = "together",
        /// Unrelated points.
        Apart = "apart",
    }
}

settings! {
    /// What to decluster, and how. The fields of [`Common`] can be used as its own.
    ///
    /// Under [`Method::Polygon`], the settings of cells shape only the comparison in a report.
    pub struct Settings {
        /// The inputs and the domain.
        pub common: Common,
        /// How far samples reach.
        pub reach: Reach,
        /// The measured quantity; may be repeated. Samples that lack it do not compete.
        pub value: Vec<String>,
        /// How to weigh the samples.
        pub method: Method,
        /// Trimming limits: a value below MIN, or at or above MAX, counts as missing.
        pub trim: Option<[f64; 2]>,
        /// Vertical thickness, as a column or a number; weights become shares of the volume.
        pub thickness: Option<String>,
        /// Tonnes per cubic metre, as a column or a number; weights become shares of the tonnes.
        pub density: Option<String>,
        /// A column of codes, such as domains: all samples compete for ground, and each code gets its own statistics.
        pub by: Option<String>,
        /// A top-cut: values above it count as it; may be repeated.
        pub cap: Vec<PerValue<f64>>,
        /// g/t, ppm, ppb or %, which gives the metal in tonnes and ounces; may be repeated.
        pub grade_unit: Vec<PerValue<GradeUnit>>,
        /// Sum the ground by its distance from the nearest sample, as in measured=50,indicated=100.
        pub classes: Vec<Class>,

        /// What the samples of one hole are in plan [default: together].
        pub down_hole: Option<DownHole>,
        /// The column that names the holes.
        pub hole: Option<String>,
        /// A column of lengths or masses, by which samples share a cell or a hole.
        pub support: Option<String>,

        /// The column of elevations, which makes the job 3D; "z" also finds those in a layer's geometry.
        pub z: Option<String>,
        /// The bottom and top of the prism over the domain, in the unit of `z` [default: the samples' own,
        /// where no solid or surface sets them].
        pub z_range: Option<[f64; 2]>,
        /// How far samples reach vertically, over how far they reach in plan.
        pub z_anisotropy: Option<f64>,
        /// The unit of `z` and `thickness`, such as m or ft [default: that of the samples' CRS].
        pub z_unit: Option<String>,

        /// A closed wireframe that bounds the volume, in OBJ, STL or DXF.
        pub solid: Option<Input>,
        /// A surface that bounds the volume from above: points such as the collars, a mesh, or an elevation grid.
        pub top: Option<Input>,
        /// A surface that bounds the volume from below.
        pub bottom: Option<Input>,
        /// The solid's layer or object; "*" for all.
        pub solid_layer: Option<String>,
        /// The solid's CRS, in place of what its file says.
        pub solid_crs: Option<String>,
        /// The top's layer, object or sheet.
        pub top_layer: Option<String>,
        /// The top's CRS, in place of what its file says.
        pub top_crs: Option<String>,
        /// The bottom's layer, object or sheet.
        pub bottom_layer: Option<String>,
        /// The bottom's CRS, in place of what its file says.
        pub bottom_crs: Option<String>,
        /// The column of eastings or longitudes in a table that gives a surface.
        pub surface_x: Option<String>,
        /// The column of northings or latitudes in it.
        pub surface_y: Option<String>,
        /// The unit of the heights of `top` and `bottom` [default: what each says, or else that of `z`].
        pub surface_unit: Option<String>,
        /// The top's column of elevations.
        pub top_z: Option<String>,
        /// The bottom's column of elevations.
        pub bottom_z: Option<String>,

        /// One cell size.
        pub cell_size: Option<Length>,
        /// Try STEPS + 1 sizes from MIN to MAX [default: 5% to 50% of the samples' extent, in 20 steps].
        pub cell_sizes: Option<(Length, Length, usize)>,
        /// How many grid origins to average over [default: 5].
        pub offsets: Option<usize>,
        /// A cell's size along y, and along z, over its size along x [default: as `anisotropy` and `z_anisotropy`].
        pub cell_anisotropy: Option<[f64; 2]>,
        /// How to choose among the sizes [default: min].
        pub criterion: Option<Criterion>,
        /// Take the size whose mean is nearest this one.
        pub target: Option<f64>,

        /// The cutoffs of the grade-tonnage curve [default: about 20 round ones].
        pub cutoffs: Vec<f64>,
        /// The variogram's lag [default: the lags reach a third of the way across the samples].
        pub lag: Option<Length>,
        /// The variogram's number of lags.
        pub lags: usize = VariogramOptions::default().lags,
        /// Find the polygon mean under other boundaries as part of the run, as [`Method::Both`] does.
        pub sensitivity: bool,
    }
}

impl Settings {
    /// The defaults, for this column of these samples.
    pub fn new(samples: impl Into<Input>, value: &str) -> Self {
        Self { common: Common::of(samples), value: vec![value.into()], ..Self::default() }
    }

    pub(crate) fn shapes_cells(&self) -> bool {
        let sizes = [self.cell_size.is_some(), self.cell_sizes.is_some(), self.cell_anisotropy.is_some()];
        sizes.contains(&true) || self.offsets.is_some() || self.criterion.is_some() || self.target.is_some()
    }

    /// Unless they are given a shape of their own, cells take that of a sample's reach in plan and vertically.
    pub(super) fn cell_options(&self, plane: &Plane) -> Result<CellOptions> {
        let defaults = CellOptions::default();
        let sizes = match (self.cell_size, self.cell_sizes) {
            (Some(size), _) => CellSizes::One(size.on(plane)?),
            (_, Some((min, max, steps))) => CellSizes::Range { min: min.on(plane)?, max: max.on(plane)?, steps },
            _ => CellSizes::Automatic,
        };
        let criterion = match (self.target, self.criterion) {
            (Some(mean), _) => decluster::Criterion::Target(mean),
            (_, Some(Criterion::Max)) => decluster::Criterion::Max,
            (_, Some(Criterion::Average)) => decluster::Criterion::Average,
            (_, Some(Criterion::Min) | None) => decluster::Criterion::Min,
        };
        let (azimuth, [y_ratio, z_ratio]) = self.cell_anisotropy.map(|ratios| (0.0, ratios)).unwrap_or_else(|| {
            let (azimuth, ratio) = self.reach.anisotropy.map_or((0.0, 1.0), |plan| (plan.azimuth, plan.ratio));
            (azimuth, [ratio, ratio * self.z_anisotropy.unwrap_or(1.0)])
        });
        // DECLUS would measure the margin in the file's own unit.
        let (offsets, margin) = (self.offsets.unwrap_or(defaults.offsets), defaults.margin * plane.sample_unit());
        let options = CellOptions { sizes, offsets, y_ratio, z_ratio, azimuth, criterion, margin };
        options.check().map(|()| options)
    }

    pub(super) fn variogram_options(&self, plane: &Plane) -> Result<VariogramOptions> {
        let lag = self.lag.map(|lag| lag.on(plane)).transpose()?;
        let options = VariogramOptions { lag, lags: self.lags, ..VariogramOptions::default() };
        options.check().map(|()| options)
    }

    /// Refuses settings that are out of range, or that would be ignored.
    pub(super) fn needs(&self) -> Result<Needs> {
        positive!(self: cell_size, lag)?;
        needs!(self: z_range, z_anisotropy, solid, top, bottom => z)?;
        needs!(self: solid_layer, solid_crs => solid)?;
        needs!(self: top_layer, top_crs, top_z => top)?;
        needs!(self: bottom_layer, bottom_crs, bottom_z => bottom)?;
        Classification::check(&self.classes)?;
        check_settings(&self.cap, &self.grade_unit, &self.value)?;
        apart!(self: thickness, down_hole => z)?;
        apart!(self: cell_sizes, criterion, target => cell_size)?;
        apart!(self: target => criterion)?;
        let (solid, polygons, limited) = (self.z.is_some(), self.method != Method::Cell, self.reach.is_limited(self));
        let skewed = self.reach.anisotropy.is_some() || self.z_anisotropy.is_some();
        let has_surface = self.top.is_some() || self.bottom.is_some();
        let has_outline = self.boundary.is_some() || self.extent.is_some() || self.hull.is_some();
        let falls = |range: Option<[f64; 2]>| {
            range.is_some_and(|[min, max]| !(min < max && min.is_finite() && max.is_finite()))
        };
        refuse([
            (self.value.is_empty(), say!("name the measured quantity with `value`")),
            (falls(self.trim), say!("in `trim`, MIN must be below MAX")),
            (falls(self.z_range), say!("in `z_range`, MIN must be below MAX")),
            (self.cutoffs.iter().any(|cutoff| !cutoff.is_finite()), say!("`cutoffs` must be numbers")),
            (
                !polygons && limited,
                say!("`radius`, `barriers` and any `distance` but straight are not supported with `method=cell`"),
            ),
            (
                !polygons && skewed && self.cell_anisotropy.is_some(),
                say!(
                    "`cell_anisotropy` takes the place of `anisotropy` and `z_anisotropy` for cells; \
                     give one or the other"
                ),
            ),
            (
                solid && self.reach.distance(self) != Distance::Straight,
                say!("`barriers` and any `distance` but straight are not supported with `z`"),
            ),
            (!polygons && !self.classes.is_empty(), say!("`classes` needs `method=polygon` or both")),
            (
                !has_surface && [&self.surface_x, &self.surface_y, &self.surface_unit].iter().any(|it| it.is_some()),
                say!("`surface_x`, `surface_y` and `surface_unit` need `top` or `bottom`"),
            ),
            (
                self.solid.is_some() && self.buffer.is_some() && !has_outline,
                say!("`buffer` moves a `boundary`, `extent` or `hull`, and not `solid`"),
            ),
            (self.density.is_some() && self.thickness.is_none() && !solid, say!("`density` needs `thickness` or `z`")),
        ])?;
        let factors = self.thickness.iter().chain(&self.density).filter(|text| text.trim().parse::<f64>().is_err());
        let named = [&self.z, &self.by, &self.hole, &self.support].into_iter().flatten();
        let bounded =
            if (polygons || has_surface) && self.solid.is_none() { Bounded::Always } else { Bounded::IfGiven };
        let (needs, codes) = (self.reach.needs(self)?, self.by.iter().chain(&self.hole).cloned().collect());
        Ok(Needs { bounded, codes, traced: needs.traced && !solid, ..needs }
            .with_columns(self.value.iter().chain(named).chain(factors)))
    }
}

impl Task for Settings {
    const PRODUCTS: &[(Product, Form)] = &[
        (Product::Main, Form::Layer),
        (Product::Sweep, Form::Table),
        (Product::Distribution, Form::Table),
        (Product::GradeTonnage, Form::Table),
        (Product::Variogram, Form::Table),
        (Product::Sensitivity, Form::Table),
    ];

    fn further_files(&self) -> Vec<PathBuf> {
        let systems = [&self.solid_crs, &self.top_crs, &self.bottom_crs].into_iter().flatten().map(PathBuf::from);
        let inputs = [&self.solid, &self.top, &self.bottom].into_iter().flatten().filter_map(Input::path);
        inputs.map(PathBuf::from).chain(systems.filter(|path| path.is_file())).collect()
    }

    fn check_product(&self, product: Product) -> Result<()> {
        refuse([
            (product == Product::Sweep && self.method == Method::Polygon, say!("`sweep` needs `method=cell` or both")),
            (
                product == Product::Sensitivity && self.method == Method::Cell,
                say!("`sensitivity` needs `method=polygon` or both"),
            ),
        ])
    }
}
