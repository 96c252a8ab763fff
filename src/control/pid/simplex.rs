//! Nelder and Mead's simplex search, with Gao and Han's (2012) coefficients for many dimensions.

use crate::error::Result;

/// The search ends once the simplex's costs agree to this share.
const AGREEMENT: f64 = 1e-3;

/// The least cost found near the origin, and where. The first steps have length `step`.
pub fn minimize(
    dimension: usize,
    step: f64,
    most_evaluations: usize,
    cost: &mut dyn FnMut(&[f64]) -> Result<f64>,
) -> Result<(f64, Vec<f64>)> {
    let size = dimension.max(2) as f64;
    let (expansion, contraction, shrinkage) = (1.0 + 2.0 / size, 0.75 - 0.5 / size, 1.0 - 1.0 / size);
    let evaluations = std::cell::Cell::new(0);
    let mut vertex = |point: Vec<f64>| -> Result<(f64, Vec<f64>)> {
        evaluations.set(evaluations.get() + 1);
        Ok((cost(&point)?, point))
    };
    let corner = |k: usize| (0..dimension).map(|i| if i + 1 == k { step } else { 0.0 }).collect();
    let mut simplex = (0..=dimension).map(|k| vertex(corner(k))).collect::<Result<Vec<_>>>()?;
    let along = |from: &[f64], to: &[f64], share: f64| -> Vec<f64> {
        from.iter().zip(to).map(|(from, to)| from + share * (to - from)).collect()
    };
    loop {
        let order = crate::linalg::ascending(&simplex.iter().map(|vertex| vertex.0).collect::<Vec<_>>());
        simplex = order.into_iter().map(|k| simplex[k].clone()).collect();
        let (least, (most, worst)) = (simplex[0].0, simplex[dimension].clone());
        if most <= least * (1.0 + AGREEMENT) || evaluations.get() >= most_evaluations {
            return Ok(simplex.swap_remove(0));
        }
        let mean = |i: usize| simplex[..dimension].iter().map(|vertex| vertex.1[i]).sum::<f64>();
        let center: Vec<f64> = (0..dimension).map(|i| mean(i) / dimension as f64).collect();
        let mut next = vertex(along(&center, &worst, -1.0))?;
        if next.0 < least {
            let further = vertex(along(&center, &worst, -expansion))?;
            next = if further.0 < next.0 { further } else { next };
        } else if next.0 >= simplex[dimension - 1].0 {
            let nearer = vertex(along(&center, if next.0 < most { &next.1 } else { &worst }, contraction))?;
            if nearer.0 >= next.0.min(most) {
                for k in 1..=dimension {
                    simplex[k] = vertex(along(&simplex[0].1, &simplex[k].1, shrinkage))?;
                }
                continue;
            }
            next = nearer;
        }
        simplex[dimension] = next;
    }
}
