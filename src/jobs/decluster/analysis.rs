//! Every method that is asked for, on every value, in every zone.

use std::borrow::Cow;
use std::ops::Range;
use std::sync::Arc;

use super::variables::{Columns, Measured};
use super::{Method, Settings};
use crate::decluster::{
    Alternative, CellOptions, Estimate, Model, Progress, Space, Variogram, VariogramOptions, rows_within, sensitivity,
    variogram,
};
use crate::error::Result;
use crate::finding::{Case, Code, Findings, say};
use crate::jobs::shared::{Area, Classification, Job, Run};

impl Method {
    pub(crate) const EACH: [Self; 2] = [Self::Polygon, Self::Cell];
}

/// One value in one zone, for one code if there are any. A method has no estimate if it was not run, or if no sample
/// has weight.
#[derive(Clone, Debug)]
pub(crate) struct Assessment {
    pub measured: Arc<Measured>,
    /// The index of `measured` among the values.
    value: usize,
    /// 0 if there are no codes.
    pub code: usize,
    pub code_name: Option<String>,
    pub zone: usize,
    pub zone_name: Option<String>,
    /// The zone's. None for cell declustering without a domain.
    pub area: Option<f64>,
    pub polygon: Option<Arc<Estimate>>,
    pub cell: Option<Arc<Estimate>>,
    pub sensitivity: Vec<Alternative>,
    /// In the order of [`Method::EACH`].
    variograms: [Option<Variogram>; 2],
}

impl Assessment {
    pub fn estimate(&self, method: Method) -> Option<&Estimate> {
        if method == Method::Polygon { self.polygon.as_deref() } else { self.cell.as_deref() }
    }

    /// Whether the two differ in code alone.
    fn is_beside(&self, other: &Self) -> bool {
        (self.zone, self.value) == (other.zone, other.value)
    }

    pub fn variogram(&self, method: Method) -> Option<&Variogram> {
        self.variograms[method as usize].as_ref()
    }

    pub fn zone_name(&self) -> Option<&str> {
        self.zone_name.as_deref()
    }

    /// Says that a finding is about this, as `au in zone "north"`.
    pub fn label(&self, case: Case) -> Case {
        let case = self.measured.label(case.zone(self.zone_name()));
        let subject = self.code_name.as_ref().map(|code| format!("{}, code {code:?}", case.subject));
        subject.into_iter().fold(case, Case::about)
    }
}

/// The parts of an analysis.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Parts {
    pub polygons: bool,
    pub cells: bool,
    pub sensitivity: bool,
    pub variograms: bool,
}

/// What has been worked out.
#[derive(Clone, Debug)]
pub(crate) struct Work {
    pub cell_options: CellOptions,
    pub(super) classification: Classification,
    lags: VariogramOptions,
    done: Parts,
    /// By zone, then by value, then by code.
    pub assessments: Vec<Assessment>,
}

impl Work {
    pub(super) fn new(settings: &Settings, job: &Job, columns: &Columns) -> Result<Self> {
        let mut kinds: Vec<(usize, usize)> = Vec::new();
        for (value, Measured { variable, .. }) in columns.values.iter().map(Arc::as_ref).enumerate() {
            let mut is_met = vec![false; variable.code_count()];
            variable.rows().for_each(|row| is_met[variable.code_at(row)] = true);
            // The blank code, which is the first, goes last.
            kinds.extend((1..is_met.len()).chain([0]).filter(|&code| is_met[code]).map(|code| (value, code)));
        }
        let blank = |area: Area, &(value, code): &(usize, usize)| Assessment {
            measured: columns.values[value].clone(),
            value,
            code,
            code_name: columns.codes.as_ref().map(|codes| codes.name(code as u32).into()),
            zone: area.index,
            zone_name: area.name.map(String::from),
            area: area.domain.map(|domain| domain.area()),
            polygon: None,
            cell: None,
            sensitivity: Vec::new(),
            variograms: [None, None],
        };
        Ok(Self {
            cell_options: settings.cell_options(&job.study.plane)?,
            classification: Classification::new(&settings.classes, job)?,
            lags: settings.variogram_options(&job.study.plane)?,
            done: Parts::default(),
            assessments: job.areas().flat_map(|area| kinds.iter().map(move |kind| blank(area, kind))).collect(),
        })
    }
}

pub(crate) struct Analysis<'a> {
    pub settings: &'a Settings,
    pub job: &'a Job,
    pub(super) columns: &'a Columns,
    /// Those asked for. A report may show the other too.
    pub methods: &'static [Method],
    pub work: Cow<'a, Work>,
}

