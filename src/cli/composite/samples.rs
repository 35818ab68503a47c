//! Composites with their places, and the layer that holds them.

use geo_types::Coord;

use super::collars::Collars;
use crate::cli::shared::{Job, Row};
use crate::drillhole::Composite;
use crate::layer::{Column, Shapes, Table};
use crate::report::{Map, Theme};

pub(super) struct Sample {
    /// The collar's row.
    pub collar: usize,
    pub composite: Composite,
    /// In the collars' own coordinates.
    pub at: Coord,
    /// Above the collar, in the unit of the depths.
    pub rise: f64,
    /// The assayed length, measured vertically: the thickness of a level seam.
    pub vertical_length: f64,
}

pub(super) struct Samples<'a> {
    pub all: Vec<Sample>,
    /// The names of the grades.
    pub values: &'a [&'a str],
}

impl Samples<'_> {
    fn each(&self, field: impl Fn(&Composite) -> f64) -> impl Iterator<Item = f64> {
        self.all.iter().map(move |sample| field(&sample.composite))
    }

    pub fn shapes(&self) -> Shapes {
        Shapes::from_points(self.all.iter().map(|sample| sample.at))
    }

    /// Empty if the collars have no elevations.
    pub fn heights(&self, collars: &Collars) -> Vec<f64> {
        self.all.iter().filter_map(|sample| Some(collars.elevations.get(sample.collar)? + sample.rise)).collect()
    }

    pub fn table(&self, collars: &Table, heights: &[f64]) -> Table {
        let mut ours = vec![
            Column::reals("depth_from", self.each(|composite| composite.from)),
            Column::reals("depth_to", self.each(|composite| composite.to)),
            Column::reals("length", self.each(|composite| composite.length)),
            Column::reals("vertical", self.all.iter().map(|sample| sample.vertical_length)),
        ];
        for (index, name) in self.values.iter().enumerate().filter(|_| self.values.len() > 1) {
            ours.push(Column::reals(format!("length_{name}"), self.each(|composite| composite.lengths[index])));
        }
        // As a column too, so that a collar's own z is renamed and cannot be mistaken for the sample's.
        ours.extend((!heights.is_empty()).then(|| Column::reals("z", heights.iter().copied())));
        let grade =
            |(index, name): (usize, &&str)| Column::reals(*name, self.each(|composite| composite.grades[index]));
        let grades = Table::new(self.values.iter().enumerate().map(grade).collect());
        let ours = grades.joined(&(0..self.all.len()).collect::<Vec<_>>(), ours).columns;
        collars.joined(&self.all.iter().map(|sample| sample.collar).collect::<Vec<_>>(), ours)
    }

    /// One entry of the summary per grade.
    pub fn results(&self) -> impl Iterator<Item = Row> {
        self.values.iter().enumerate().map(|(index, &name)| {
            let assayed: Vec<&Sample> =
                self.all.iter().filter(|sample| sample.composite.lengths[index] > 0.0).collect();
            let parts = || assayed.iter().map(|each| (each.composite.lengths[index], each.composite.grades[index]));
            let length = parts().fold(0.0, |sum, (length, _)| sum + length);
            Row::new()
                .with("value", name)
                .with("holes", assayed.chunk_by(|a, b| a.collar == b.collar).count())
                .with("samples", assayed.len())
                .with("length", length)
                .with("min", parts().map(|part| part.1).reduce(f64::min))
                .with("max", parts().map(|part| part.1).reduce(f64::max))
                .with("length_weighted_mean", parts().map(|(length, grade)| length * grade).sum::<f64>() / length)
        })
    }

    pub fn map(&self, job: &Job) -> Map {
        let mut places: Vec<Coord> = self.all.iter().map(|sample| sample.at).collect();
        job.study.plane.import(&mut places);
        let theme = |(index, name): (usize, &&str)| Theme::value(*name, self.each(|composite| composite.grades[index]));
        Map {
            title: "Composites".into(),
            features: Shapes::from_points(places),
            ids: self.all.iter().map(|sample| job.samples.id(sample.collar)).collect(),
            themes: self.values.iter().enumerate().map(theme).collect(),
            samples: Shapes::default(),
            ..job.base_map()
        }
    }
}
