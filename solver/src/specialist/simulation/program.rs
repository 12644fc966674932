//! Turns a network into straight-line code for each depth of the search.
//!
//! A node that only its own depth reads gives its slot back after its last use. So the blocks in use
//! mostly fit in the processor's first cache.

use super::network::{Network, Signal};

/// The inputs that vary within a block.
pub(super) const BLOCK_INPUTS: usize = 10;

/// A block, and a mask to negate it by.
#[derive(Clone, Copy)]
pub(super) struct Operand {
    pub slot: u32,
    pub mask: i32,
}

/// Writes `a ∧ b ⊕ c` to a slot.
#[derive(Clone, Copy)]
pub(super) struct Instruction {
    pub a: Operand,
    pub b: Operand,
    pub c: u32,
    pub result: u32,
}

/// Instructions, and then a condition that must hold in some bit for the rest to be worth running.
#[derive(Clone, Default)]
pub(super) struct Segment {
    pub instructions: Vec<Instruction>,
    pub condition: Option<Operand>,
}

pub(super) struct Program {
    /// The network's inputs, as they are in the slots from 1 on. Slot 0 is false.
    pub inputs: Vec<usize>,
    /// The code of each depth, from the one at which the search has set no input.
    pub depths: Vec<Vec<Segment>>,
    pub slot_count: usize,
}

/// How a node is read.
#[derive(Clone, Copy, Default)]
struct Use {
    readers: u32,
    is_read_deeper: bool,
}

pub(super) fn compile(network: &Network, order: &[usize]) -> Program {
    let (nodes, first_gate) = (&network.nodes, 1 + network.input_count);
    let (mut depths, mut slots) = (vec![0; nodes.len()], vec![0; nodes.len()]);
    for (place, input) in order.iter().enumerate() {
        (depths[1 + input], slots[1 + input]) =
            ((1 + place).saturating_sub(BLOCK_INPUTS), 1 + place as u32);
    }
    for node in first_gate..nodes.len() {
        depths[node] = nodes[node].iter().map(|own| depths[own.node as usize]).max().unwrap_or(0);
    }
    let mut uses = uses(network, &depths);
    let mut conditions = network.conditions.clone();
    conditions.sort_unstable_by_key(|own| (depths[own.node as usize], *own));
    let mut conditions = conditions.into_iter().peekable();
    let mut scheduled: Vec<usize> =
        (0..nodes.len()).filter(|&node| uses[node].readers > 0).collect();
    scheduled.sort_by_key(|&node| depths[node]);

    let code = vec![vec![Segment::default()]; 1 + order.len().saturating_sub(BLOCK_INPUTS)];
    let mut program = Program { inputs: order.to_vec(), depths: code, slot_count: 1 + order.len() };
    let mut free: Vec<u32> = Vec::new();
    let mut read = |signal: Signal, slots: &[u32], free: &mut Vec<u32>| {
        let (node, slot) = (signal.node as usize, slots[signal.node as usize]);
        uses[node].readers -= 1;
        free.extend(
            (node >= first_gate && uses[node].readers == 0 && !uses[node].is_read_deeper)
                .then_some(slot),
        );
        Operand { slot, mask: -i32::from(signal.is_negated) }
    };
    for node in scheduled {
        let segments = &mut program.depths[depths[node]];
        let last = segments.len() - 1;
        if node >= first_gate {
            let [a, b, c] = nodes[node].map(|signal| read(signal, &slots, &mut free));
            // A node that deeper ones read may take a freed slot: its own depth runs again before they do.
            slots[node] = free.pop().unwrap_or_else(|| {
                program.slot_count += 1;
                program.slot_count as u32 - 1
            });
            segments[last].instructions.push(Instruction { a, b, c: c.slot, result: slots[node] });
        }
        while let Some(condition) = conditions.next_if(|own| own.node as usize == node) {
            let last = segments.len() - 1;
            segments[last].condition = Some(read(condition, &slots, &mut free));
            segments.push(Segment::default());
        }
    }
    program
}

/// Nodes that no condition depends on have no readers.
fn uses(network: &Network, depths: &[usize]) -> Vec<Use> {
    let mut uses = vec![Use::default(); network.nodes.len()];
    network.conditions.iter().for_each(|condition| uses[condition.node as usize].readers += 1);
    for node in (1 + network.input_count..uses.len()).rev() {
        if uses[node].readers > 0 {
            for operand in network.nodes[node].map(|signal| signal.node as usize) {
                uses[operand].readers += 1;
                uses[operand].is_read_deeper |= depths[operand] < depths[node];
            }
        }
    }
    uses
}
