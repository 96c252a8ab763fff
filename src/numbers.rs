//! Numbers as users give them, and their checked conversions.

use crate::check;
use crate::error::{Result, refuse};
use crate::linalg::{Matrix, column_vector, diagonal, eigen, largest};
use serde::de::{self, DeserializeSeed, Deserializer, SeqAccess, Visitor};
use serde::{Deserialize, Serialize, Serializer};
use std::fmt;

/// A signal or a matrix in a result: one list per row.
pub type Rows = Vec<Vec<f64>>;

/// One number, a list, or a matrix. Signals have one row per time step, and a list is one channel.
#[derive(Clone, Debug, PartialEq)]
pub enum Numbers {
    /// Stands for every channel, or for a multiple of the identity.
    One(f64),
    /// A vector, a diagonal, or a signal of one channel.
    List(Vec<f64>),
    /// A matrix, or a signal of several channels.
    Table(Matrix),
}

impl Default for Numbers {
    fn default() -> Self {
        Self::List(vec![])
    }
}

impl From<f64> for Numbers {
    fn from(value: f64) -> Self {
        Self::One(value)
    }
}

impl From<Vec<f64>> for Numbers {
    fn from(values: Vec<f64>) -> Self {
        Self::List(values)
    }
}

impl From<Matrix> for Numbers {
    fn from(matrix: Matrix) -> Self {
        Self::Table(matrix)
    }
}

impl Numbers {
    fn shape(&self) -> String {
        match self {
            Self::One(value) => format!("the number {}", check::show(*value)),
            Self::List(values) => format!("a list of {}", values.len()),
            Self::Table(matrix) => format!("{}×{}", matrix.nrows(), matrix.ncols()),
        }
    }

    fn misshapen<T>(&self, name: &str, expected: fmt::Arguments) -> Result<T> {
        refuse!(InvalidShape, name, "is {}; expected {expected}", self.shape())
    }

    fn check_finite(&self, name: &str) -> Result<()> {
        let fault = |values: &[f64]| values.iter().position(|&value| !check::is_usable(value));
        match self {
            Self::One(value) => check::finite(name, *value).map(drop),
            Self::List(values) => match fault(values) {
                Some(i) => check::finite(&format!("{name}[{i}]"), values[i]).map(drop),
                None => Ok(()),
            },
            Self::Table(matrix) => match fault(matrix.as_slice()) {
                Some(at) => {
                    let name = format!("{name}[{}][{}]", at % matrix.nrows(), at / matrix.nrows());
                    check::finite(&name, matrix[at]).map(drop)
                }
                None => Ok(()),
            },
        }
    }

    pub(crate) fn vector(&self, name: &str, length: usize) -> Result<Vec<f64>> {
        self.check_finite(name)?;
        match self {
            Self::List(values) if values.len() == length => Ok(values.clone()),
            _ => self.misshapen(name, format_args!("a list of {length}")),
        }
    }

    pub(crate) fn per_channel(&self, name: &str, channels: usize) -> Result<Vec<f64>> {
        self.check_finite(name)?;
        match self {
            Self::One(value) => Ok(vec![*value; channels]),
            Self::List(values) if values.len() == channels => Ok(values.clone()),
            _ => self.misshapen(name, format_args!("a number or a list of {channels}, one per channel")),
        }
    }

    /// Standard deviations, one per channel.
    pub(crate) fn spreads(&self, name: &str, channels: usize) -> Result<Vec<f64>> {
        self.per_channel(name, channels)?.into_iter().map(|value| check::non_negative(name, value)).collect()
    }

    pub(crate) fn matrix(&self, name: &str) -> Result<&Matrix> {
        self.check_finite(name)?;
        match self {
            Self::Table(matrix) if !matrix.is_empty() => Ok(matrix),
            _ => self.misshapen(name, format_args!("a matrix, as an array of rows")),
        }
    }

    pub(crate) fn sized(&self, name: &str, height: usize, width: usize) -> Result<&Matrix> {
        let matrix = self.matrix(name)?;
        if matrix.shape() != (height, width) {
            return self.misshapen(name, format_args!("{height}×{width}"));
        }
        Ok(matrix)
    }

