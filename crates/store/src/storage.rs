//! Large arrays that live on the heap while an allowance lasts, and in mapped files after that.

use std::fmt;
use std::fs::File;
use std::io::{self, Read};
use std::ops::{Deref, DerefMut, Range};
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use bytemuck::Pod;
use memmap2::{Mmap, MmapMut};

pub use crate::machine::MemoryLimit;
use crate::machine::{free_space, usable_memory};
pub use crate::rows::Rows;
pub use crate::rows::RowsBuilder;

/// Arrays this small stay on the heap: a file each would cost more than it saves.
const SMALLEST_SPILL: usize = 64 << 10;
/// Arrays this large ask for huge pages. Tables are read at random, and in small pages most of a
/// look-up's time goes into finding the page.
const SMALLEST_HUGE: usize = 4 << 20;
/// The share of the usable memory that is given out by default.
const DEFAULT_SHARE: f64 = 0.4;
/// The default allowance on a system that does not tell how much memory it has.
const FALLBACK_ALLOWANCE: usize = 1 << 30;

/// A temporary file could not be made.
#[derive(Debug, thiserror::Error)]
pub struct StorageError {
    folder: PathBuf,
    cause: io::Error,
}

impl fmt::Display for StorageError {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (folder, cause) = (self.folder.display(), &self.cause);
        if cause.kind() == io::ErrorKind::OutOfMemory {
            return formatter.write_str(
                "out of memory, even for mapped files; raise `ulimit -v`, or lower --threads",
            );
        }
        write!(
            formatter,
            "cannot write a temporary file in {folder}: {cause}; free some space there or set TMPDIR"
        )
    }
}

/// Where large arrays go. Clones share one heap allowance. By default that is 40% of the machine's
/// free memory, or of the [`MemoryLimit`] if that is lower.
#[derive(Clone, Debug)]
pub struct Storage(Arc<Heap>);

#[derive(Debug)]
struct Heap {
    allowance: AtomicUsize,
    leased: AtomicUsize,
}

impl Default for Storage {
    fn default() -> Self {
        let share = |bytes| (bytes as f64 * DEFAULT_SHARE) as usize;
        Self::with_heap_allowance(usable_memory().map_or(FALLBACK_ALLOWANCE, share))
    }
}

impl Storage {
    /// Gives out this many bytes of heap at a time, and temporary files beyond that.
    pub fn with_heap_allowance(bytes: usize) -> Self {
        Self(Arc::new(Heap {
            allowance: AtomicUsize::new(bytes),
            leased: AtomicUsize::new(0),
        }))
    }

    /// The bytes of heap that are given out now.
    pub fn heap_in_use(&self) -> usize {
        self.0.leased.load(Ordering::Relaxed)
    }

    /// Lowers the allowance to at most `bytes`. Arrays that exist stay where they are.
    pub fn limit_heap(&self, bytes: usize) {
        self.0.allowance.fetch_min(bytes, Ordering::Relaxed);
    }

    /// Fails with an estimate unless this many more bytes fit on the heap and in `TMPDIR` together.
    pub fn check_room(&self, bytes: usize) -> Result<(), StorageError> {
        let allowance = self.0.allowance.load(Ordering::Relaxed);
        let spilt = bytes.saturating_sub(allowance.saturating_sub(self.heap_in_use())) as u64;
        if spilt == 0 {
            return Ok(());
        }
        let folder = std::env::temp_dir();
        let lack = match free_space(&folder) {
            Ok(free) if free >= spilt => return Ok(()),
            Ok(free) => format!("only {}M are free", free >> 20),
            Err(cause) => format!("the folder cannot be used ({cause})"),
        };
        let needed = spilt.div_ceil(1 << 20);
        let cause = format!("this run needs about {needed}M more there, but {lack}");
        Err(StorageError {
            folder,
            cause: io::Error::new(io::ErrorKind::StorageFull, cause),
        })
    }
}

/// Makes buffers. It is a trait so that it stays out of the API that `Storage` is part of.
pub trait Allocate {
    /// An empty buffer.
    fn buffer<T: Pod>(&self) -> Buffer<T>;

    /// A buffer of `len` zeros.
    fn zeroed<T: Pod>(&self, len: usize) -> Result<Buffer<T>, StorageError>;

    /// Counts heap that the caller allocates against the allowance, if there is room for it.
    fn lease(&self, bytes: usize) -> Option<Lease>;
}

impl Allocate for Storage {
    fn buffer<T: Pod>(&self) -> Buffer<T> {
        let lease = Lease::empty(self);
        Buffer {
            backing: Backing::Heap(Vec::new()),
            len: 0,
            lease,
        }
    }

