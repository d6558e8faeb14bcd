//! How much memory and temporary space this process may use.

use std::fmt;
use std::fs;
use std::io;
use std::path::Path;

/// The memory beyond which the system refuses or ends this process.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct MemoryLimit {
    bytes: usize,
    set_by: &'static str,
}

impl MemoryLimit {
    /// The lowest of `ulimit -v`, `ulimit -d` and the container's limit, if there is any.
    pub fn current() -> Option<Self> {
        let [address_space, data] = ulimits();
        let groups = fs::read_to_string("/proc/self/cgroup").unwrap_or_default();
        let container = cgroup_limit(&groups, Path::new("/sys/fs/cgroup"));
        [
            (address_space, "`ulimit -v`"),
            (data, "`ulimit -d`"),
            (container, "the container"),
        ]
        .into_iter()
        .filter_map(|(bytes, set_by)| {
            let bytes = usize::try_from(bytes?).ok()?;
            Some(Self { bytes, set_by })
        })
        .min_by_key(|limit| limit.bytes)
    }

    /// The limit.
    pub fn bytes(self) -> usize {
        self.bytes
    }
}

impl fmt::Display for MemoryLimit {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{} allows {}M", self.set_by, self.bytes >> 20)
    }
}

#[cfg(unix)]
fn ulimits() -> [Option<u64>; 2] {
    use rustix::process::{Resource, getrlimit};
    [Resource::As, Resource::Data].map(|resource| getrlimit(resource).current)
}

#[cfg(not(unix))]
fn ulimits() -> [Option<u64>; 2] {
    [None; 2]
}

/// The lowest limit of the process's control group and of those above it, in either version.
fn cgroup_limit(groups: &str, root: &Path) -> Option<u64> {
    /// Version 1 writes "no limit" as nearly 2^63.
    const UNLIMITED: u64 = 1 << 62;
    let files = groups.lines().filter_map(|line| {
        let (controllers, group) = line.split_once(':')?.1.split_once(":/")?;
        if controllers.is_empty() {
            Some(("", group, "memory.max"))
        } else {
            let is_memory = controllers.split(',').any(|name| name == "memory");
            is_memory.then_some(("memory", group, "memory.limit_in_bytes"))
        }
    });
    files
        .flat_map(|(mount, group, file)| {
            let groups = Path::new(group).ancestors();
            groups.map(move |group| root.join(mount).join(group).join(file))
        })
        .filter_map(|file| fs::read_to_string(file).ok()?.trim().parse().ok())
        .filter(|&bytes| bytes < UNLIMITED)
        .min()
}

/// The machine's free memory, or the limit if that is lower. `None` where neither is known.
pub(crate) fn usable_memory() -> Option<usize> {
    let free = || {
        let text = fs::read_to_string("/proc/meminfo").ok()?;
        let (_, rest) = text.split_once("MemAvailable:")?;
        let kilobytes: usize = rest.split_whitespace().next()?.parse().ok()?;
        kilobytes.checked_mul(1024)
    };
    let limit = MemoryLimit::current().map(MemoryLimit::bytes);
    limit.into_iter().chain(free()).min()
}

/// The bytes that can still be written in a folder.
#[cfg(unix)]
pub(crate) fn free_space(folder: &Path) -> io::Result<u64> {
    let disk = rustix::fs::statvfs(folder)?;
    // Some file systems report no size at all.
    Ok(match disk.f_blocks {
        0 => u64::MAX,
        _ => disk.f_bavail.saturating_mul(disk.f_frsize),
    })
}

#[cfg(not(unix))]
pub(crate) fn free_space(folder: &Path) -> io::Result<u64> {
    fs::metadata(folder).map(|_| u64::MAX)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_group_has_the_lowest_limit_on_its_way_to_the_root() {
        let root = tempfile::tempdir().unwrap();
        for (file, text) in [
            ("pod/job/memory.max", "max\n"),
            ("pod/memory.max", "3000\n"),
            ("memory.max", "5000\n"),
            ("memory/job/memory.limit_in_bytes", "2000\n"),
            ("memory/memory.limit_in_bytes", "9223372036854771712\n"),
        ] {
            let path = root.path().join(file);
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(path, text).unwrap();
        }
        let limit = |groups| cgroup_limit(groups, root.path());
        assert_eq!(limit("0::/pod/job\n"), Some(3000));
        // A container may see its own group at the root, under the host's name for it.
        assert_eq!(limit("0::/docker/1234\n"), Some(5000));
        assert_eq!(limit("5:cpu:/other\n4:blkio,memory:/job\n"), Some(2000));
        assert_eq!(limit("5:cpu:/job\n4:memory:/\n"), None);
    }
}
