//! Declaring a setting once: its doc comment is also its help, wherever it is offered.

/// A setting that is one of a few named values.
pub(crate) trait Choice: Copy + PartialEq + 'static {
    /// Each value with its help and its names, the usual one first.
    const ALL: &[(Self, &str, &[&str])];

    fn name(self) -> &'static str {
        Self::ALL.iter().find(|choice| choice.0 == self).map_or("", |choice| choice.2[0])
    }

    fn write_name<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(self.name())
    }
}

/// Declares a public enum as a [`Choice`], or names the values of one that an analysis has declared.
macro_rules! choice {
    (impl $name:ty { $(#[doc = $help:literal] $value:ident = $($word:literal)|+,)* }) => {
        impl $crate::declare::Choice for $name {
            const ALL: &[(Self, &str, &[&str])] = &[$((Self::$value, $help, &[$($word),+])),*];
        }
    };
    ($(#[$meta:meta])* pub enum $name:ident {
        $(#[doc = $help:literal] $(#[$default:ident])? $value:ident = $($word:literal)|+,)*
    }) => {
        $(#[$meta])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        #[non_exhaustive]
        pub enum $name {
            $(#[doc = $help] $(#[$default])? $value,)*
        }
        choice!(impl $name { $(#[doc = $help] $value = $($word)|+,)* });
    };
}
pub(crate) use choice;

/// Each field's name, and the lines of its help. Settings are named as in a `say!` template.
pub(crate) type Help = &'static [(&'static str, &'static [&'static str])];

/// Declares a public struct of settings, with its [`Help`] and a default. A field may give its own: `count: u32 = 1`.
macro_rules! settings {
    ($(#[$meta:meta])* pub struct $name:ident {
        $($(#[doc = $help:literal])+ pub $field:ident: $type:ty $(= $default:expr)?,)*
    }) => {
        $(#[$meta])*
        #[derive(Clone, Debug)]
        #[non_exhaustive]
        pub struct $name {
            $($(#[doc = $help])+ pub $field: $type,)*
        }

        impl $name {
            pub(crate) const HELP: $crate::declare::Help = &[$((stringify!($field), &[$($help),+])),*];
        }

        impl Default for $name {
            fn default() -> Self {
                Self { $($field: settings!(@or $($default)?),)* }
            }
        }
    };
    (@or) => { Default::default() };
    (@or $default:expr) => { $default };
}
pub(crate) use settings;