impl<'a> Analysis<'a> {
    pub(super) fn new(settings: &'a Settings, job: &'a Job, columns: &'a Columns, work: &'a Work) -> Self {
        let methods: &[Method] = match settings.method {
            Method::Polygon => &[Method::Polygon],
            Method::Cell => &[Method::Cell],
            Method::Both => &Method::EACH,
        };
        Self { settings, job, columns, methods, work: Cow::Borrowed(work) }
    }

    /// Works out those of the parts that are not done yet. Polygons are passed over if they have no bounds.
    pub(super) fn add(&mut self, parts: Parts, run: &mut Run) -> Result<()> {
        let (done, space) = (self.work.done, self.space(&mut run.findings)?);
        let has_bounds = !self.job.study.zones.is_empty() && (space.is_some() || !self.is_solid());
        let relocate = |error| self.job.study.plane.relocate(error);
        if parts.polygons && !done.polygons && has_bounds {
            let progress = self.stage("Tessellating", 25..if parts.sensitivity { 35 } else { 50 }, run)?;
            self.weigh_by_polygons(&self.model(space.clone())?, &progress, &mut run.findings).map_err(relocate)?;
        }
        if parts.sensitivity && !done.sensitivity && has_bounds {
            let progress = self.stage("Trying other boundaries", 35..50, run)?;
            self.vary_boundaries(&self.model(space.clone())?, &progress, &mut run.findings).map_err(relocate)?;
        }
        if parts.cells && !done.cells {
            run.stage("Trying cell sizes", 50)?;
            self.weigh_by_cells(space.as_ref(), run)?;
            let caveat = say!("Cell weights take no account of `radius`, `distance` or `barriers`.");
            run.findings
                .extend(self.settings.reach.is_limited(self.settings).then(|| Code::CellsIgnoreReach.case(caveat)));
        }
        if parts.variograms {
            self.add_variograms(&mut run.findings)?;
        }
        run.go_on()
    }

