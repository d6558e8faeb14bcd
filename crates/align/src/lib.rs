//! IBM Model 1, the HMM, Model 4, word classes and symmetrisation.
