//! Word alignment from text to links: configuration, training and saved models.
