//! The settings, steps and checks that jobs share.
//!
//! A job declares its `Settings` and `Outcome`, and a function `work` that loads a [`Job`] and makes one from the
//! other. [`job!`] adds what is public of every job.

mod areas;
mod batch;
pub(crate) mod cells;
mod checks;
mod classes;
mod common;
mod competitors;
mod content;
mod elevations;
pub(crate) mod findings_table;
mod gazetteer;
mod interface;
mod job;
mod load;
mod product;
mod reach;
mod rules;
mod run;
mod summary;
mod task;

pub(crate) use areas::{Area, located, zone_of_each};
pub use batch::WriteOptions;
pub(crate) use batch::{Batch, write_all};
pub(crate) use checks::Share;
pub(crate) use classes::Classification;
pub use classes::{Class, ClassSummary};
pub use common::{Common, Decimal};
pub(crate) use competitors::SHARING_AREA;
pub(crate) use content::{Content, Drawing, ids, sample_numbers};
pub(crate) use elevations::{HeightRange, elevations, extent_of, into_pixels};
pub(crate) use interface::job;
pub(crate) use job::{Job, Listing};
pub(crate) use load::{Bounded, Needs, system};
pub(crate) use product::Form;
pub use product::Product;
pub use reach::Reach;
pub(crate) use rules::{Given, apart, needs, positive, refuse};
pub use run::Observer;
pub(crate) use run::Run;
pub(crate) use summary::{Row, Summary};
pub(crate) use task::{Finished, Results, Task};
