//! What the system leaves to this process: the machine, its cgroups and `ulimit`.

use std::fs;
use std::path::Path;

use rustix::process::{Resource, getrlimit};

use super::error::Limit;

/// Some bytes of memory, and the limit that allows no more.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Room {
    pub bytes: usize,
    pub limit: Limit,
}

impl Room {
    pub fn or_less(self, other: Self) -> Self {
        if other.bytes < self.bytes { other } else { self }
    }
}

fn number_after(path: impl AsRef<Path>, key: &str) -> Option<usize> {
    let text = fs::read_to_string(path).ok()?;
    text.lines().find_map(|line| line.strip_prefix(key))?.split_whitespace().next()?.parse().ok()
}

/// What the machine and every cgroup around this process have free.
pub fn free_memory() -> Room {
    free_memory_under(Path::new("/"))
}

fn free_memory_under(root: &Path) -> Room {
    let machine = number_after(root.join("proc/meminfo"), "MemAvailable:").map(|kib| kib << 10);
    let mut free = Room { bytes: machine.unwrap_or_else(free_without_proc), limit: Limit::Machine };
    for line in fs::read_to_string(root.join("proc/self/cgroup")).unwrap_or_default().lines() {
        let (tree, limit, used, cache, own) = match line.splitn(3, ':').collect::<Vec<_>>()[..] {
            [_, "", own] => ("", "memory.max", "memory.current", "inactive_file ", own),
            [_, "memory", own] => {
                ("memory", "memory.limit_in_bytes", "memory.usage_in_bytes", "total_inactive_file ", own)
            }
            _ => continue,
        };
        for group in Path::new(own.trim_start_matches('/')).ancestors() {
            let folder = root.join("sys/fs/cgroup").join(tree).join(group);
            if let Some(limit) = number_after(folder.join(limit), "") {
                let used = number_after(folder.join(used), "").unwrap_or(0);
                let reclaimable = number_after(folder.join("memory.stat"), cache).unwrap_or(0);
                let bytes = limit.saturating_sub(used.saturating_sub(reclaimable));
                free = free.or_less(Room { bytes, limit: Limit::Cgroup });
            }
        }
    }
    free
}

/// The free share of the physical memory, or half of it where the system does not say.
fn free_without_proc() -> usize {
    // SAFETY: `sysconf` has no precondition.
    let [pages, size] = [libc::_SC_PHYS_PAGES, libc::_SC_PAGESIZE].map(|name| unsafe { libc::sysconf(name) });
    pages.max(0) as usize * size.max(0) as usize / 100 * percent_free().unwrap_or(50)
}

/// The figure that the command `memory_pressure` prints.
#[cfg(target_os = "macos")]
fn percent_free() -> Option<usize> {
    let (mut percent, mut len) = (0u32, size_of::<u32>());
    let (name, place) = (c"kern.memorystatus_level".as_ptr(), (&raw mut percent).cast());
    // SAFETY: `place` has room for the `len` bytes that are written at most.
    let status = unsafe { libc::sysctlbyname(name, place, &mut len, std::ptr::null_mut(), 0) };
    (status == 0 && (1..=100).contains(&percent)).then_some(percent as usize)
}

#[cfg(not(target_os = "macos"))]
fn percent_free() -> Option<usize> {
    None
}

/// What `ulimit -v` and `ulimit -d` leave, if either is set. They count what is mapped, touched or not.
pub fn free_address_space() -> Option<Room> {
    let limits = [(Resource::As, "VmSize:", Limit::UlimitV), (Resource::Data, "VmData:", Limit::UlimitD)];
    let room = |(resource, key, limit)| {
        let allowed = getrlimit(resource).current? as usize;
        Some(Room { bytes: allowed.saturating_sub(number_after("/proc/self/status", key)? << 10), limit })
    };
    limits.into_iter().filter_map(room).reduce(Room::or_less)
}

/// Keeps what malloc reserves for further threads within `bytes`, and returns the most that it will
/// reserve for `threads` of them. Only the first call of a process sets the bound, since glibc reads it once.
#[cfg(all(target_os = "linux", target_env = "gnu"))]
pub fn bound_arenas(bytes: usize, threads: usize) -> usize {
    /// The address space that glibc takes for each arena on a machine of 64 bits.
    const ARENA: usize = 64 << 20;
    static ARENAS: std::sync::OnceLock<usize> = std::sync::OnceLock::new();
    let arenas = ARENAS.get_or_init(|| {
        let arenas = (bytes / ARENA).min(u16::MAX.into());
        // SAFETY: `mallopt` has no precondition. Its count includes the main arena.
        unsafe { libc::mallopt(libc::M_ARENA_MAX, 1 + arenas as libc::c_int) };
        arenas
    });
    ARENA * threads.min(*arenas)
}

#[cfg(not(all(target_os = "linux", target_env = "gnu")))]
pub fn bound_arenas(_bytes: usize, _threads: usize) -> usize {
    0
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_tightest_of_the_machine_and_the_cgroups_is_named() {
        let root = tempfile::tempdir().unwrap();
        let after_writing = |path: &str, text: &str| {
            let path = root.path().join(path);
            fs::create_dir_all(path.parent().unwrap()).and_then(|()| fs::write(path, text)).unwrap();
            let Room { bytes, limit } = free_memory_under(root.path());
            (bytes, limit)
        };
        assert_eq!(
            after_writing("proc/meminfo", "MemFree: 1 kB\nMemAvailable: 8 kB\n"),
            (8192, Limit::Machine)
        );
        after_writing("proc/self/cgroup", "0::/job/step\n");
        assert_eq!(after_writing("sys/fs/cgroup/job/step/memory.max", "max\n"), (8192, Limit::Machine));
        assert_eq!(after_writing("sys/fs/cgroup/job/memory.max", "5000\n"), (5000, Limit::Cgroup));
        after_writing("sys/fs/cgroup/job/memory.current", "3000\n");
        assert_eq!(
            after_writing("sys/fs/cgroup/job/memory.stat", "inactive_file 500\n"),
            (2500, Limit::Cgroup)
        );
    }

    #[cfg(target_os = "linux")]
    #[test]
    fn without_proc_half_of_the_physical_memory_is_free() {
        let total = number_after("/proc/meminfo", "MemTotal:").unwrap() << 10;
        let found = free_memory_under(tempfile::tempdir().unwrap().path());
        // A container may show less in /proc than the machine has.
        assert!(found.bytes >= total / 100 * 49 && found.limit == Limit::Machine, "{found:?}");
    }
}
