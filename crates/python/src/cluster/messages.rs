//! Values as the bytes that a cluster stores and sends.

use std::io;

use translign_store::archive::{ArchiveReader, ArchiveWriter, Archived, Format};

use crate::error::Result;

/// Messages live no longer than one run. The version is that of the model files, whose tables they hold.
pub(super) const FORMAT: Format = Format {
    kind: "cluster message",
    version: 3,
};

pub(super) fn pack(
    write: impl FnOnce(&mut ArchiveWriter<'_>) -> io::Result<()>,
) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    let mut archive = ArchiveWriter::new(&mut bytes, FORMAT)?;
    write(&mut archive)?;
    archive.finish()?;
    Ok(bytes)
}

pub(super) fn packed(value: &impl Archived) -> Result<Vec<u8>> {
    Ok(pack(|archive| value.write(archive))?)
}

pub(super) fn unpack<T: Archived>(bytes: &[u8]) -> Result<T> {
    Ok(T::read(&mut ArchiveReader::from_bytes(bytes, FORMAT)?)?)
}
