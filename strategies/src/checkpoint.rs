//! When a policy next looks at a run, and what it decides there.

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Checkpoint {
    /// When it is this long, in the policy's unit.
    Length(f64),
    /// When its trace has this many samples.
    Samples(usize),
    /// When an observation [triggers](crate::Policy::is_triggered_by) it, as a rise in glue does.
    Trigger,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Decision {
    GoOn(Checkpoint),
    Restart,
}
