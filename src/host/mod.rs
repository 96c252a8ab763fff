//! The crate for a host language: calls by name, with arguments and results as bytes.
//!
//! The bytes are [MessagePack](https://msgpack.org) in its fixed-width forms: nil, true, false, float 64,
//! str 32, array 32 and map 32. Arguments follow one another with nothing around them. A host writes what is
//! no data at all as an ext 32 that holds a text, so that it is refused by name like any other fault:
//!
//! | type | the text |
//! |---|---|
//! | 0 | is empty: the value was left out |
//! | 1 | describes the value, as in "a function" |
//! | 2 | says why the value could not be read. Nothing need follow |
//! | 3 | says which limit the value is past. Nothing need follow |
//!
//! Hosts bound the depth and the size of what they send.

mod calls;
mod controller;
mod fault;
mod read;
mod readings;
#[cfg(test)]
mod tests;
mod token;
mod write;

pub use controller::HostedController;

use crate::behavior::Behavior;
use crate::control::Options;
use crate::error::{Error, Result};
use read::Reader;
use serde::Serialize;
use serde::de::DeserializeOwned;
use std::cell::Cell;
use std::sync::Arc;

/// A call's result, or else its [`Error`], as bytes.
pub type Reply<T = Vec<u8>> = std::result::Result<T, Vec<u8>>;

/// What a call may ask of the host while it runs.
pub trait Host {
    /// Hears the share done, from 0 to 1, and returns whether to go on.
    fn progress(&self, share: f64) -> bool;
    /// Milliseconds since any fixed moment.
    fn now(&self) -> f64;
    /// Asks one of the user's own controllers for an experiment's next input. `None` stops the work.
    fn control(&self, _request: Vec<u8>) -> Option<Vec<f64>> {
        None
    }
}

/// Makes the call that the npm package exports under this name.
pub fn call(name: &str, arguments: Vec<u8>, host: &dyn Host) -> Reply {
    calls::dispatch(name, &mut Arguments::new(arguments), host).map_err(refusal)
}

fn reply(result: &impl Serialize) -> Result<Vec<u8>> {
    write::to_bytes(result).map_err(|fault| fault.of("the result", true))
}

fn refusal(error: Error) -> Vec<u8> {
    reply(&error).unwrap_or_default()
}

/// A call's arguments, which are read in order.
struct Arguments {
    bytes: Vec<u8>,
    position: usize,
}

impl Arguments {
    fn new(bytes: Vec<u8>) -> Self {
        Self { bytes, position: 0 }
    }

    /// An argument whose fields go by their own names in messages, like options.
    fn next<T: DeserializeOwned>(&mut self, name: &str) -> Result<T> {
        self.parse().map_err(|fault| fault.of(name, false))
    }

    /// An argument whose fields are named after it.
    fn qualified<T: DeserializeOwned>(&mut self, name: &str) -> Result<T> {
        self.parse().map_err(|fault| fault.of(name, true))
    }

    fn behavior(&mut self) -> Result<Behavior> {
        Behavior::open(self.qualified("behavior")?)
    }

    /// The last one is kept with all that was derived from it, since a sweep passes the same one each time.
    fn shared_behavior(&mut self) -> Result<Arc<Behavior>> {
        thread_local!(static LAST: Cell<Option<Arc<Behavior>>> = const { Cell::new(None) });
        let saved = self.qualified("behavior")?;
        let behavior = match LAST.take().filter(|last| *last.saved() == saved) {
            Some(last) => last,
            None => Arc::new(Behavior::open(saved)?),
        };
        LAST.set(Some(behavior.clone()));
        Ok(behavior)
    }

    fn options(&mut self) -> Result<Options> {
        self.next("options").map(Option::unwrap_or_default)
    }

    fn parse<T: DeserializeOwned>(&mut self) -> std::result::Result<T, fault::Fault> {
        let mut reader = Reader { rest: &self.bytes[self.position..] };
        let value = T::deserialize(&mut reader);
        self.position = self.bytes.len() - reader.rest.len();
        // A long recording's bytes make room for the work on it.
        if self.position == self.bytes.len() {
            *self = Self::new(vec![]);
        }
        value
    }
}