    /// Announces a stage, whose shares are those of one value.
    fn stage<'r>(
        &self,
        name: &'r str,
        percents: Range<u8>,
        run: &Run<'r>,
    ) -> Result<impl Fn(f64) -> Result<()> + Sync + use<'r>> {
        let (progress, values) = (run.long_stage(name, percents.start, percents.end), self.columns.values.len() as f64);
        run.stage(name, percents.start).map(|()| move |share| progress(share / values))
    }

    /// None in plan, and for cells alone if nothing bounds their heights.
    fn space(&self, findings: &mut Findings) -> Result<Option<Space>> {
        let (body, is_first) = (&self.columns.body, !self.work.done.polygons && !self.work.done.cells);
        let heights = match self.columns.given_heights(self.settings) {
            [Some(bottom), Some(top)] => bottom..top,
            ends if self.is_solid() && (self.methods.contains(&Method::Polygon) || !body.is_everywhere()) => {
                let (heights, caution) = self.columns.own_heights(ends)?;
                findings.extend(is_first.then_some(caution));
                heights
            }
            _ => return Ok(None),
        };
        if is_first && body.solid.is_none() && body.top.is_none() {
            findings.extend(self.columns.ground.air_in(&heights));
        }
        Ok(Some(Space { heights, body: body.clone(), z_ratio: self.settings.z_anisotropy.unwrap_or(1.0) }))
    }

    /// What bounds a 3D job, if anything does.
    pub fn bounds(&self) -> Option<Space> {
        self.space(&mut Findings::default()).ok()?
    }

    pub fn is_solid(&self) -> bool {
        self.settings.z.is_some()
    }

    /// Each assessment with each method that was asked for.
    pub(super) fn pairs(&self) -> impl Iterator<Item = (&Assessment, Method)> {
        self.work.assessments.iter().flat_map(|each| self.methods.iter().map(move |&method| (each, method)))
    }

    /// Those of the pairs that gave a result.
    pub fn estimates(&self) -> impl Iterator<Item = (&Assessment, Method, &Estimate)> {
        self.pairs().filter_map(|(each, method)| Some((each, method, each.estimate(method)?)))
    }

    /// One value's assessments, by zone and then by code.
    pub fn of_value(&self, value: usize) -> impl Iterator<Item = &Assessment> + Clone {
        self.work.assessments.iter().filter(move |each| each.value == value)
    }

    /// As [`Analysis::of_value`], in a group for each zone.
    pub fn zones_of(&self, value: usize) -> impl Iterator<Item = &[Assessment]> {
        self.work.assessments.chunk_by(Assessment::is_beside).filter(move |codes| codes[0].value == value)
    }

    fn zones_of_mut(&mut self, value: usize) -> impl Iterator<Item = &mut [Assessment]> {
        self.work.to_mut().assessments.chunk_by_mut(Assessment::is_beside).filter(move |codes| codes[0].value == value)
    }

    /// The cutoffs of an assessment's grade-tonnage curves.
    pub fn cutoffs(&self, assessment: &Assessment) -> Vec<f64> {
        let mut cutoffs = self.settings.cutoffs.clone();
        cutoffs.sort_by(f64::total_cmp);
        match self.methods.iter().find_map(|&method| assessment.estimate(method)) {
            Some(estimate) if cutoffs.is_empty() => estimate.naive.round_cutoffs(),
            _ => cutoffs,
        }
    }

    fn model(&self, space: Option<Space>) -> Result<Model> {
        let distances = self.work.classification.distances.clone();
        Ok(Model { options: self.settings.reach.options(self.job)?, space, distances })
    }

    fn weigh_by_polygons(&mut self, model: &Model, progress: Progress<'_>, findings: &mut Findings) -> Result<()> {
        let (job, domains) = (self.job, self.job.study.domains());
        for (value, Measured { variable, .. }) in self.columns.values.iter().map(Arc::as_ref).enumerate() {
            for (codes, division) in self.zones_of_mut(value).zip(model.divide(variable, &domains, progress)?) {
                findings.extend(job.about_checks(&division.checks, codes[0].zone));
                let mut parts = division.by_code(variable);
                for each in codes {
                    each.polygon =
                        Estimate::by_polygons(variable, std::mem::take(&mut parts[each.code]))?.map(Arc::new);
                }
            }
        }
        self.work.to_mut().done.polygons = true;
        Ok(())
    }

    fn vary_boundaries(&mut self, model: &Model, progress: Progress<'_>, findings: &mut Findings) -> Result<()> {
        // A solid has nothing beyond its own outline.
        let widens = self.settings.solid.is_none() || self.settings.has_domain();
        let (job, domains) = (self.job, self.job.study.domains());
        for (value, measured) in self.columns.values.iter().enumerate() {
            let by_code = |codes: &'_ [Assessment]| {
                let mut estimates = vec![None; measured.variable.code_count()];
                codes.iter().for_each(|each| estimates[each.code] = each.polygon.clone());
                (domains[codes[0].zone], estimates)
            };
            let zones: Vec<_> = self.zones_of(value).map(by_code).collect();
            let found = sensitivity(&measured.variable, &zones, model, widens, progress)?;
            for (codes, mut found) in self.zones_of_mut(value).zip(found) {
                for each in codes {
                    each.sensitivity = std::mem::take(&mut found[each.code]);
                    // The first is the given boundary, which has been spoken of.
                    findings
                        .extend(each.sensitivity.iter().skip(1).filter_map(|it| job.about_retry(it.retry, each.zone)));
                }
            }
        }
        self.work.to_mut().done.sensitivity = true;
        Ok(())
    }

    fn weigh_by_cells(&mut self, space: Option<&Space>, run: &Run) -> Result<()> {
        let (is_solid, work) = (self.is_solid(), self.work.to_mut());
        for codes in work.assessments.chunk_by_mut(Assessment::is_beside) {
            run.go_on()?;
            let variable = &codes[0].measured.variable;
            let domain = self.job.study.zones.get(codes[0].zone).map(|zone| &zone.domain);
            let size = match domain.zip(space) {
                Some((domain, space)) => Some(space.volume_over(domain)?),
                None => codes[0].area.filter(|_| !is_solid),
            };
            let mut estimates =
                Estimate::by_cells(variable, rows_within(variable, domain, space), &work.cell_options, size)?;
            codes.iter_mut().for_each(|each| each.cell = estimates[each.code].take().map(Arc::new));
        }
        work.done.cells = true;
        Ok(())
    }

    fn add_variograms(&mut self, findings: &mut Findings) -> Result<()> {
        let work = self.work.to_mut();
        for each in &mut work.assessments {
            for method in Method::EACH {
                let measure = |estimate: &Estimate| variogram(&estimate.samples, &estimate.weights, &work.lags);
                each.variograms[method as usize] = each.estimate(method).map(measure).transpose()?;
            }
            if let Some(one_in @ 2..) = each.variograms.iter().flatten().map(|variogram| variogram.thinning).max() {
                let text = say!(
                    "the variogram measures one pair in {one_in}; a shorter `lag` or fewer `lags` leaves out fewer"
                );
                findings.add(each.label(Code::ThinnedPairs.case(text)));
            }
        }
        Ok(())
    }
}