    fn zeroed<T: Pod>(&self, len: usize) -> Result<Buffer<T>, StorageError> {
        let bytes = len.saturating_mul(size_of::<T>());
        let lease = self.lease(bytes);
        let is_huge = lease.is_some() && bytes >= SMALLEST_HUGE;
        let backing = if let Some(map) = is_huge.then(|| in_huge_pages(bytes)).flatten() {
            Backing::Mapped(map)
        } else if lease.is_some() || bytes < SMALLEST_SPILL {
            Backing::Heap(vec![T::zeroed(); len])
        } else {
            let folder = std::env::temp_dir();
            let map = tempfile::tempfile_in(&folder).and_then(|file| map_zeros(file, bytes));
            Backing::Mapped(map.map_err(|cause| StorageError { folder, cause })?)
        };
        Ok(Buffer {
            backing,
            len,
            lease: lease.unwrap_or_else(|| Lease::empty(self)),
        })
    }

    fn lease(&self, bytes: usize) -> Option<Lease> {
        let allowance = self.0.allowance.load(Ordering::Relaxed);
        let take = |leased: usize| leased.checked_add(bytes).filter(|&sum| sum <= allowance);
        self.0
            .leased
            .fetch_update(Ordering::Relaxed, Ordering::Relaxed, take)
            .ok()?;
        Some(Lease {
            storage: self.clone(),
            bytes,
        })
    }
}

/// Zeros in memory, on a system that has huge pages.
#[cfg(target_os = "linux")]
fn in_huge_pages(bytes: usize) -> Option<MmapMut> {
    let map = MmapMut::map_anon(bytes).ok()?;
    map.advise(memmap2::Advice::HugePage).ok().map(|()| map)
}

#[cfg(not(target_os = "linux"))]
fn in_huge_pages(_: usize) -> Option<MmapMut> {
    None
}

#[allow(unsafe_code)]
fn map_zeros(mut file: File, bytes: usize) -> io::Result<MmapMut> {
    // Real zeros rather than a sparse file: a full disk is then an error here, not a signal later.
    let mut zeros = io::BufReader::with_capacity(1 << 18, io::repeat(0).take(bytes as u64));
    io::copy(&mut zeros, &mut file)?;
    // SAFETY: the file has no name and its only handle is dropped, so nothing else can change it.
    unsafe { MmapMut::map_mut(&file) }
}

/// Heap bytes that return to the allowance when dropped.
pub struct Lease {
    storage: Storage,
    bytes: usize,
}

impl Lease {
    fn empty(storage: &Storage) -> Self {
        Self {
            storage: storage.clone(),
            bytes: 0,
        }
    }

    /// Returns whether the allowance had room.
    fn raise_to(&mut self, bytes: usize) -> bool {
        let more = self.storage.lease(bytes.saturating_sub(self.bytes));
        more.map(|mut more| self.bytes += std::mem::take(&mut more.bytes))
            .is_some()
    }
}

impl Drop for Lease {
    fn drop(&mut self) {
        self.storage
            .0
            .leased
            .fetch_sub(self.bytes, Ordering::Relaxed);
    }
}

enum Backing<T> {
    Heap(Vec<T>),
    Mapped(MmapMut),
}

/// A growable array from a [`Storage`].
pub struct Buffer<T> {
    backing: Backing<T>,
    len: usize,
    lease: Lease,
}

impl<T: Pod> Buffer<T> {
    /// Appends values.
    pub fn extend_from_slice(&mut self, values: &[T]) -> Result<(), StorageError> {
        let (start, end) = (self.len, self.len + values.len());
        if end > self.whole().len() {
            self.grow(end)?;
        }
        self.len = end;
        self[start..].copy_from_slice(values);
        Ok(())
    }

    /// Appends one value.
    pub fn push(&mut self, value: T) -> Result<(), StorageError> {
        self.extend_from_slice(&[value])
    }

    /// Drops all but the first `len` values.
    pub fn truncate(&mut self, len: usize) {
        self.len = self.len.min(len);
    }

    /// Makes the buffer immutable and shareable.
    pub fn freeze(self) -> Array<T> {
        Array(Contents::Owned(Arc::new(self)))
    }

    fn grow(&mut self, len: usize) -> Result<(), StorageError> {
        let larger = |capacity: usize| len.max(capacity + capacity / 2);
        // The allocator can move a large block's pages, where a copy would touch each of them anew.
        if let Backing::Heap(values) = &mut self.backing {
            let capacity = larger(values.capacity());
            if len > values.capacity() && self.lease.raise_to(capacity * size_of::<T>()) {
                values.reserve_exact(capacity - values.len());
            }
            if len <= values.capacity() {
                values.resize(len, T::zeroed());
                return Ok(());
            }
        }
        let mut moved = self.lease.storage.zeroed(larger(self.whole().len()))?;
        moved[..self.len].copy_from_slice(self);
        moved.len = self.len;
        *self = moved;
        Ok(())
    }

