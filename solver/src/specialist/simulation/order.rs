//! Orders the inputs. The first vary within a block, and the search sets the others in turn.

use super::network::Network;
use crate::coroutine::Meter;

/// The nodes whose supports stand for all.
const SAMPLE: usize = 4096;

/// Orders of the inputs that matter, each good for another kind of circuit.
pub(super) async fn candidates(network: &Network, meter: &mut Meter) -> Vec<Vec<usize>> {
    let conditions = network.conditions.iter().map(|signal| network.supports[signal.node as usize]);
    let mut conditions: Vec<u128> = conditions.collect();
    conditions.sort_unstable();
    conditions.dedup();
    let relevant = conditions.iter().fold(0, |all, support| all | support);
    let sample = network.supports.iter().step_by(network.supports.len().div_ceil(SAMPLE));
    let cheap = cheapest_last(sample.copied().collect(), relevant, meter).await;
    let pruning = conditions_first(conditions, &cheap, meter).await;
    if pruning == cheap { vec![cheap] } else { vec![cheap, pruning] }
}

/// The last input changes most often, so it should be the one on which the fewest nodes depend.
async fn cheapest_last(mut supports: Vec<u128>, relevant: u128, meter: &mut Meter) -> Vec<usize> {
    let has = |set: u128, input: usize| set >> input & 1 == 1;
    let mut open: Vec<usize> =
        (0..u128::BITS as usize).filter(|&input| has(relevant, input)).collect();
    let mut order = Vec::new();
    while let Some(&last) =
        open.iter().min_by_key(|&&input| supports.iter().filter(|&&set| has(set, input)).count())
    {
        meter.spend(open.len() * supports.len() / 10).await;
        supports.retain(|&set| !has(set, last));
        open.retain(|&input| input != last);
        order.insert(0, last);
    }
    order
}

/// Completes, again and again, the condition that lacks the fewest inputs. Ties follow `otherwise`.
async fn conditions_first(
    mut supports: Vec<u128>,
    otherwise: &[usize],
    meter: &mut Meter,
) -> Vec<usize> {
    let mut order = Vec::new();
    while let Some(&lacking) =
        supports.iter().filter(|&&set| set != 0).min_by_key(|set| set.count_ones())
    {
        order.extend(otherwise.iter().filter(|&&input| lacking >> input & 1 == 1));
        supports.iter_mut().for_each(|set| *set &= !lacking);
        meter.spend(supports.len() / 3).await;
    }
    order
}
