//! What a command has found, whatever its job.

use std::path::PathBuf;

use crate::finding::Findings;
use crate::jobs::shared::Summary;
use crate::report::Subject;
use crate::report::figures::Digest;
#[cfg(feature = "python")]
use {
    super::files::Files,
    crate::error::{Error, Result},
    crate::jobs::shared::{Form, Task},
    crate::jobs::{Input, Layer, Product},
    crate::report::{Door, Map},
};

pub(crate) struct Done {
    pub outcome: Box<dyn AnyOutcome>,
    /// Those of the run and of its writing.
    pub findings: Findings,
    pub written: Vec<PathBuf>,
}

pub(crate) trait AnyOutcome: Send + Sync {
    fn summary(&self) -> Summary;
    fn digest(&self) -> Digest;
    #[cfg(feature = "python")]
    fn samples(&self) -> &Input;
    #[cfg(feature = "python")]
    fn map(&self) -> Map;
    #[cfg(feature = "python")]
    fn layer(&self, product: Product, findings: &mut Findings) -> Result<(Layer, Form)>;
    #[cfg(feature = "python")]
    fn write(&self, files: &Files, door: &Door, findings: &mut Findings) -> Result<()>;
}

impl<O: Subject + Send + Sync> AnyOutcome for O {
    fn summary(&self) -> Summary {
        O::summary(self)
    }

    fn digest(&self) -> Digest {
        Subject::digest(self)
    }

    #[cfg(feature = "python")]
    fn samples(&self) -> &Input {
        &self.settings().samples
    }

    #[cfg(feature = "python")]
    fn map(&self) -> Map {
        Subject::map(self)
    }

    #[cfg(feature = "python")]
    fn layer(&self, product: Product, findings: &mut Findings) -> Result<(Layer, Form)> {
        match self.settings().resolve(product, "".as_ref())? {
            (_, Form::Text) => Err(Error::usage("it is a text, which can only be written")),
            (_, form) => Ok((self.content(product, findings)?.into_layer(&self.job().study.plane, findings)?, form)),
        }
    }

    #[cfg(feature = "python")]
    fn write(&self, files: &Files, door: &Door, findings: &mut Findings) -> Result<()> {
        files.write(self, files.open(self.settings())?, door, findings)
    }
}