    /// One row per time step.
    pub(crate) fn signal(&self, name: &str) -> Result<std::borrow::Cow<'_, Matrix>> {
        self.check_finite(name)?;
        match self {
            Self::List(values) => Ok(std::borrow::Cow::Owned(column_vector(values))),
            Self::Table(matrix) if matrix.ncols() > 0 => Ok(std::borrow::Cow::Borrowed(matrix)),
            _ => self.misshapen(name, format_args!("one row of channels per time step")),
        }
    }

    /// A symmetric positive definite matrix of that size.
    pub(crate) fn weight(&self, name: &str, size: usize) -> Result<Matrix> {
        self.check_finite(name)?;
        let matrix = match self {
            Self::One(value) => diagonal(&vec![*value; size]),
            Self::List(values) if values.len() == size => diagonal(values),
            Self::Table(matrix) if matrix.shape() == (size, size) => matrix.clone(),
            _ => {
                return self.misshapen(name, format_args!("a number, a diagonal of {size} or {size}×{size}"));
            }
        };
        let least = (0..size).map(|i| matrix[(i, i)]).fold(f64::INFINITY, f64::min);
        if least <= 0.0 {
            refuse!(
                InvalidValue,
                name,
                "has {} on its diagonal; expected a positive definite weight",
                check::show(least)
            );
        }
        if let Self::Table(_) = self {
            // Judged on the unit diagonal, so that the channels' units do not matter.
            let unit =
                matrix.map_with_location(|i, j, value| value / matrix[(i, i)].sqrt() / matrix[(j, j)].sqrt());
            if largest((&unit - unit.transpose()).as_slice()) > 1e-9 {
                refuse!(
                    InvalidValue,
                    name,
                    "is not symmetric; expected a symmetric positive definite weight"
                );
            }
            if largest(unit.as_slice()) > 2.0 || eigen(&unit)?.0[0] <= 1e-14 {
                refuse!(
                    InvalidValue,
                    name,
                    "has an eigenvalue of 0 or less; expected a positive definite weight"
                );
            }
        }
        Ok((&matrix + matrix.transpose()) * 0.5)
    }
}

pub(crate) fn to_rows(matrix: &Matrix) -> Rows {
    matrix.row_iter().map(|row| row.iter().copied().collect()).collect()
}

pub(crate) fn as_rows<S: Serializer>(matrix: &Matrix, serializer: S) -> std::result::Result<S::Ok, S::Error> {
    to_rows(matrix).serialize(serializer)
}

impl Serialize for Numbers {
    fn serialize<S: Serializer>(&self, serializer: S) -> std::result::Result<S::Ok, S::Error> {
        match self {
            Self::One(value) => value.serialize(serializer),
            Self::List(values) => values.serialize(serializer),
            Self::Table(matrix) => as_rows(matrix, serializer),
        }
    }
}

impl<'de> Deserialize<'de> for Numbers {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> std::result::Result<Self, D::Error> {
        let mut values = vec![];
        Ok(match (Gather { values: &mut values, depth: 0, like: None }).deserialize(deserializer)? {
            Shape::Number => Self::One(values[0]),
            Shape::List(_) => Self::List(values),
            Shape::Table(height, width) => Self::Table(Matrix::from_row_slice(height, width, &values)),
        })
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Shape {
    Number,
    List(usize),
    Table(usize, usize),
}

/// Appends a value's numbers to one flat list, and reports its shape, which must be `like` its siblings'.
struct Gather<'a> {
    values: &'a mut Vec<f64>,
    depth: usize,
    like: Option<Shape>,
}

impl<'de> DeserializeSeed<'de> for Gather<'_> {
    type Value = Shape;

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> std::result::Result<Shape, D::Error> {
        deserializer.deserialize_any(self)
    }
}

impl<'de> Visitor<'de> for Gather<'_> {
    type Value = Shape;

    fn expecting(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match self.like {
            Some(Shape::List(width)) => write!(formatter, "a row of {width}, like the first"),
            None if self.depth < 2 => formatter.write_str("a number or an array of numbers"),
            _ => formatter.write_str("a number"),
        }
    }

    fn visit_f64<E: de::Error>(self, value: f64) -> std::result::Result<Shape, E> {
        if let Some(Shape::List(_)) = self.like {
            return Err(E::invalid_type(de::Unexpected::Float(value), &self));
        }
        self.values.push(value);
        Ok(Shape::Number)
    }

    fn visit_i64<E: de::Error>(self, value: i64) -> std::result::Result<Shape, E> {
        self.visit_f64(value as f64)
    }

    fn visit_u64<E: de::Error>(self, value: u64) -> std::result::Result<Shape, E> {
        self.visit_f64(value as f64)
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut items: A) -> std::result::Result<Shape, A::Error> {
        if self.depth == 2 || self.like == Some(Shape::Number) {
            return Err(de::Error::invalid_type(de::Unexpected::Seq, &self));
        }
        let (mut like, mut length) = (None, 0);
        while let Some(shape) =
            items.next_element_seed(Gather { values: self.values, depth: self.depth + 1, like })?
        {
            (like, length) = (Some(shape), length + 1);
        }
        match like {
            Some(Shape::List(width)) => Ok(Shape::Table(length, width)),
            _ if self.like.is_none_or(|like| like == Shape::List(length)) => Ok(Shape::List(length)),
            _ => Err(de::Error::invalid_length(length, &self)),
        }
    }
}
