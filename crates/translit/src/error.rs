//! What can go wrong in this crate.

/// An error in training, loading or using a transliterator.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The training list is empty, or none of its pairs could be aligned.
    #[error("no usable word pair to train on; give pairs that spell one name in two scripts")]
    NoPairs,
    /// Both sides have thousands of distinct characters.
    #[error("{0} source and {1} target characters are too many to pair up; romanise one side")]
    TooManyCharacters(usize, usize),
    /// No engine has this name.
    #[error("there is no engine `{0}`; choose ensemble, phrase, maxent or units")]
    UnknownEngine(String),
    /// The tables of a stored model contradict each other.
    #[error("the model's {0} is inconsistent; train the model again")]
    Inconsistent(&'static str),
}
