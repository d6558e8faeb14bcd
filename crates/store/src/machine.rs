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
    /// The lowest of `ulimit -v`, `ulimit -d` and what the container has left, if there is any.
    pub fn current() -> Option<Self> {
        let [address_space, data] = ulimits();
        let groups = fs::read_to_string("/proc/self/cgroup").unwrap_or_default();
        let container = cgroup_room(&groups, Path::new("/sys/fs/cgroup"));
        [
            (address_space, "`ulimit -v` allows"),
            (data, "`ulimit -d` allows"),
            (container, "the container allows another"),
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
        write!(formatter, "{} {}M", self.set_by, self.bytes >> 20)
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

/// Where a version of control groups keeps its figures.
struct Accounts {
    mount: &'static str,
    /// Above `memory.high`, a group is throttled until it gives memory back.
    limits: &'static [&'static str],
    usage: &'static str,
    /// The lines of `memory.stat` for cached files, which the system drops when it needs the room.
    cached: [&'static str; 2],
}

const VERSION_1: Accounts = Accounts {
    mount: "memory",
    limits: &["memory.limit_in_bytes"],
    usage: "memory.usage_in_bytes",
    cached: ["total_active_file", "total_inactive_file"],
};

const VERSION_2: Accounts = Accounts {
    mount: "",
    limits: &["memory.max", "memory.high"],
    usage: "memory.current",
    cached: ["active_file", "inactive_file"],
};

impl Accounts {
    /// What a group's processes leave of its limit, if it has one.
    fn room(&self, group: &Path) -> Option<u64> {
        /// Version 1 writes "no limit" as nearly 2^63.
        const UNLIMITED: u64 = 1 << 62;
        let text = |file: &str| fs::read_to_string(group.join(file)).unwrap_or_default();
        let number = |file: &&str| text(file).trim().parse::<u64>().ok();
        let limit = self.limits.iter().filter_map(number).min();
        let limit = limit.filter(|&bytes| bytes < UNLIMITED)?;
        let statistics = text("memory.stat");
        let cached = statistics.lines().filter_map(|line| {
            let (_, bytes) = (line.split_once(' ')).filter(|(key, _)| self.cached.contains(key))?;
            bytes.parse::<u64>().ok()
        });
        let used = cached.fold(number(&self.usage).unwrap_or(0), u64::saturating_sub);
        Some(limit.saturating_sub(used))
    }
}

/// The least room in the process's control group and in those above it, in either version.
fn cgroup_room(groups: &str, root: &Path) -> Option<u64> {
    let groups = groups.lines().filter_map(|line| {
        let (controllers, group) = line.split_once(':')?.1.split_once(":/")?;
        if controllers.is_empty() {
            Some((&VERSION_2, group))
        } else {
            let is_memory = controllers.split(',').any(|name| name == "memory");
            is_memory.then_some((&VERSION_1, group))
        }
    });
    let rooms = groups.flat_map(|(accounts, group)| {
        let groups = Path::new(group).ancestors();
        groups.filter_map(move |group| accounts.room(&root.join(accounts.mount).join(group)))
    });
    rooms.min()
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

    fn room_of(files: &[(&str, &str)]) -> impl Fn(&str) -> Option<u64> + use<> {
        let root = tempfile::tempdir().unwrap();
        for (file, text) in files {
            let path = root.path().join(file);
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(path, text).unwrap();
        }
        move |groups| cgroup_room(groups, root.path())
    }

    #[test]
    fn a_group_has_the_lowest_limit_on_its_way_to_the_root() {
        let limit = room_of(&[
            ("pod/job/memory.max", "max\n"),
            ("pod/memory.max", "3000\n"),
            ("memory.max", "5000\n"),
            ("memory/job/memory.limit_in_bytes", "2000\n"),
            ("memory/memory.limit_in_bytes", "9223372036854771712\n"),
        ]);
        assert_eq!(limit("0::/pod/job\n"), Some(3000));
        // A container may see its own group at the root, under the host's name for it.
        assert_eq!(limit("0::/docker/1234\n"), Some(5000));
        assert_eq!(limit("5:cpu:/other\n4:blkio,memory:/job\n"), Some(2000));
        assert_eq!(limit("5:cpu:/job\n4:memory:/\n"), None);
    }

    #[test]
    fn other_processes_take_room_but_cached_files_do_not() {
        let room = room_of(&[
            ("shared/memory.max", "9000\n"),
            ("shared/memory.high", "8000\n"),
            ("shared/memory.current", "7000\n"),
            (
                "shared/memory.stat",
                "anon 4000\nfile 3000\nactive_file 500\ninactive_file 2000\n",
            ),
            ("shared/job/memory.max", "6000\n"),
            ("shared/job/memory.current", "100\n"),
            ("full/memory.high", "1000\n"),
            ("full/memory.current", "1200\n"),
            ("memory/old/memory.limit_in_bytes", "2000\n"),
            ("memory/old/memory.usage_in_bytes", "900\n"),
            (
                "memory/old/memory.stat",
                "inactive_file 1\ntotal_inactive_file 300\n",
            ),
        ]);
        assert_eq!(room("0::/shared/job\n"), Some(3500));
        assert_eq!(room("0::/full\n"), Some(0));
        assert_eq!(room("4:memory:/old\n"), Some(1400));
    }
}
