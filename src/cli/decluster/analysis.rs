//! Every method that is asked for, on every value, in every zone.

use std::ops::Range;

use super::Args;
use super::args::Methods;
use super::variables::{Columns, Measured};
use crate::cli::Console;
use crate::cli::shared::Job;
use crate::decluster::{
    Alternative, CellOptions, Estimate, Model, Variogram, VariogramOptions, VolumeOptions, rows_within, sensitivity,
    variogram,
};
use crate::error::{Error, Result};
use crate::study::Zone;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Method {
    Polygon,
    Cell,
}

impl Method {
    pub const ALL: [Self; 2] = [Self::Polygon, Self::Cell];

    pub fn name(self) -> &'static str {
        match self {
            Self::Polygon => "polygon",
            Self::Cell => "cell",
        }
    }
}

/// One value in one zone. A method has no estimate if it was not run, or if no sample has weight.
pub(super) struct Outcome<'a> {
    pub measured: &'a Measured,
    /// None for cell declustering without a domain.
    pub zone: Option<&'a Zone>,
    pub polygon: Option<Estimate>,
    pub cell: Option<Estimate>,
    pub sensitivity: Vec<Alternative>,
    /// In the order of [`Method::ALL`].
    variograms: [Option<Variogram>; 2],
}

impl Outcome<'_> {
    pub fn estimate(&self, method: Method) -> Option<&Estimate> {
        if method == Method::Polygon { self.polygon.as_ref() } else { self.cell.as_ref() }
    }

    pub fn variogram(&self, method: Method) -> Option<&Variogram> {
        self.variograms[method as usize].as_ref()
    }

    pub fn zone_name(&self) -> Option<&str> {
        self.zone?.name.as_deref()
    }

    /// Such as `au in zone "north"`.
    pub fn label(&self) -> String {
        let name = &self.measured.name;
        self.zone_name().map_or(name.clone(), |zone| format!("{name} in zone {zone:?}"))
    }
}

pub(super) struct Analysis<'a> {
    pub args: &'a Args,
    pub job: &'a Job,
    pub columns: &'a Columns,
    /// Those asked for. A report may show the other too.
    pub methods: &'static [Method],
    pub cell_options: CellOptions,
    /// By zone, and then by value.
    pub outcomes: Vec<Outcome<'a>>,
}

impl<'a> Analysis<'a> {
    pub fn run(args: &'a Args, job: &'a Job, columns: &'a Columns, console: &mut Console) -> Result<Self> {
        let plane = &job.study.plane;
        let methods: &[Method] = match args.method {
            Methods::Polygon => &[Method::Polygon],
            Methods::Cell => &[Method::Cell],
            Methods::Both => &Method::ALL,
        };
        let cell_options = args.cells.options((args.model.anisotropy, args.vertical.z_anisotropy), plane)?;
        let lags = args.tables.variogram_options(plane)?;
        let mut analysis = Self { args, job, columns, methods, cell_options, outcomes: Vec::new() };
        analysis.list_outcomes();
        let reported = args.report.report.is_some();
        let mut heights = columns.given_heights(args);
        let has_bounds = !job.study.zones.is_empty() && (heights.is_some() || !analysis.is_solid());
        if methods.contains(&Method::Polygon) || (reported && has_bounds) {
            console.stage("Tessellating", 25);
            let model = analysis.model(heights, console)?;
            analysis.weigh_by_polygons(&model).map_err(|error| plane.relocate(error))?;
            heights = model.heights().cloned();
        }
        if methods.contains(&Method::Cell) || reported {
            console.stage("Trying cell sizes", 50);
            analysis.weigh_by_cells(heights.as_ref())?;
        }
        if analysis.estimates().next().is_none() {
            return Err(Error::input("no sample has any weight")
                .advice("check that samples lie in the domain and any --z-range, and that they have thickness"));
        }
        if args.tables.variogram.is_some() || reported {
            console.stage("Measuring pairs", 60);
            analysis.add_variograms(&lags)?;
        }
        Ok(analysis)
    }

    pub fn is_solid(&self) -> bool {
        self.args.vertical.z.is_some()
    }

