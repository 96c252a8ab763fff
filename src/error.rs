//! The one error type. An outcome such as "did not converge" is a status, not an error.

use serde::Serialize;
use std::fmt::{self, Display};

/// The kind of a refusal.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Code {
    /// An argument of the wrong kind.
    InvalidType,
    /// An argument of the wrong size.
    InvalidShape,
    /// An argument out of range.
    InvalidValue,
    /// A name that the call does not have.
    UnknownOption,
    /// A recording too short, or too poorly excited, to use.
    InsufficientData,
    /// Past one of the stated limits.
    TooLarge,
    /// A step before `reset`.
    NotReady,
    /// A computation that floating point cannot carry out.
    Numerical,
}

/// Bad input. The call that returns it has changed nothing.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct Error {
    /// The kind of fault.
    pub code: Code,
    /// Starts with the argument, then says what came and what was expected.
    pub message: String,
    /// The argument at fault, when there is one.
    pub argument: Option<String>,
}

/// The result of any call that checks its input.
pub type Result<T> = std::result::Result<T, Error>;

impl Error {
    #[cold]
    pub(crate) fn new(code: Code, argument: &str, complaint: fmt::Arguments) -> Self {
        Self { code, message: format!("{argument} {complaint}"), argument: Some(argument.to_owned()) }
    }

    #[cold]
    pub(crate) fn numerical(task: &str) -> Self {
        let message = format!("{task} failed in floating point; bring the numbers closer to 1");
        Self { code: Code::Numerical, message, argument: None }
    }

    /// Names the argument as a field of `parent`.
    pub(crate) fn within(mut self, parent: &str) -> Self {
        if let Some(argument) = &mut self.argument {
            *argument = format!("{parent}.{argument}");
            self.message = format!("{parent}.{}", self.message);
        }
        self
    }
}

impl Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(&self.message)
    }
}

impl std::error::Error for Error {}

/// Returns an error whose message is the argument's name followed by the formatted complaint.
macro_rules! refuse {
    ($code:ident, $argument:expr, $($complaint:tt)*) => {
        return Err($crate::error::Error::new($crate::error::Code::$code, $argument, format_args!($($complaint)*)))
    };
}
pub(crate) use refuse;
