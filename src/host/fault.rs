//! serde's complaints about a host's value, as the crate's errors.

use crate::error::{Code, Error};
use serde::de::{self, Expected, Unexpected};
use std::fmt::{self, Display};

#[derive(Debug)]
pub struct Fault(Box<Details>);

#[derive(Debug)]
struct Details {
    code: Code,
    /// From the whole argument down to the value at fault, such as `.limits.u.max[1]`.
    path: String,
    complaint: String,
}

impl Fault {
    pub fn new(code: Code, complaint: fmt::Arguments) -> Self {
        Self(Box::new(Details { code, path: String::new(), complaint: complaint.to_string() }))
    }

    pub fn in_field(mut self, key: &str) -> Self {
        // A name is the user's text, and may be any length.
        self.0.path.insert_str(0, &format!(".{}", key.chars().take(60).collect::<String>()));
        self
    }

    pub fn in_item(mut self, index: u32) -> Self {
        self.0.path.insert_str(0, &format!("[{index}]"));
        self
    }

    /// The fields of an options object go by their own names; with `qualified` they follow `argument`.
    pub fn of(self, argument: &str, qualified: bool) -> Error {
        let Details { code, path, complaint } = *self.0;
        let name = match path.strip_prefix('.') {
            Some(field) if !qualified => field.to_owned(),
            _ => format!("{argument}{path}"),
        };
        Error::new(code, &name, format_args!("{complaint}"))
    }
}

impl Display for Fault {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(&self.0.complaint)
    }
}

impl std::error::Error for Fault {}

fn describe(found: Unexpected) -> String {
    match found {
        Unexpected::Float(value) => crate::check::show(value),
        Unexpected::Str(text) => format!("the text \"{}\"", text.chars().take(40).collect::<String>()),
        Unexpected::Bool(value) => value.to_string(),
        Unexpected::Seq => "an array".to_owned(),
        Unexpected::Map => "an object".to_owned(),
        Unexpected::Other(kind) => kind.to_owned(),
        _ => "null".to_owned(),
    }
}

/// Rust's names for types, in plain words.
fn translate(expected: &dyn Expected) -> String {
    match expected.to_string().as_str() {
        "f64" => "a number",
        "usize" | "u64" => "a whole number",
        "a sequence" => "an array",
        other if other.starts_with("struct") => "an object",
        other => other,
    }
    .to_owned()
}

impl serde::ser::Error for Fault {
    fn custom<T: Display>(message: T) -> Self {
        de::Error::custom(message)
    }
}

impl de::Error for Fault {
    fn custom<T: Display>(message: T) -> Self {
        Self::new(Code::InvalidType, format_args!("has the wrong form; {message}"))
    }

    fn invalid_type(found: Unexpected, expected: &dyn Expected) -> Self {
        Self::new(Code::InvalidType, format_args!("is {}; expected {}", describe(found), translate(expected)))
    }

    fn invalid_value(found: Unexpected, expected: &dyn Expected) -> Self {
        Self::new(
            Code::InvalidValue,
            format_args!("is {}; expected {}", describe(found), translate(expected)),
        )
    }

    fn invalid_length(length: usize, expected: &dyn Expected) -> Self {
        Self::new(
            Code::InvalidShape,
            format_args!("is an array of {length}; expected {}", translate(expected)),
        )
    }

    fn unknown_variant(variant: &str, expected: &'static [&'static str]) -> Self {
        let found = describe(Unexpected::Str(variant));
        Self::new(
            Code::InvalidValue,
            format_args!("is {found}; expected one of \"{}\"", expected.join("\", \"")),
        )
    }

    fn unknown_field(field: &str, expected: &'static [&'static str]) -> Self {
        Self::new(
            Code::UnknownOption,
            format_args!("is not a known option; expected one of {}", expected.join(", ")),
        )
        .in_field(field)
    }

    fn missing_field(field: &'static str) -> Self {
        Self::new(Code::InvalidType, format_args!("is missing; expected a value")).in_field(field)
    }
}