    /// Each outcome with each method that was asked for and gave a result.
    pub fn estimates(&self) -> impl Iterator<Item = (&Outcome<'a>, Method, &Estimate)> {
        let pairs = self.outcomes.iter().flat_map(|outcome| self.methods.iter().map(move |&method| (outcome, method)));
        pairs.filter_map(|(outcome, method)| Some((outcome, method, outcome.estimate(method)?)))
    }

    /// One value's outcomes, by zone.
    pub fn of_value(&self, value: usize) -> impl Iterator<Item = &Outcome<'a>> + Clone {
        self.outcomes.iter().skip(value).step_by(self.columns.values.len())
    }

    /// The cutoffs of an outcome's grade-tonnage curves.
    pub fn cutoffs(&self, outcome: &Outcome<'_>) -> Vec<f64> {
        let mut cutoffs = self.args.tables.cutoffs.clone();
        cutoffs.sort_by(f64::total_cmp);
        match self.methods.iter().find_map(|&method| outcome.estimate(method)) {
            Some(estimate) if cutoffs.is_empty() => estimate.naive.round_cutoffs(),
            _ => cutoffs,
        }
    }

    fn list_outcomes(&mut self) {
        let zones = &self.job.study.zones;
        for zone in (0..zones.len().max(1)).map(|index| zones.get(index)) {
            self.outcomes.extend(self.columns.values.iter().map(|measured| Outcome {
                measured,
                zone,
                polygon: None,
                cell: None,
                sensitivity: Vec::new(),
                variograms: [None, None],
            }));
        }
    }

    fn model(&self, heights: Option<Range<f64>>, console: &mut Console) -> Result<Model> {
        let flat = self.args.model.options(&self.job.study)?;
        if !self.is_solid() {
            return Ok(Model::Plane(flat));
        }
        let heights = heights.map_or_else(|| self.columns.own_heights(console), Ok)?;
        let z_ratio = self.args.vertical.z_anisotropy.unwrap_or(1.0);
        Ok(Model::Prism {
            heights,
            outside: flat.outside,
            options: VolumeOptions { anisotropy: flat.anisotropy, z_ratio },
        })
    }

    fn weigh_by_polygons(&mut self, model: &Model) -> Result<()> {
        let (args, domains) = (self.args, self.job.study.domains());
        let varies = args.method == Methods::Both || args.tables.sensitivity.is_some() || args.report.report.is_some();
        for (value, Measured { variable, .. }) in self.columns.values.iter().enumerate() {
            let outcomes = self.outcomes.iter_mut().skip(value).step_by(self.columns.values.len());
            let (mut weighed, mut slots) = (Vec::new(), Vec::new());
            for ((outcome, division), &domain) in outcomes.zip(model.divide(variable, &domains)?).zip(&domains) {
                if let Some(estimate) = Estimate::by_polygons(variable, division)? {
                    weighed.push((domain, &*outcome.polygon.insert(estimate)));
                    slots.push(&mut outcome.sensitivity);
                }
            }
            if varies {
                slots.into_iter().zip(sensitivity(variable, &weighed, model)?).for_each(|(slot, found)| *slot = found);
            }
        }
        Ok(())
    }

    fn weigh_by_cells(&mut self, heights: Option<&Range<f64>>) -> Result<()> {
        let depth = if self.is_solid() { heights.map(|heights| heights.end - heights.start) } else { Some(1.0) };
        for outcome in &mut self.outcomes {
            let (variable, domain) = (&outcome.measured.variable, outcome.zone.map(|zone| &zone.domain));
            let space = domain.zip(depth).map(|(domain, depth)| domain.area() * depth);
            outcome.cell =
                Estimate::by_cells(variable, rows_within(variable, domain, heights), &self.cell_options, space)?;
        }
        Ok(())
    }

    fn add_variograms(&mut self, options: &VariogramOptions) -> Result<()> {
        for outcome in &mut self.outcomes {
            for method in Method::ALL {
                let measure = |estimate: &Estimate| variogram(&estimate.samples, &estimate.weights, options);
                outcome.variograms[method as usize] = outcome.estimate(method).map(measure).transpose()?;
            }
        }
        Ok(())
    }
}
