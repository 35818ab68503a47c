//! Settings in messages, as they are typed in a call.

/// For one command.
#[derive(Clone, Copy)]
pub(super) struct Keywords {
    /// Its first parameter.
    input: &'static str,
}

impl Keywords {
    pub fn of(command: &str) -> Self {
        let input = match command {
            "composite" => "collars",
            "rainfall" => "gauges",
            "assign" => "targets",
            _ => "samples",
        };
        Self { input }
    }

    pub fn spell(self, name: &str, value: Option<&str>) -> String {
        let keyword = match name {
            "input" => self.input,
            "from" => "from_",
            _ => name,
        };
        match value {
            None => format!("`{keyword}`"),
            Some(number) if number.parse().is_ok_and(f64::is_finite) => format!("`{keyword}={number}`"),
            Some(text) => format!("`{keyword}={:?}`", text.trim_matches('"')),
        }
    }
}
