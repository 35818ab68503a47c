//! Which entry of the database a definition stands for.

use super::agreement::SAME_PLACE;
use super::definition::letters;
use super::object::Object;
use super::{Crs, Wkt};

/// From here up PROJ has matched the name and the definition. Below, the datum may be a guess.
const CERTAIN: i32 = 90;

#[derive(Clone)]
pub(super) enum Identity {
    Unlisted,
    /// The authority and code of an entry that means the same, apart from any datum shift of the definition's own.
    Listed((String, String)),
    /// It is all that a .prj can say of this entry, and taken at its word lies this many metres away.
    Abridged((String, String), f64),
}

impl Crs {
    pub(super) fn identify(&self) -> Identity {
        let Some(plain) = self.without_own_shift().filter(|_| !self.is_local()) else { return Identity::Unlisted };
        // An edited definition often keeps the code of the one that it began as, so that code is only a candidate.
        let claimed = self.plain().id().and_then(Object::of_code);
        let entries = [c"EPSG", c"ESRI"].into_iter().flat_map(|authority| self.plain().lookalikes(authority));
        // An entry whose projection a .prj has no name for is found by its own name alone.
        let namesake = std::iter::once_with(|| Object::parse(&self.plain().name().replace('_', " "))).flatten();
        let unscored = |entry| (entry, 0);
        let mut entries = claimed.map(unscored).into_iter().chain(entries).chain(namesake.map(unscored));
        entries.find_map(|(entry, score)| plain.likeness(entry, score)).unwrap_or(Identity::Unlisted)
    }

    fn likeness(&self, entry: Object, score: i32) -> Option<Identity> {
        let (code, entry) = (entry.id()?, Self::describe(entry)?);
        if entry.same_as(self) {
            return Some(Identity::Listed(code));
        }
        let is_namesake = letters(&entry.plain().name()) == letters(&self.plain().name());
        if score < CERTAIN && !is_namesake {
            return None;
        }
        let in_dialect = |dialect: Wkt| Self::as_written(&entry.plain().wkt(dialect.into())?).ok();
        let is_abridged = || [Wkt::Esri, Wkt::Gdal].into_iter().filter_map(in_dialect).any(|copy| copy.same_as(self));
        match entry.displacement(self, &entry.typical_places()) {
            metres if metres <= SAME_PLACE && score >= CERTAIN => Some(Identity::Listed(code)),
            metres => (metres > SAME_PLACE && is_abridged()).then_some(Identity::Abridged(code, metres)),
        }
    }

    /// The entry that a definition in a file was written from, where it says more than the definition does.
    pub(super) fn as_meant(&self, definition: &str) -> Option<Self> {
        if self.has_own_shift() {
            // Older programs repeat the usual TOWGS84 beside every code. Taken as the file's own, it would send
            // a change between two national datums round by WGS 84, past the direct and better shift.
            self.plain().id()?;
            let entry = Self::of_code(&self.authority()?)?;
            return self.repeats_shift_of(&entry).then_some(entry);
        }
        if !definition.contains('[') {
            return None;
        }
        let Identity::Abridged(code, metres) = self.identity() else { return None };
        let entry = Self::of_code(code)?;
        let caution = format!(
            "{:?} is read as {}, which it does not fully describe; taken word for word it would lie {}",
            self.name(),
            entry.label(),
            how_far(*metres)
        );
        entry.0.caution.set(caution).ok();
        Some(entry)
    }
}

/// Such as "59 m away".
pub(crate) fn how_far(metres: f64) -> String {
    match metres {
        ..1.0 => format!("{metres:.2} m away"),
        ..1e4 => format!("{metres:.0} m away"),
        ..f64::INFINITY => format!("{:.0} km away", metres / 1e3),
        _ => "nowhere".into(),
    }
}
