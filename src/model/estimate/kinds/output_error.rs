//! Transfer functions with no noise model to speak of, which must then follow the log from its inputs alone.

use super::transfers::{Output, variant};
use crate::error::Result;
use crate::model::estimate::candidate::{Candidate, DOUBTED, OUTRUN};
use crate::model::estimate::screen::Evidence;
use crate::model::transfer::{better_validated, is_suspect};
use crate::progress::Progress;

/// A longer log pins down the slow response in spite of the noise model.
const MOST_SAMPLES: usize = 4_000;

/// Only where it follows a held-out part of the log better than the transfer functions do: clearly so in open loop.
pub fn propose(evidence: &Evidence, _: &Candidate, progress: Progress) -> Result<Vec<Candidate>> {
    if evidence.data.samples() > MOST_SAMPLES {
        return Ok(vec![]);
    }
    let mut outputs = vec![];
    for (index, best) in evidence.rankings.iter().map(|ranking| &ranking[0]).enumerate() {
        let (record, progress) = (evidence.record(index), progress.item(index, evidence.data.outputs));
        let ranking =
            is_suspect(&record, best).then(|| evidence.search(index, true, progress)).transpose()?;
        let found = ranking.and_then(|ranking| better_validated(&record, best, ranking));
        outputs.push(found.map(|(fit, ranking)| Output::among(fit, record.with_output_error(true), ranking)));
    }
    let strikes_out = Some(if evidence.feedback.allows_direct() { OUTRUN } else { DOUBTED });
    let candidate = variant("output error", evidence, outputs);
    Ok(candidate.map(|candidate| Candidate { strikes_out, ..candidate }).into_iter().collect())
}
