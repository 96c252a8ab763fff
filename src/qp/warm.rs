//! A solve's starting point as plain numbers, so that a restored controller repeats every digit.

use super::{Edge, Qp};

impl Qp {
    /// Appends the active set, its factor, and what the two were computed with.
    pub fn warm_start(&self, stored: &mut Vec<f64>) {
        stored.push(self.active.len() as f64);
        stored.extend(self.active.iter().map(|edge| edge.sign() * (edge.row + 1) as f64));
        stored.extend(self.multipliers.iter().chain(&self.pull).chain(&self.softness));
        (0..self.active.len()).for_each(|i| stored.extend(self.factor.row(i)));
    }

    /// Takes those numbers off the front of `stored`, or starts cold if they do not fit.
    pub fn set_warm_start(&mut self, stored: &mut &[f64]) {
        self.forget();
        if self.read(stored).is_none() {
            self.forget();
        }
    }

    fn read(&mut self, stored: &mut &[f64]) -> Option<()> {
        let rows = self.softness.len();
        let count = Some(*stored.split_off_first()? as usize).filter(|&count| count <= rows)?;
        for code in stored.split_off(..count)? {
            let row = (code.abs() as usize).checked_sub(1).filter(|&row| row < rows)?;
            self.active.iter().all(|edge| edge.row != row).then_some(())?;
            self.active.push(Edge { row, upper: *code > 0.0 });
        }
        self.multipliers.extend(stored.split_off(..count)?);
        for values in [&mut self.pull, &mut self.softness] {
            let length = values.len();
            values.copy_from_slice(stored.split_off(..length)?);
        }
        for i in 0..count {
            self.factor.push_row(stored.split_off(..=i).filter(|row| row[i] > 0.0)?);
        }
        Some(())
    }
}
