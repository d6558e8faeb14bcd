//! The HMM alignment model (Vogel, Ney and Tillmann 1996), with NULL states.

mod band;
mod jumps;
mod kernel;
#[cfg(test)]
mod tests;
mod transitions;

pub(crate) use jumps::{JumpCounter, JumpLayout, Jumps, LEAST_JUMP};
pub(crate) use kernel::{Lattice, LogProduct};
pub(crate) use transitions::Transitions;
