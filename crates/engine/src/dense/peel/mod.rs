//! Word-parallel peeling: removes, 64 or 256 at a time, the configurations from which every
//! computation soon reaches the target. What is left holds every end component outside it.
//!
//! The low digits of a configuration's number pick a bit of a *block*, and the high digits pick the
//! block. Within a block, all the configurations in which a process makes the same change are one
//! mask, and their successors are the bits of one block, shifted. A configuration stays if some
//! successor stays, or if it is a deadlock. Each outcome of a draw counts as a successor, which can
//! only keep more.
//!
//! The masks describe moves of one process. The distributed daemon may also move several that read
//! each other, so a configuration that no single move keeps is tested for such a step on its own,
//! if the masks show two such processes enabled.

mod kernel;
mod masks;

use rayon::prelude::*;

use kernel::Kernel;
use masks::Masks;

use super::{ConfigSet, Index, Machine, Movers, Stepper};
use crate::{Attempt, Limits, bits};

/// A pass costs about 1/300 of a search, so more of them cannot pay.
const MAX_PASSES: u32 = 300;
/// A pass is split into so many batches, each of which sees the changes of those before it.
const BATCHES: usize = 16;

struct Peeler<'a> {
    machine: &'a Machine,
    limits: &'a Limits,
    masks: Masks,
    kernel: Kernel,
    /// The blocks, with a spare one at each end so that a shifted read stays in bounds.
    words: Vec<u64>,
    /// For each block, the batch in which it last changed, and that in which it was last looked at.
    changed: Vec<u32>,
    seen: Vec<u32>,
    empty: Vec<bool>,
}

/// What one thread found in one batch.
#[derive(Default)]
struct Removals {
    blocks: Vec<usize>,
    words: Vec<u64>,
    single_checks: u64,
}

/// A superset of `target` outside which lies every end component that lies outside `target`.
pub fn peel(machine: &Machine, target: &ConfigSet, limits: &Limits) -> Attempt<ConfigSet> {
    let masks = matches!(machine.movers, Movers::One | Movers::Entangled)
        .then(|| Masks::new(machine))
        .flatten();
    let Some(masks) = masks else {
        return Ok(target.clone());
    };
    let (blocks, width, length) = (
        (machine.size / masks.block_bits) as usize,
        masks.block_words,
        masks.block_bits,
    );
    let mut words = vec![0; (blocks + 2) * width + 1];
    for (block, own) in words[width..]
        .chunks_exact_mut(width)
        .take(blocks)
        .enumerate()
    {
        for (word, offset) in own.iter_mut().zip((0..length).step_by(64)) {
            *word = !target.word_at(block as u64 * length + offset)
                & bits::first((length - offset) as usize);
        }
    }
    let (changed, seen, empty) = (vec![0; blocks], vec![0; blocks], vec![false; blocks]);
    let mut peeler = Peeler {
        machine,
        limits,
        masks,
        kernel: Kernel::fastest(),
        words,
        changed,
        seen,
        empty,
    };
    peeler.run()?;
    let closed = ConfigSet::full(machine.size);
    for (block, own) in peeler.words[width..]
        .chunks_exact(width)
        .take(blocks)
        .enumerate()
    {
        for (&word, offset) in own
            .iter()
            .zip((0..length).step_by(64))
            .filter(|(word, _)| **word != 0)
        {
            closed.remove_word(block as u64 * length + offset, word);
        }
    }
    Ok(closed)
}

