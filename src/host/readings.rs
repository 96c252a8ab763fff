//! Measured outputs as a host gives them, where null is a reading that was not taken and NaN is a mistake.

use crate::check;
use crate::error::{Result, refuse};
use crate::linalg::Matrix;
use crate::numbers::Numbers;
use serde::de::{self, Deserialize, Deserializer, SeqAccess, Visitor};
use std::fmt;

pub enum Readings {
    Missing,
    One(f64),
    List(Vec<Readings>),
}

impl Readings {
    /// With NaN for what is missing, as the crate takes it. The inputs beside it have `samples` rows.
    pub fn numbers(&self, name: &str, outputs: usize, samples: usize) -> Result<Numbers> {
        let has_rows = |items: &[Self]| {
            items.iter().any(|item| matches!(item, Self::List(_)))
                || (items.len() == samples && items.iter().all(|item| matches!(item, Self::Missing)))
        };
        Ok(match self {
            Self::List(rows) if has_rows(rows) => {
                let mut values = vec![];
                for (index, row) in rows.iter().enumerate() {
                    let name = format!("{name}[{index}]");
                    let row = row.list(&name, outputs)?;
                    if row.len() != outputs {
                        refuse!(InvalidShape, &name, "has {} channels; expected {outputs}", row.len());
                    }
                    values.extend(row);
                }
                Matrix::from_row_slice(rows.len(), outputs, &values).into()
            }
            flat => flat.list(name, outputs)?.into(),
        })
    }

    fn list(&self, name: &str, outputs: usize) -> Result<Vec<f64>> {
        let value = |name: &dyn Fn() -> String, item: &Self| match *item {
            Self::Missing => Ok(f64::NAN),
            Self::One(value) if check::is_usable(value) => Ok(value),
            Self::One(value) => check::finite(&name(), value),
            Self::List(_) => refuse!(InvalidType, &name(), "is an array; expected a number or null"),
        };
        match self {
            Self::Missing => Ok(vec![f64::NAN; outputs]),
            Self::One(_) => Ok(vec![value(&|| name.to_owned(), self)?]),
            Self::List(items) => {
                items.iter().enumerate().map(|(i, item)| value(&|| format!("{name}[{i}]"), item)).collect()
            }
        }
    }
}

impl<'de> Deserialize<'de> for Readings {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> std::result::Result<Self, D::Error> {
        deserializer.deserialize_any(Forms)
    }
}

struct Forms;

impl<'de> Visitor<'de> for Forms {
    type Value = Readings;

    fn expecting(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str("a number, null or an array of them")
    }

    fn visit_unit<E: de::Error>(self) -> std::result::Result<Readings, E> {
        Ok(Readings::Missing)
    }

    fn visit_f64<E: de::Error>(self, value: f64) -> std::result::Result<Readings, E> {
        Ok(Readings::One(value))
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut items: A) -> std::result::Result<Readings, A::Error> {
        let items = std::iter::from_fn(|| items.next_element().transpose());
        items.collect::<std::result::Result<_, _>>().map(Readings::List)
    }
}
