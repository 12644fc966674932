//! Runs a program on blocks of 1,024 bits, with the widest vectors that the processor has.

use std::array;

use super::program::{BLOCK_INPUTS, Instruction, Operand, Program, Segment};
use crate::truth_table::COLUMNS;

const WORDS: usize = 1 << (BLOCK_INPUTS - COLUMNS.len());
/// The ticks are the same on every processor, so that runs repeat.
const INSTRUCTIONS_PER_TICK: usize = 3;

#[derive(Clone, Copy)]
#[repr(align(64))]
struct Block([u64; WORDS]);

pub(super) struct Machine {
    program: Program,
    slots: Vec<Block>,
    /// For each depth, the bits in which all conditions so far hold.
    surviving: Vec<Block>,
}

impl Machine {
    pub fn new(program: Program) -> Self {
        let mut slots = vec![Block([0; WORDS]); program.slot_count];
        for place in 0..program.inputs.len().min(BLOCK_INPUTS) {
            slots[1 + place] =
                Block(array::from_fn(|word| match place.checked_sub(COLUMNS.len()) {
                    None => COLUMNS[place],
                    Some(bit) => u64::MAX * (word >> bit & 1) as u64,
                }));
        }
        Self { slots, surviving: vec![Block([0; WORDS]); program.depths.len()], program }
    }

    /// The number of inputs that the search sets.
    pub fn depth(&self) -> usize {
        self.program.depths.len() - 1
    }

    /// Gives the input of a depth its value, and says whether any bit survives. The depths above must
    /// have run and survived. Depth 0 has no input.
    pub fn run(&mut self, depth: usize, value: bool, ticks: &mut u64) -> bool {
        self.surviving[depth] = Block([u64::MAX; WORDS]);
        if depth > 0 {
            self.slots[BLOCK_INPUTS + depth] = Block([u64::MAX * u64::from(value); WORDS]);
            self.surviving[depth] = self.surviving[depth - 1];
        }
        let (code, surviving) = (&self.program.depths[depth], &mut self.surviving[depth]);
        *ticks += (2 + fastest(code, &mut self.slots, surviving) / INSTRUCTIONS_PER_TICK) as u64;
        surviving.0 != [0; WORDS]
    }

    /// A bit for each input of the network, from an assignment that has survived the last depth.
    pub fn surviving_inputs(&self) -> u128 {
        let surviving = self.surviving[self.depth()].0;
        let word = surviving.iter().position(|&word| word != 0).unwrap_or(0);
        let value = |block: &Block| {
            u128::from(block.0[word] >> (surviving[word].trailing_zeros() % 64) & 1)
        };
        self.program
            .inputs
            .iter()
            .zip(&self.slots[1..])
            .map(|(input, block)| value(block) << input)
            .sum()
    }
}

fn fastest(code: &[Segment], slots: &mut [Block], surviving: &mut Block) -> usize {
    #[cfg(target_arch = "x86_64")]
    {
        #[target_feature(enable = "avx512f")]
        fn with_avx512(code: &[Segment], slots: &mut [Block], surviving: &mut Block) -> usize {
            execute(code, slots, surviving)
        }
        #[target_feature(enable = "avx2")]
        fn with_avx2(code: &[Segment], slots: &mut [Block], surviving: &mut Block) -> usize {
            execute(code, slots, surviving)
        }
        if is_x86_feature_detected!("avx512f") {
            // SAFETY: the processor has these instructions.
            return unsafe { with_avx512(code, slots, surviving) };
        } else if is_x86_feature_detected!("avx2") {
            // SAFETY: as above.
            return unsafe { with_avx2(code, slots, surviving) };
        }
    }
    execute(code, slots, surviving)
}

/// Returns how many instructions it has run. It is inlined, to be compiled for each kind of vector.
#[inline(always)]
fn execute(code: &[Segment], slots: &mut [Block], surviving: &mut Block) -> usize {
    let mask = |operand: Operand| i64::from(operand.mask) as u64;
    let mut count = 0;
    for Segment { instructions, condition } in code {
        for &Instruction { a, b, c, result } in instructions {
            let (first, second) = (&slots[a.slot as usize].0, &slots[b.slot as usize].0);
            let mut block = slots[c as usize];
            for word in 0..WORDS {
                block.0[word] ^= (first[word] ^ mask(a)) & (second[word] ^ mask(b));
            }
            slots[result as usize] = block;
        }
        count += 2 + instructions.len();
        let Some(condition) = *condition else { continue };
        let mut any = 0;
        for (word, holds) in surviving.0.iter_mut().zip(&slots[condition.slot as usize].0) {
            *word &= holds ^ mask(condition);
            any |= *word;
        }
        if any == 0 {
            break;
        }
    }
    count
}
