//! Character alignment, n-gram models and transliterators.
