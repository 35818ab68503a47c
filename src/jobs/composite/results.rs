//! What the composite job gives.

use rustc_hash::FxHashSet;
use serde::Serialize;

use super::Settings;
use super::desurvey::Sample;
use super::drilling::Drilling;
use crate::drillhole::Composite;
use crate::error::Result;
use crate::finding::{Code, Findings};
use crate::jobs::Product;
use crate::jobs::shared::{Content, Job, Results, Row, Summary};
use crate::layer::{Column, Shapes, Table};
use crate::records::Codes;
use crate::records::drillholes::{Assayed, Z_UNIT_COLUMN, hole_column};
use crate::records::grades::metal_cut;

/// The composites. Its main product has a point for each, with its collar's columns, its depths and its grades.
#[derive(Debug)]
#[non_exhaustive]
pub struct Outcome {
    /// One for each grade.
    pub grades: Vec<Grade>,
    /// With `by`, one for each grade and code.
    pub by_code: Vec<Grade>,
    /// None also if the collars carry the code.
    pub(super) codes: Option<Codes>,
    /// The name of the density's column.
    pub(super) density: Option<String>,
    pub(super) settings: Settings,
    pub(super) job: Job,
    pub(crate) samples: Vec<Sample>,
    /// Those of the collars. Empty if they have none.
    pub(crate) elevations: Vec<f64>,
    pub(crate) drilling: Drilling,
    /// The metres in a unit of depth, if that is not the unit of the output's CRS.
    pub(super) depth_unit: Option<f64>,
    pub(super) holes_read: usize,
    pub(super) remarks: Vec<(Code, String)>,
}

/// One grade, over the composites in which it was assayed.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Grade {
    /// Its column.
    pub value: String,
    /// The code, in [`Outcome::by_code`].
    pub by: Option<String>,
    /// How many holes have it.
    pub holes: usize,
    /// How many composites have it.
    pub samples: usize,
    /// The length assayed, in the unit of the depths.
    pub length: f64,
    /// Its least value in a composite.
    pub min: Option<f64>,
    /// Its greatest.
    pub max: Option<f64>,
    /// Its mean, weighted by length.
    pub length_weighted_mean: Option<f64>,
    /// Its mean, weighted by length times density, if a density is given.
    pub mass_weighted_mean: Option<f64>,
    /// How many assays its top-cut lowers.
    pub capped: Option<usize>,
    /// Its mean without the top-cut, weighted as the composites are.
    pub uncapped_mean: Option<f64>,
    /// The share of the metal that the top-cut removes.
    pub metal_cut_share: Option<f64>,
}

impl Grade {
    pub(super) fn of<'a>(
        assayed: &Assayed,
        variable: usize,
        samples: impl Iterator<Item = &'a Sample> + Clone,
        has_densities: bool,
    ) -> Self {
        let samples = samples.filter(|sample| sample.composite.lengths[variable] > 0.0);
        let composites = || samples.clone().map(|sample| &sample.composite);
        let mean = |of: usize, weight: &dyn Fn(&Composite) -> f64| {
            let (total, sum) =
                composites().fold((0.0, 0.0), |sums, it| (sums.0 + weight(it), sums.1 + weight(it) * it.grades[of]));
            (total > 0.0).then(|| sum / total)
        };
        let by_mass = |of: usize| mean(of, &|composite| composite.weight(variable));
        let uncapped_mean = assayed.uncapped.and_then(|(uncapped, _)| by_mass(uncapped));
        let mut collars: Vec<usize> = samples.clone().map(|sample| sample.collar).collect();
        let count = collars.len();
        collars.dedup();
        Self {
            value: assayed.name.clone(),
            by: None,
            holes: collars.len(),
            samples: count,
            length: composites().fold(0.0, |sum, composite| sum + composite.lengths[variable]),
            min: composites().map(|composite| composite.grades[variable]).reduce(f64::min),
            max: composites().map(|composite| composite.grades[variable]).reduce(f64::max),
            length_weighted_mean: mean(variable, &|composite| composite.lengths[variable]),
            mass_weighted_mean: has_densities.then(|| by_mass(variable)).flatten(),
            capped: assayed.uncapped.map(|(_, count)| count),
            uncapped_mean,
            metal_cut_share: uncapped_mean.and_then(|uncapped| Some(metal_cut(by_mass(variable)?, uncapped))),
        }
    }

    /// By value, and then by code.
    pub(super) fn by_code(assayed: &[Assayed], codes: &Codes, samples: &[Sample], has_densities: bool) -> Vec<Self> {
        let mut groups: Vec<Vec<&Sample>> = vec![Vec::new(); codes.count()];
        samples.iter().for_each(|sample| groups[sample.composite.code as usize].push(sample));
        let mut grades = Vec::new();
        for (variable, assayed) in assayed.iter().enumerate() {
            for (code, samples) in (0..).zip(&groups).filter(|(_, samples)| !samples.is_empty()) {
                let grade = Self::of(assayed, variable, samples.iter().copied(), has_densities);
                grades.push(Self { by: Some(codes.name(code).into()), capped: None, ..grade });
            }
        }
        grades
    }
}

