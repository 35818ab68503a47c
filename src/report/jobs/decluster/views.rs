//! The trial on a plan, and the section of a 3D job.

use rustc_hash::FxHashMap;

use crate::decluster::Estimate;
use crate::decluster::body::Facets;
use crate::jobs::decluster::Method;
use crate::jobs::decluster::analysis::{Analysis, Assessment};
use crate::report::figures::Terms;
use crate::report::jobs::trial;
use crate::report::{Guard, Measured, Offer, Section, Theme, Trial};
use crate::space::{corners, raised};

/// The rows that stand for their sites in plan.
fn leaders(assessment: &Assessment) -> Vec<usize> {
    let variable = &assessment.measured.variable;
    variable.rows().filter(|&row| variable.site_of(row) == row).collect()
}

impl Analysis<'_> {
    /// What all the results' trials share.
    pub(super) fn trial_ground(&self, terms: &Terms) -> Offer {
        if self.is_solid() {
            return Err("the weights are shares of a volume in 3D".into());
        }
        if !self.methods.contains(&Method::Polygon) {
            return Err("the weights are by cells, and not by polygons".into());
        }
        let firsts = self.work.assessments.iter().filter(|each| each.zone == 0);
        trial::ground(self.job, &self.settings.reach, firsts.map(|it| leaders(it).len()).max().unwrap_or(0), terms)
    }

    /// A hole moves as one. It competes for ground whatever its codes, and weighs by its samples of this code.
    pub(super) fn trial(&self, ground: &Trial, (each, estimate): (&Assessment, &Estimate), terms: &Terms) -> Trial {
        let (variable, leaders) = (&each.measured.variable, leaders(each));
        let sums = |&leader: &usize| {
            let members: Vec<_> =
                variable.sites.as_ref().map_or(vec![(leader, 1.0)], |it| it.members(leader).collect());
            let counted = members.into_iter().filter(|&(row, _)| variable.code_at(row) == each.code);
            let supports = counted.map(|(row, portion)| (portion * variable.support_at(row), variable.values[row]));
            let (support, sum) = supports.fold((0.0, 0.0), |sums, it| (sums.0 + it.0, sums.1 + it.0 * it.1));
            (support, if support > 0.0 { sum / support } else { 0.0 })
        };
        let (mut supports, values): (Vec<f64>, Vec<f64>) = leaders.iter().map(sums).unzip();
        if variable.codes.is_none() && supports.iter().all(|it| (it / supports[0] - 1.0).abs() < 1e-12) {
            supports.clear();
        }
        let mut weights = FxHashMap::default();
        for (&row, weight) in estimate.rows.iter().zip(&estimate.weights) {
            *weights.entry(variable.site_of(row)).or_insert(0.0) += weight;
        }
        let weights = leaders.iter().enumerate().filter_map(|(index, row)| Some((index, *weights.get(row)?))).collect();
        let (name, zone) = (each.measured.name.clone(), [each.zone]);
        Trial {
            ids: leaders.iter().map(|&row| self.job.samples.id(row)).collect(),
            points: leaders.iter().map(|&row| variable.points[row]).collect(),
            supports,
            measured: Some(Measured {
                unit: terms.unit_of(&name),
                name,
                values,
                means: vec![estimate.weighted.mean()],
            }),
            weights: vec![weights],
            zones: ground.zones.take(&zone),
            guard: ground.guard.as_ref().map(|it| Guard {
                label: it.label.clone(),
                zones: it.zones.take(&zone),
                ..*it
            }),
            caveats: ground.caveats.clone(),
            ..*ground
        }
    }

    pub(super) fn section(&self, each: &Assessment, estimate: &Estimate, terms: &Terms) -> Option<Section> {
        let (variable, name) = (&each.measured.variable, &each.measured.name);
        let heights = variable.heights.as_ref()?;
        let places: Vec<_> = estimate.rows.iter().map(|&row| raised(variable.points[row], heights[row])).collect();
        let values = Theme::value(name, estimate.rows.iter().map(|&row| variable.values[row])).of(terms.unit_of(name));
        let mut section = Section {
            themes: vec![Theme::weight("weight", estimate.weights.iter().copied()), values],
            ..Section::through(&places)
        };
        let Some(space) = self.bounds() else { return Some(section) };
        let (along, (low, high)) = (usize::from(section.runs_north), corners(places.into_iter()));
        let middle = low[1 - along].midpoint(high[1 - along]);
        let cut = |facets: &Facets| {
            facets.section(1 - along, middle).into_iter().map(|ends| ends.map(|at| (at[along], at[2])).into()).collect()
        };
        let parts = [
            ("Wireframe", &space.body.solid),
            ("Top surface", &space.body.top),
            ("Bottom surface", &space.body.bottom),
        ];
        section.lines.extend(parts.into_iter().filter_map(|(name, facets)| Some((name, cut(facets.as_ref()?)))));
        if section.lines.is_empty() {
            let level = |height: f64| vec![(low[along], height), (high[along], height)];
            section.lines.push(("Top and bottom", vec![level(space.heights.start), level(space.heights.end)]));
        } else {
            section.note = "The lines are cut halfway across the samples, so some may seem to lie outside.".into();
        }
        Some(section)
    }
}
