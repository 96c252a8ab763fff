//! How long work reports the share done, and learns that it should stop.

use crate::error::{Code, Error, Result};

/// One stretch of a piece of work. Pass [`report`](Self::report)'s error on with `?`.
#[derive(Clone, Copy)]
pub struct Progress<'a> {
    /// Hears the share of the whole work, and returns whether to go on.
    listener: &'a dyn Fn(f64) -> bool,
    from: f64,
    to: f64,
}

impl<'a> Progress<'a> {
    /// Nobody listens.
    #[allow(dead_code)]
    pub const NONE: Self = Self { listener: &|_| true, from: 0.0, to: 1.0 };

    pub fn new(listener: &'a dyn Fn(f64) -> bool) -> Self {
        Self { listener, from: 0.0, to: 1.0 }
    }

    /// The stretch between two shares of this one.
    pub fn part(self, from: f64, to: f64) -> Self {
        Self { from: self.overall(from), to: self.overall(to), ..self }
    }

    /// The stretch of item `index` among `count` equal ones.
    pub fn item(self, index: usize, count: usize) -> Self {
        self.part(index as f64 / count as f64, (index + 1) as f64 / count as f64)
    }

    pub fn report(self, share: f64) -> Result<()> {
        if (self.listener)(self.overall(share)) {
            return Ok(());
        }
        Err(Error { code: Code::NotReady, message: "the work was cancelled".to_owned(), argument: None })
    }

    /// Exact at the end, so that one stretch ends where the next begins and the last ends at 1.
    fn overall(self, share: f64) -> f64 {
        if share < 1.0 { (self.from + (self.to - self.from) * share).min(self.to) } else { self.to }
    }
}

/// A listener for the public calls, whose callbacks cannot cancel.
pub fn never_cancelling(callback: &dyn Fn(f64)) -> impl Fn(f64) -> bool {
    move |share| {
        callback(share);
        true
    }
}
