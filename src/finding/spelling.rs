//! Messages that name a setting, and leave its spelling to whoever shows them.
//!
//! In a [`say!`] template a setting stands between backticks, perhaps with a value: `` `crs=local` ``. In the message
//! it stands between two of Unicode's noncharacters, so that a user's own backticks and dashes stay as they are.

const OPEN: char = '\u{FDD0}';
const CLOSE: char = '\u{FDD1}';

/// Spells a setting, given its name and perhaps a value.
pub(crate) type Spelling<'a> = &'a dyn Fn(&str, Option<&str>) -> String;

/// As `format!`, for a message that names settings.
macro_rules! say {
    ($template:literal $($arguments:tt)*) => {
        $crate::finding::marked($template, &format!($template $($arguments)*))
    };
}
pub(crate) use say;

/// A setting whose name is not known until the run, for use in a message.
pub(crate) fn setting(name: &str) -> String {
    format!("{OPEN}{name}{CLOSE}")
}

/// Marks in `text` the settings that its template names.
pub(crate) fn marked(template: &str, mut text: &str) -> String {
    let mut message = String::new();
    for named in template.split('`').skip(1).step_by(2) {
        let start = named.split_once('=').map_or(format!("`{named}`"), |(name, _)| format!("`{name}="));
        let Some((before, rest)) = text.find(&start).map(|at| text.split_at(at)) else { continue };
        let Some((name, after)) = rest[1..].split_once('`') else { continue };
        message += &(before.to_owned() + &setting(name));
        text = after;
    }
    message + text
}

pub(crate) fn spell(mut text: &str, spelling: Spelling<'_>) -> String {
    let mut message = String::new();
    while let Some((before, (named, after))) =
        text.split_once(OPEN).and_then(|it| Some((it.0, it.1.split_once(CLOSE)?)))
    {
        let (name, value) = named.split_once('=').map_or((named, None), |(name, value)| (name, Some(value)));
        message += &(before.to_owned() + &spelling(name, value));
        text = after;
    }
    message + text
}

/// The name of the first setting in a message.
pub(crate) fn first_setting(text: &str) -> Option<&str> {
    text.split_once(OPEN)?.1.split([CLOSE, '=']).next()
}

/// As the fields of a job's settings.
pub(crate) fn in_rust(name: &str, value: Option<&str>) -> String {
    let name = if name == "where" { "conditions" } else { name };
    value.map_or_else(|| format!("`{name}`"), |value| format!("`{name}: {value}`"))
}