impl Outcome {
    pub(crate) fn each(&self, field: impl Fn(&Composite) -> f64) -> impl Iterator<Item = f64> {
        self.samples.iter().map(move |sample| field(&sample.composite))
    }

    /// Whether no heading of the collars would show a reader which samples are from one hole.
    fn needs_hole_numbers(&self, collars: &Table) -> bool {
        let mut rows: Vec<usize> = self.samples.iter().map(|sample| sample.collar).collect();
        rows.dedup();
        let ids = |column| rows.iter().map(|&row| collars.text(column, row)).collect::<FxHashSet<_>>();
        rows.len() < self.samples.len() && hole_column(collars).is_none_or(|column| ids(column).len() < rows.len())
    }

    fn table(&self, collars: &Table, heights: &[f64]) -> Table {
        let mut ours = vec![
            Column::reals("depth_from", self.each(|composite| composite.from)),
            Column::reals("depth_to", self.each(|composite| composite.to)),
            Column::reals("length", self.each(|composite| composite.length)),
            Column::reals("vertical", self.samples.iter().map(|sample| sample.vertical_length)),
        ];
        for (index, Grade { value: name, .. }) in self.grades.iter().enumerate().filter(|_| self.grades.len() > 1) {
            ours.push(Column::reals(format!("length_{name}"), self.each(|composite| composite.lengths[index])));
        }
        let mut described: Vec<Column> = Vec::new();
        described.extend(
            self.codes.as_ref().map(|it| it.to_column(self.samples.iter().map(|sample| sample.composite.code))),
        );
        described.extend(self.density.as_ref().map(|name| Column::reals(name, self.each(|it| it.mass / it.length))));
        // As a column too, so that a collar's own z is renamed and cannot be mistaken for the sample's.
        ours.extend((!heights.is_empty()).then(|| Column::reals("z", heights.iter().copied())));
        ours.extend(self.depth_unit.map(|metres| Column::reals(Z_UNIT_COLUMN, self.each(|_| metres))));
        ours.extend(
            self.needs_hole_numbers(collars)
                .then(|| Column::counts("dhid", self.samples.iter().map(|it| collars.origin.number(it.collar)))),
        );
        let grade =
            |(index, it): (usize, &Grade)| Column::reals(&it.value, self.each(|composite| composite.grades[index]));
        let grades = Table::new(self.grades.iter().enumerate().map(grade).chain(described).collect());
        let ours = grades.joined(&(0..self.samples.len()).collect::<Vec<_>>(), ours).columns;
        collars.joined(&self.samples.iter().map(|sample| sample.collar).collect::<Vec<_>>(), ours)
    }
}

impl Results for Outcome {
    fn summary(&self) -> Summary {
        let mut summary = self.job.summary(self.grades.iter().map(|grade| Row::new().and(grade)));
        summary.fact("holes_read", self.holes_read);
        let rows = self
            .remarks
            .iter()
            .map(|(remark, hole)| Row::new().detail("hole", &**hole).detail("remark", remark.name()));
        summary.table("by_code", self.by_code.iter().map(|grade| Row::new().and(grade)).collect());
        summary.table("holes", rows.collect());
        summary
    }

    fn content(&self, _: Product, _: &mut Findings) -> Result<Content<'_>> {
        let heights: Vec<f64> =
            self.samples.iter().filter_map(|it| Some(self.elevations.get(it.collar)? + it.rise)).collect();
        let (collars, shapes) =
            (&self.job.samples.table, Shapes::from_points(self.samples.iter().map(|sample| sample.at)));
        let table = self.table(collars, &heights);
        Ok(Content::Samples { shapes, heights, style: table.columns[collars.columns.len()].name.clone(), table })
    }
}
