//! For a symptom that shows only sometimes. A success is always true, so only failures need another try.

use super::Oracle;

/// This many successes in a row pass for a steady symptom.
const FIRST_SAMPLES: usize = 3;
const ALL_SAMPLES: usize = 20;
/// The chance, for each test, of taking a good candidate for a bad one.
const MISS_CHANCE: f64 = 0.01;
const MOST_TRIES: usize = 25;

#[derive(Debug, Default, Clone, Copy, PartialEq)]
pub(crate) struct Rate {
    pub(crate) shown: usize,
    pub(crate) tried: usize,
}

/// Goes on from the samples in `rate`.
pub(crate) fn measure<E>(mut rate: Rate, mut shows: impl FnMut() -> Result<bool, E>) -> Result<Rate, E> {
    while rate.tried < if rate.is_steady() { FIRST_SAMPLES } else { ALL_SAMPLES } {
        rate.shown += usize::from(shows()?);
        rate.tried += 1;
    }
    Ok(rate)
}

impl Rate {
    pub(crate) fn is_steady(self) -> bool {
        self.shown == self.tried
    }

    pub(crate) fn tries(self) -> usize {
        if self.is_steady() {
            return 1;
        }
        // The estimate errs towards failure, because too few tries cost steps and too many only time.
        let failure = (self.tried - self.shown + 2) as f64 / (self.tried + 3) as f64;
        ((MISS_CHANCE.ln() / failure.ln()).ceil() as usize).min(MOST_TRIES)
    }
}

/// An oracle that believes a failure only after `tries` of them.
pub(crate) struct Persistent<O> {
    pub(crate) oracle: O,
    pub(crate) tries: usize,
}

impl<O: Oracle> Oracle for Persistent<O> {
    type Error = O::Error;

    fn test(&mut self, items: &[usize]) -> Result<Option<Vec<usize>>, O::Error> {
        (0..self.tries).find_map(|_| self.oracle.test(items).transpose()).transpose()
    }

    fn foresee(&mut self, upcoming: impl Iterator<Item = Vec<usize>>) {
        self.oracle.foresee(upcoming);
    }
}
