//! Stores a large table of plain values as its bytes, which loads many times faster than value by
//! value. Use it as `#[serde(with = "crate::plain")]`.

use bytemuck::Pod;
use serde::de::{Error, Visitor};
use serde::{Deserializer, Serializer};

pub(crate) fn serialize<T: Pod, S: Serializer>(table: &[T], to: S) -> Result<S::Ok, S::Error> {
    to.serialize_bytes(bytemuck::cast_slice(table))
}

pub(crate) fn deserialize<'a, T: Pod, D: Deserializer<'a>>(from: D) -> Result<Vec<T>, D::Error> {
    from.deserialize_bytes(Table(Vec::new()))
}

struct Table<T>(Vec<T>);

impl<T: Pod> Visitor<'_> for Table<T> {
    type Value = Vec<T>;

    fn expecting(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(formatter, "values of {} bytes each", size_of::<T>())
    }

    fn visit_bytes<E: Error>(mut self, bytes: &[u8]) -> Result<Vec<T>, E> {
        if !bytes.len().is_multiple_of(size_of::<T>()) {
            return Err(E::invalid_length(bytes.len(), &self));
        }
        self.0.extend(
            bytes
                .chunks_exact(size_of::<T>())
                .map(bytemuck::pod_read_unaligned::<T>),
        );
        Ok(self.0)
    }
}
