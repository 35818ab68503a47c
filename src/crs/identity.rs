//! Which entry of the database a definition stands for.

use super::agreement::SAME_PLACE;
use super::object::Object;
use super::{Crs, Wkt};

/// From here up PROJ has matched the name and the definition. Below, the datum may be a guess.
const CERTAIN: i32 = 90;

#[derive(Clone)]
pub(super) enum Identity {
    Unlisted,
    /// The authority and code of an entry that means the same, apart from any datum shift of the definition's own.
    Listed((String, String)),
    /// It is all that Esri's dialect can say of this entry, and taken at its word lies this many metres away.
    Abridged((String, String), f64),
}

impl Crs {
    pub(super) fn identify(&self) -> Identity {
        let Some(plain) = self.without_own_shift().filter(|_| !self.is_local()) else { return Identity::Unlisted };
        // An edited definition often keeps the code of the one that it began as.
        let is_true = |code: &(String, String)| Self::of_code(code).is_some_and(|entry| entry.same_as(&plain));
        if let Some(code) = self.plain().id().filter(is_true) {
            return Identity::Listed(code);
        }
        let mut entries = [c"EPSG", c"ESRI"].into_iter().flat_map(|authority| self.plain().lookalikes(authority));
        entries.find_map(|(entry, score)| plain.likeness(entry, score)).unwrap_or(Identity::Unlisted)
    }

    fn likeness(&self, entry: Object, score: i32) -> Option<Identity> {
        let (code, entry) = (entry.id()?, Self::describe(entry)?);
        if entry.same_as(self) {
            return Some(Identity::Listed(code));
        }
        let in_esri = entry.plain().wkt(Wkt::Esri.into());
        let is_abridged = in_esri.is_some() && in_esri == self.plain().wkt(Wkt::Esri.into());
        if score < CERTAIN && !is_abridged {
            return None;
        }
        match entry.displacement(self, &entry.typical_places()) {
            metres if metres <= SAME_PLACE => Some(Identity::Listed(code)),
            metres => {
                let copy = Self::as_written(&in_esri?).ok()?;
                (is_abridged && copy.same_as(self)).then_some(Identity::Abridged(code, metres))
            }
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
        if !definition.contains('[') || self.plain().id().is_some() {
            return None;
        }
        let Identity::Abridged(code, metres) = self.identity() else { return None };
        let entry = Self::of_code(code)?;
        let caution = format!(
            "{:?} is read as {}, of which it is Esri's incomplete description; taken word for word it would lie {}",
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