    #[inline]
    fn whole(&self) -> &[T] {
        match &self.backing {
            Backing::Heap(values) => values,
            Backing::Mapped(map) => bytemuck::cast_slice(map),
        }
    }
}

impl<T: Pod> Deref for Buffer<T> {
    type Target = [T];

    #[inline]
    fn deref(&self) -> &[T] {
        &self.whole()[..self.len]
    }
}

impl<T: Pod> DerefMut for Buffer<T> {
    fn deref_mut(&mut self) -> &mut [T] {
        match &mut self.backing {
            Backing::Heap(values) => &mut values[..self.len],
            Backing::Mapped(map) => &mut bytemuck::cast_slice_mut(map)[..self.len],
        }
    }
}

impl<T> fmt::Debug for Buffer<T> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "Buffer({} values)", self.len)
    }
}

/// An immutable array, on the heap or in a mapped file. Clones share the values.
#[derive(Clone)]
pub struct Array<T>(Contents<T>);

#[derive(Clone)]
enum Contents<T> {
    Owned(Arc<Buffer<T>>),
    Archived(Arc<Mmap>, Range<usize>),
}

impl<T: Pod> Array<T> {
    /// The caller has checked that `bytes` lies in the map and holds whole, aligned values.
    pub(crate) fn in_map(map: Arc<Mmap>, bytes: Range<usize>) -> Self {
        Self(Contents::Archived(map, bytes))
    }
}

impl<T: Pod> Deref for Array<T> {
    type Target = [T];

    #[inline]
    fn deref(&self) -> &[T] {
        match &self.0 {
            Contents::Owned(buffer) => buffer,
            Contents::Archived(map, bytes) => bytemuck::cast_slice(&map[bytes.clone()]),
        }
    }
}

impl<T: Pod> From<Vec<T>> for Array<T> {
    fn from(values: Vec<T>) -> Self {
        let lease = Lease::empty(&Storage::with_heap_allowance(0));
        Buffer {
            len: values.len(),
            backing: Backing::Heap(values),
            lease,
        }
        .freeze()
    }
}

impl<T: Pod> FromIterator<T> for Array<T> {
    fn from_iter<I: IntoIterator<Item = T>>(values: I) -> Self {
        Vec::from_iter(values).into()
    }
}

impl<T: Pod> Default for Array<T> {
    fn default() -> Self {
        Vec::new().into()
    }
}

impl<T: Pod> fmt::Debug for Array<T> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "Array({} values)", self.len())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_buffer_keeps_its_values_when_it_outgrows_the_allowance() {
        let storage = Storage::with_heap_allowance(100_000);
        let mut buffer = storage.buffer();
        for value in 0..100_000_u32 {
            buffer.push(value).unwrap();
        }
        assert!(matches!(buffer.backing, Backing::Mapped(_)));
        assert!(buffer.freeze().iter().copied().eq(0..100_000));
    }

    #[test]
    fn a_growing_buffer_leases_its_capacity_and_returns_it() {
        let storage = Storage::with_heap_allowance(1 << 20);
        let mut buffer = storage.buffer();
        for value in 0..100_000_u32 {
            buffer.push(value).unwrap();
        }
        assert!((400_000..=600_000).contains(&storage.heap_in_use()));
        assert!(buffer.iter().copied().eq(0..100_000));
        drop(buffer);
        assert_eq!(storage.heap_in_use(), 0);
    }

    #[cfg(unix)]
    #[test]
    fn what_fits_neither_heap_nor_disk_is_refused_with_an_estimate() {
        let storage = Storage::with_heap_allowance(1 << 60);
        storage.check_room(1 << 60).unwrap();
        storage.limit_heap(1 << 59);
        let refusal = storage.check_room(1 << 60).unwrap_err().to_string();
        let estimate = format!("about {}M more", 1_u64 << 39);
        assert!(
            refusal.contains(&estimate) && refusal.contains("are free"),
            "{refusal}"
        );
    }

    #[test]
    fn dropped_buffers_return_their_heap() {
        let storage = Storage::with_heap_allowance(1 << 20);
        let on_heap = |buffer: &Buffer<u8>| matches!(buffer.backing, Backing::Heap(_));
        let first = storage.zeroed(700_000).unwrap();
        assert!(on_heap(&first));
        assert!(!on_heap(&storage.zeroed(700_000).unwrap()));
        drop(first);
        assert!(on_heap(&storage.zeroed(700_000).unwrap()));
    }
}
