//! The regular expressions that describe layouts.

use std::cell::RefCell;
use std::rc::Rc;

use regex_lite::{Captures, Regex};
use rustc_hash::FxHashMap;

/// A regular expression that can stand in a constant. It is compiled when a thread first uses it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Pattern(pub &'static str);

/// By its text, and whether it has to match a whole text.
type Compiled = FxHashMap<(&'static str, bool), Option<Rc<Regex>>>;

thread_local! {
    static COMPILED: RefCell<Compiled> = RefCell::default();
}

impl Pattern {
    fn compiled(self, is_whole: bool) -> Option<Rc<Regex>> {
        let compile = || {
            let regex = Regex::new(&if is_whole { format!("^(?:{})$", self.0) } else { self.0.into() });
            debug_assert!(regex.is_ok(), "{regex:?}");
            regex.ok().map(Rc::new)
        };
        COMPILED.with_borrow_mut(|all| all.entry((self.0, is_whole)).or_insert_with(compile).clone())
    }

    /// Whether it matches the whole of the text.
    pub fn matches(self, text: &str) -> bool {
        self.compiled(true).is_some_and(|regex| regex.is_match(text))
    }

    /// Its first match within the text.
    pub fn find(self, text: &str) -> Option<Captures<'_>> {
        self.compiled(false)?.captures(text)
    }
}
