//! Numbers as C declarations.

use crate::error::{Result, refuse};
use crate::linalg::Matrix;
use serde::Deserialize;
use std::fmt::Write;

const LINE_WIDTH: usize = 110;

/// The type that the exported controller computes in.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Precision {
    /// It gives the package's inputs.
    #[default]
    Double,
    /// Half the size, and far quicker on a microcontroller.
    Float,
}

impl Precision {
    pub(super) fn bytes(self) -> usize {
        if self == Self::Float { size_of::<f32>() } else { size_of::<f64>() }
    }

    /// What the runtime takes for the side of a range that has no limit.
    fn free(self) -> f64 {
        if self == Self::Float { 3e38 } else { 1e308 }
    }

    /// A limit, rounded so that it allows no more than it did. `upper` says which side it is.
    pub(super) fn limit(self, value: f64, upper: bool) -> f64 {
        let (value, near) = (value.clamp(-self.free(), self.free()), value as f32);
        match self {
            Self::Float if upper && f64::from(near) > value && near.is_finite() => {
                f64::from(near.next_down())
            }
            Self::Float if !upper && f64::from(near) < value && near.is_finite() => f64::from(near.next_up()),
            _ => value,
        }
    }
}

/// The text that stands for `@constants` in a C file.
pub struct Constants {
    pub precision: Precision,
    text: String,
    /// What the arrays take.
    pub bytes: usize,
    /// The first constant that the precision cannot hold.
    overflow: Option<String>,
}

impl Constants {
    pub fn new(precision: Precision) -> Self {
        Self { precision, text: String::new(), bytes: 0, overflow: None }
    }

    fn literal(&mut self, name: &str, value: f64) -> String {
        if value.is_nan() || value.abs() > self.precision.free() {
            self.overflow.get_or_insert_with(|| name.to_owned());
        }
        match self.precision {
            // A compiler warns of a constant that it has to round to zero.
            Precision::Float if (value as f32).is_normal() => format!("{:e}f", value as f32),
            Precision::Double if value.is_normal() => format!("{value:e}"),
            _ => "0".to_owned(),
        }
    }

    pub fn count(&mut self, name: &str, value: impl Into<usize>) {
        let _ = writeln!(self.text, "#define {name} {}", value.into());
    }

    pub fn real(&mut self, name: &str, value: f64) {
        let literal = self.literal(name, value);
        let _ = writeln!(self.text, "#define {name} REAL({literal})");
    }

    fn array(&mut self, kind: &str, name: &str, entries: &[String]) {
        let _ = write!(self.text, "static const {kind} {name}[{}] = {{", entries.len());
        let mut width = LINE_WIDTH;
        for entry in entries {
            if width + entry.len() + 2 > LINE_WIDTH {
                self.text += "\n   ";
                width = 3;
            }
            let _ = write!(self.text, " {entry},");
            width += entry.len() + 2;
        }
        self.text += "\n};\n";
    }

    /// C has no empty arrays, so one with no entries gets a 0.
    pub fn list(&mut self, name: &str, values: impl IntoIterator<Item = f64>) {
        let mut entries: Vec<String> = values.into_iter().map(|value| self.literal(name, value)).collect();
        entries.extend(entries.is_empty().then(|| "0".to_owned()));
        self.bytes += entries.len() * self.precision.bytes();
        self.array("geodpc_real", name, &entries);
    }

    /// By rows.
    pub fn matrix(&mut self, name: &str, matrix: &Matrix) {
        self.list(name, matrix.transpose().iter().copied());
    }

    pub fn indices(&mut self, name: &str, values: impl IntoIterator<Item = usize>) {
        let entries: Vec<String> = values.into_iter().map(|value| value.to_string()).collect();
        self.bytes += entries.len() * size_of::<i16>();
        self.array("short", name, &entries);
    }

    pub fn fill(self, template: &str) -> Result<String> {
        if let Some(name) = self.overflow {
            refuse!(
                InvalidValue,
                "precision",
                "cannot hold the constant {name}; use \"double\", or units nearer 1"
            );
        }
        Ok(template.replace("/* @constants */\n", &self.text))
    }
}
