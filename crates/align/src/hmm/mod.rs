//! The HMM alignment model (Vogel, Ney and Tillmann 1996), with NULL states.

mod jumps;
mod kernel;
mod transitions;

pub(crate) use jumps::{JumpCounter, JumpLayout, Jumps};
pub(crate) use kernel::{Lattice, LogProduct};
pub(crate) use transitions::Transitions;
