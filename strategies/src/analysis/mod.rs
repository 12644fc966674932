//! What the distribution of run times says about restarts.