impl Peeler<'_> {
    fn run(&mut self) -> Attempt<()> {
        let (blocks, width) = (self.changed.len(), self.masks.block_words);
        let (length, threads) = (blocks.div_ceil(BATCHES), self.limits.threads());
        let (mut clock, mut single_checks) = (0, 0);
        for pass in 0..MAX_PASSES {
            let mut is_settled = true;
            self.limits
                .report(|activity| activity.begin_pass(blocks.div_ceil(length) as u64));
            let first_batch = clock;
            let mut starts: Vec<usize> = (0..blocks).step_by(length).collect();
            if pass % 2 == 1 {
                starts.reverse();
            }
            for batch in starts
                .into_iter()
                .map(|start| start..blocks.min(start + length))
            {
                self.limits
                    .report(|activity| activity.reach(u64::from(clock - first_batch)));
                clock += 1;
                let parts = if threads > 1 && length * width >= 512 {
                    8 * threads
                } else {
                    1
                };
                let part = |part: usize| self.examine(batch.clone().skip(part).step_by(parts));
                let found: Vec<Removals> = if parts > 1 {
                    (0..parts).into_par_iter().map(part).collect()
                } else {
                    vec![part(0)]
                };
                self.limits.poll()?;
                self.seen[batch].fill(clock);
                for removals in found {
                    single_checks += removals.single_checks;
                    for (&block, gone) in removals.blocks.iter().zip(removals.words.chunks(width)) {
                        let own = &mut self.words[(block + 1) * width..][..width];
                        own.iter_mut()
                            .zip(gone)
                            .for_each(|(word, gone)| *word &= !gone);
                        (self.changed[block], self.empty[block], is_settled) =
                            (clock, own.iter().all(|&word| word == 0), false);
                    }
                }
            }
            if is_settled || single_checks > 2 * self.machine.size {
                break;
            }
        }
        Ok(())
    }

    fn examine(&self, blocks: impl Iterator<Item = usize>) -> Removals {
        let (machine, width) = (self.machine, self.masks.block_words);
        let mut stepper = Stepper::new(machine, self.limits);
        let (mut removals, mut digits) = (Removals::default(), [0; bits::WIDTH]);
        let (mut lost, mut scratch, mut moves) = (vec![0; width], vec![0; width], Vec::new());
        for block in blocks
            .filter(|&block| !self.empty[block])
            .take_while(|_| !self.limits.stopped())
        {
            machine.decode(block as u64 * self.masks.block_bits, &mut digits);
            moves.clear();
            moves.extend(
                (0..machine.processes())
                    .rev()
                    .map(|process| self.masks.of(process, &digits)),
            );
            let mut shifts = moves.iter().flat_map(|own| &own.shifts);
            let successor = |shift: &masks::Shift| block.wrapping_add_signed(shift.blocks);
            if machine.movers == Movers::One
                && self.seen[block] > 0
                && shifts
                    .clone()
                    .all(|shift| self.changed[successor(shift)] < self.seen[block])
            {
                continue;
            }
            lost.copy_from_slice(&self.words[(block + 1) * width..][..width]);
            let is_kept = shifts.any(|shift| {
                let from = ((successor(shift) + 1) * width * 64).wrapping_add_signed(shift.bits);
                !self.empty[successor(shift)]
                    && !self.kernel.clear(
                        &mut lost,
                        &shift.mask,
                        &self.words[from / 64..],
                        from as u32 % 64,
                    )
            });
            if is_kept {
                continue;
            }
            for (word, lost) in lost.iter_mut().enumerate().filter(|(_, lost)| **lost != 0) {
                *lost &= moves
                    .iter()
                    .fold(0, |enabled, own| enabled | own.enabled[word]);
            }
            if machine.movers == Movers::Entangled {
                moves.reverse();
                let suspects = self.masks.may_be_entangled(&moves, &lost, &mut scratch);
                for (word, bit) in suspects
                    .iter()
                    .enumerate()
                    .flat_map(|(word, &suspects)| bits::ones(suspects).map(move |bit| (word, bit)))
                {
                    removals.single_checks += 1;
                    stepper.load(block as u64 * self.masks.block_bits + (64 * word + bit) as u64);
                    if !stepper.all_joint_steps(|step| step.all_outcomes(|next| !self.holds(next)))
                    {
                        lost[word] &= !(1 << bit);
                    }
                }
            }
            if lost.iter().any(|&word| word != 0) {
                removals.blocks.push(block);
                removals.words.extend(&lost);
            }
        }
        removals
    }

    fn holds(&self, index: Index) -> bool {
        let (block, bit) = (
            (index / self.masks.block_bits) as usize,
            (index % self.masks.block_bits) as usize,
        );
        self.words[(block + 1) * self.masks.block_words + bit / 64] >> (bit % 64) & 1 == 1
    }
}
