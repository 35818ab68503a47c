//! What the composite job gives.

use serde::Serialize;

use super::Settings;
use super::desurvey::{Remarks, Sample};
use crate::drillhole::Composite;
use crate::error::Result;
use crate::finding::Findings;
use crate::jobs::Product;
use crate::jobs::shared::{Content, Job, Results, Row, Summary};
use crate::layer::{Column, Shapes, Table};

/// The composites. Its main product has a point for each, with its collar's columns, its depths and its grades.
#[derive(Debug)]
#[non_exhaustive]
pub struct Outcome {
    /// One for each grade.
    pub grades: Vec<Grade>,
    pub(super) settings: Settings,
    pub(super) job: Job,
    pub(crate) samples: Vec<Sample>,
    /// Those of the collars. Empty if they have none.
    pub(super) elevations: Vec<f64>,
    pub(super) holes_read: usize,
    pub(super) remarks: Remarks,
}

/// One grade, over the composites in which it was assayed.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Grade {
    /// Its column.
    pub value: String,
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
}

impl Grade {
    pub(super) fn of(name: &str, index: usize, samples: &[Sample]) -> Self {
        let assayed: Vec<&Sample> = samples.iter().filter(|sample| sample.composite.lengths[index] > 0.0).collect();
        let parts = || assayed.iter().map(|each| (each.composite.lengths[index], each.composite.grades[index]));
        let length = parts().fold(0.0, |sum, (length, _)| sum + length);
        Self {
            value: name.into(),
            holes: assayed.chunk_by(|a, b| a.collar == b.collar).count(),
            samples: assayed.len(),
            length,
            min: parts().map(|part| part.1).reduce(f64::min),
            max: parts().map(|part| part.1).reduce(f64::max),
            length_weighted_mean: (length > 0.0)
                .then(|| parts().map(|(length, grade)| length * grade).sum::<f64>() / length),
        }
    }
}

impl Outcome {
    pub(crate) fn each(&self, field: impl Fn(&Composite) -> f64) -> impl Iterator<Item = f64> {
        self.samples.iter().map(move |sample| field(&sample.composite))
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
        // As a column too, so that a collar's own z is renamed and cannot be mistaken for the sample's.
        ours.extend((!heights.is_empty()).then(|| Column::reals("z", heights.iter().copied())));
        let grade =
            |(index, it): (usize, &Grade)| Column::reals(&it.value, self.each(|composite| composite.grades[index]));
        let grades = Table::new(self.grades.iter().enumerate().map(grade).collect());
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
            .map(|(remark, hole)| Row::new().detail("hole", &**hole).detail("remark", remark.names().0.name()));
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
