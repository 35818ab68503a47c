//! Work on threads of its own, while Python's thread waits without the GIL, shows progress and listens for Ctrl-C.
//!
//! Each piece of work has a new pool. The threads of a lasting one would be missing in a process that Python forks.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::sync::{Arc, Once};
use std::time::{Duration, Instant};

use pyo3::prelude::*;

use super::failure::failure;
use super::spelling::Keywords;
use crate::error::{Error, Result};
use crate::finding::Spelling;
use crate::interrupt;
use crate::jobs::Observer;
use crate::panics::caught;

/// How often Python gets to run its signal handlers.
const PULSE: Duration = Duration::from_millis(40);
/// How long interrupted work is given to clear up. After that it is left to stop by itself.
const GRACE: Duration = Duration::from_millis(700);
/// That of the command's main thread.
const STACK: usize = 8 << 20;

#[derive(Clone, Copy)]
pub(super) struct Worker {
    /// None for one per core.
    pub threads: Option<usize>,
    pub spelling: Keywords,
}

enum Event<T> {
    Stage(String, u8),
    End(Result<T>),
}

struct Relay<T> {
    events: Sender<Event<T>>,
    is_cancelled: Arc<AtomicBool>,
}

impl<T: Send> Observer for Relay<T> {
    fn progress(&self, stage: &str, percent: u8) {
        _ = self.events.send(Event::Stage(stage.into(), percent));
    }

    fn is_cancelled(&self) -> bool {
        self.is_cancelled.load(Ordering::Relaxed)
    }
}

impl Worker {
    /// An exception from `progress` or from a signal handler stops the work, and is passed on.
    pub fn run<T: Send + 'static>(
        self,
        py: Python<'_>,
        progress: Option<&Bound<'_, PyAny>>,
        work: impl FnOnce(Spelling<'_>, &dyn Observer) -> Result<T> + Send + 'static,
    ) -> PyResult<T> {
        let ((events, mut received), is_cancelled) = (mpsc::channel(), Arc::new(AtomicBool::new(false)));
        let failed = |error: Error| failure(&error, &|name, value| self.spelling.spell(name, value));
        self.start(Relay { events, is_cancelled: is_cancelled.clone() }, work).map_err(failed)?;
        loop {
            let shown = match wait(py, &mut received, PULSE) {
                Ok(Event::End(result)) => return result.map_err(failed),
                Ok(Event::Stage(stage, percent)) => progress.map_or(Ok(()), |it| it.call1((stage, percent)).map(drop)),
                Err(RecvTimeoutError::Timeout) => Ok(()),
                Err(RecvTimeoutError::Disconnected) => return Err(failed(Error::internal("the run gave no answer"))),
            };
            if let Err(raised) = shown.and_then(|()| py.check_signals()) {
                is_cancelled.store(true, Ordering::Relaxed);
                let start = Instant::now();
                while let Ok(Event::Stage(..)) = wait(py, &mut received, GRACE.saturating_sub(start.elapsed())) {}
                return Err(raised);
            }
        }
    }

    fn start<T: Send + 'static>(
        self,
        relay: Relay<T>,
        work: impl FnOnce(Spelling<'_>, &dyn Observer) -> Result<T> + Send + 'static,
    ) -> Result<()> {
        // The hook is this library's own, and each panic's message reaches the caller in an error.
        static HUSH: Once = Once::new();
        HUSH.call_once(|| std::panic::set_hook(Box::new(|_| {})));
        let flag = relay.is_cancelled.clone();
        let pool = rayon::ThreadPoolBuilder::new().num_threads(self.threads.unwrap_or(0)).stack_size(STACK);
        let pool = pool.thread_name(|_| "thiessen".into()).start_handler(move |_| interrupt::watch(flag.clone()));
        pool.build().map_err(|cause| Error::input(format!("threads cannot be started: {cause}")))?.spawn(move || {
            let result = caught(|| work(&|name, value| self.spelling.spell(name, value), &relay));
            let broken = |reason| Err(Error::internal(format!("the run broke down: {reason}")));
            _ = relay.events.send(Event::End(result.unwrap_or_else(broken)));
        });
        Ok(())
    }
}

fn wait<T: Send>(py: Python<'_>, events: &mut Receiver<T>, limit: Duration) -> Result<T, RecvTimeoutError> {
    py.detach(move || events.recv_timeout(limit))
}
