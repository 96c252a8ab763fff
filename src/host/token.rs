//! The items that a message is made of.

use super::fault::Fault;
use crate::error::Code;
use serde::de::Unexpected;

pub const NIL: u8 = 0xc0;
pub const FALSE: u8 = 0xc2;
pub const TRUE: u8 = 0xc3;
pub const EXTENSION: u8 = 0xc9;
pub const FLOAT: u8 = 0xcb;
pub const TEXT: u8 = 0xdb;
pub const ARRAY: u8 = 0xdd;
pub const MAP: u8 = 0xdf;

// The types of extension.
const LEFT_OUT: u8 = 0;
const FOREIGN: u8 = 1;
const TOO_LARGE: u8 = 3;

#[derive(Clone, Copy)]
pub enum Token<'a> {
    Null,
    LeftOut,
    Bool(bool),
    Number(f64),
    Text(&'a str),
    /// That many values follow.
    Array(u32),
    /// That many pairs of a name and a value follow.
    Map(u32),
    /// Describes something of the host's that is no data.
    Foreign(&'a str),
}

impl<'a> Token<'a> {
    /// Takes the next token off the front of `bytes`.
    pub fn take(bytes: &mut &'a [u8]) -> Result<Self, Fault> {
        Ok(match fixed::<1>(bytes)?[0] {
            FLOAT => Self::Number(f64::from_be_bytes(fixed(bytes)?)),
            ARRAY => Self::Array(length(bytes)?),
            MAP => Self::Map(length(bytes)?),
            NIL => Self::Null,
            FALSE => Self::Bool(false),
            TRUE => Self::Bool(true),
            TEXT => Self::Text(length(bytes).and_then(|length| text(bytes, length))?),
            EXTENSION => {
                let (length, [kind]) = (length(bytes)?, fixed(bytes)?);
                match (kind, text(bytes, length)?) {
                    (LEFT_OUT, _) => Self::LeftOut,
                    (FOREIGN, description) => Self::Foreign(description),
                    (TOO_LARGE, complaint) => Err(Fault::new(Code::TooLarge, format_args!("{complaint}")))?,
                    (_, complaint) => Err(Fault::new(Code::InvalidType, format_args!("{complaint}")))?,
                }
            }
            _ => Err(malformed())?,
        })
    }

    pub fn unexpected(self) -> Unexpected<'a> {
        match self {
            Self::Null => Unexpected::Unit,
            Self::LeftOut => Unexpected::Other("undefined"),
            Self::Bool(flag) => Unexpected::Bool(flag),
            Self::Number(number) => Unexpected::Float(number),
            Self::Text(text) => Unexpected::Str(text),
            Self::Array(_) => Unexpected::Seq,
            Self::Map(_) => Unexpected::Map,
            Self::Foreign(description) => Unexpected::Other(description),
        }
    }
}

#[cold]
fn malformed() -> Fault {
    Fault::new(Code::InvalidType, format_args!("is cut short or malformed; expected MessagePack"))
}

#[inline]
fn fixed<const N: usize>(bytes: &mut &[u8]) -> Result<[u8; N], Fault> {
    let (first, rest) = bytes.split_first_chunk().ok_or_else(malformed)?;
    *bytes = rest;
    Ok(*first)
}

fn length(bytes: &mut &[u8]) -> Result<u32, Fault> {
    fixed(bytes).map(u32::from_be_bytes)
}

fn text<'a>(bytes: &mut &'a [u8], length: u32) -> Result<&'a str, Fault> {
    let (text, rest) = bytes.split_at_checked(length as usize).ok_or_else(malformed)?;
    *bytes = rest;
    std::str::from_utf8(text).map_err(|_| malformed())
}
