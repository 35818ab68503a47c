//! How a gauge's influence falls with distance.

use crate::error::{Error, Result};
use crate::finding::say;

const USUAL_POWER: f64 = 2.0;
/// Beyond this the surface is all but that of Thiessen polygons, and the weights of far gauges underflow.
const GREATEST_POWER: f64 = 20.0;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Decay(f64);

impl Decay {
    pub fn new(power: Option<f64>) -> Result<Self> {
        match power.unwrap_or(USUAL_POWER) {
            power if power > 0.0 && power <= GREATEST_POWER => Ok(Self(power)),
            _ => Err(Error::usage(say!("`power` must be above 0, and at most {GREATEST_POWER}"))
                .advice(say!("2 is usual, and `method=thiessen` is the limit of high powers"))),
        }
    }

    pub fn power(self) -> f64 {
        self.0
    }

    /// The influence at a squared distance.
    pub fn of(self, square: f64) -> f64 {
        if self.0 == USUAL_POWER {
            return 1.0 / square;
        }
        match self.0 as u32 {
            whole if f64::from(whole) == self.0 => {
                1.0 / (0..whole / 2).fold(if whole % 2 == 1 { square.sqrt() } else { 1.0 }, |all, _| all * square)
            }
            _ => libm::exp(-0.5 * self.0 * libm::log(square)),
        }
    }
}
