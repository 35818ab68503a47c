//! Making all of a run's staged output appear, or none of it.
//!
//! 1. Each GeoPackage that is already there is locked, checked and edited, but not committed.
//! 2. Whole files are moved into place, which can be undone.
//! 3. The edits are committed, which cannot. All that is likely to fail has been done by then.

use std::io;
use std::path::{Path, PathBuf};

use super::format::Format;
use super::geopackage::{self, Package, StagedLayer};
use super::inputs::same_file;
use super::rules::Rules;
use super::staging::{Staging, failure};
use crate::error::Result;
use crate::interrupt::checkpoint;
use crate::wording::some_of;

/// One output, written in full but not yet in place.
pub(super) struct Pending {
    /// As the user typed it.
    pub path: PathBuf,
    pub format: Option<Format>,
    pub staging: Staging,
    pub package_layer: Option<StagedLayer>,
    /// Files that would be taken as part of the new one.
    pub obsolete: Vec<PathBuf>,
}

impl Pending {
    pub fn goes_to(&self, target: &Path) -> bool {
        self.staging.target() == target || same_file(self.staging.target(), target)
    }
}

/// The outputs bound for one file. Only the layers of a GeoPackage share one.
struct Destination {
    outputs: Vec<Pending>,
    step: Step,
}

enum Step {
    /// The first output's files are moved into place.
    Move,
    /// As `Move`, over a GeoPackage that stays locked until then.
    Swap {
        _lock: Package,
    },
    /// The GeoPackage holds the layers in an open transaction.
    Edit(Package),
    Committed,
}

pub(super) fn commit(pending: Vec<Pending>, rules: &Rules, before_publishing: fn()) -> Result<()> {
    let mut destinations = by_destination(pending);
    let Err(error) = publish(&mut destinations, rules, before_publishing) else { return Ok(()) };
    let changed: Vec<String> = destinations.into_iter().rev().filter_map(Destination::undo).collect();
    if changed.is_empty() {
        return Err(error);
    }
    Err(error.advice(format!("the run had already changed {}, which cannot be undone", some_of(changed))))
}

/// In order of path, so that two runs never each hold a lock that the other waits for.
fn by_destination(pending: Vec<Pending>) -> Vec<Destination> {
    let mut destinations: Vec<Destination> = Vec::new();
    for output in pending {
        match destinations.iter_mut().find(|destination| destination.outputs[0].goes_to(output.staging.target())) {
            Some(destination) => destination.outputs.push(output),
            None => destinations.push(Destination { outputs: vec![output], step: Step::Move }),
        }
    }
    destinations.sort_by(|a, b| a.outputs[0].staging.target().cmp(b.outputs[0].staging.target()));
    destinations
}

fn publish(destinations: &mut [Destination], rules: &Rules, before: fn()) -> Result<()> {
    destinations.iter_mut().try_for_each(|destination| destination.prepare(rules))?;
    checkpoint();
    before();
    destinations.iter_mut().try_for_each(|destination| destination.move_files(rules))?;
    destinations.iter_mut().try_for_each(Destination::commit_edit)
}

impl Destination {
    fn path(&self) -> &Path {
        &self.outputs[0].path
    }

    fn is_package(&self) -> bool {
        self.outputs[0].package_layer.is_some() && geopackage::is_database(self.path())
    }

    fn prepare(&mut self, rules: &Rules) -> Result<()> {
        let (path, failed) = (self.path(), |cause| failure(self.path(), cause));
        let layers =
            self.outputs.iter().filter_map(|output| Some((output.package_layer.as_ref()?, output.staging.path())));
        let layers: Vec<(&StagedLayer, PathBuf)> = layers.collect();
        if !self.is_package() {
            return gather(&layers).map_err(failed);
        }
        let package = Package::lock(path, &layers).map_err(failed)?;
        // Another program may have added a layer at any time before the lock.
        layers.iter().try_for_each(|(layer, _)| rules.check_layer(&package, path, &layer.name))?;
        self.step = if matches!(&layers[..], [(layer, _)] if package.is_superseded(path, &layer.name)) {
            Step::Swap { _lock: package }
        } else {
            package.copy_in(&layers).map_err(failed)?;
            Step::Edit(package)
        };
        Ok(())
    }

    fn move_files(&mut self, rules: &Rules) -> Result<()> {
        let obsolete = match self.step {
            Step::Edit(_) | Step::Committed => return Ok(()),
            Step::Swap { .. } => Vec::new(),
            Step::Move if self.is_package() => return Err(failure(self.path(), io::ErrorKind::AlreadyExists.into())),
            Step::Move => {
                rules.check_files(self.path(), self.outputs[0].format)?;
                self.outputs[0].obsolete.clone()
            }
        };
        self.outputs[0].staging.publish(&obsolete).map_err(|cause| failure(self.path(), cause))
    }

    fn commit_edit(&mut self) -> Result<()> {
        if let Step::Edit(package) = &self.step {
            package.commit().map_err(|cause| failure(self.path(), cause))?;
            self.step = Step::Committed;
        }
        Ok(())
    }

    /// Returns what stays changed, for a message. An open transaction is rolled back as it is dropped.
    fn undo(mut self) -> Option<String> {
        let name = self.path().display().to_string();
        match self.step {
            Step::Committed => Some(name),
            _ => self.outputs[0]
                .staging
                .undo()
                .map(|old| format!("{name} (any earlier version is in {})", old.display())),
        }
    }
}

/// Copies the further layers of a new GeoPackage into the file of the first.
fn gather(layers: &[(&StagedLayer, PathBuf)]) -> io::Result<()> {
    let [(_, first), others @ ..] = layers else { return Ok(()) };
    if others.is_empty() {
        return Ok(());
    }
    let package = Package::lock(first, others)?;
    package.copy_in(others)?;
    package.commit()
}
