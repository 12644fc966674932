//! How much memory the process may take, as far as Linux tells. Elsewhere nothing is known.

use std::fs;

/// The bytes that can still be taken without swapping, or passing the limit of a container or job.
pub(crate) fn available() -> Option<u64> {
    let machine = kilobyte_field(&fs::read_to_string("/proc/meminfo").ok()?, "MemAvailable:")?;
    Some(control_group_limit().map_or(machine, |limit| limit.min(machine)))
}

/// The tightest `memory.max` from this process's group up to the root.
fn control_group_limit() -> Option<u64> {
    let groups = fs::read_to_string("/proc/self/cgroup").ok()?;
    let group = groups.lines().find_map(|line| line.strip_prefix("0::"))?;
    let limits = std::path::Path::new(group).ancestors().filter_map(|group| {
        let limit = fs::read_to_string(format!("/sys/fs/cgroup{}/memory.max", group.display()));
        limit.ok()?.trim().parse().ok()
    });
    limits.min()
}

/// The bytes in the line `name` of a table such as `/proc/meminfo`.
pub(crate) fn kilobyte_field(table: &str, name: &str) -> Option<u64> {
    let value = table.lines().find_map(|line| line.strip_prefix(name))?;
    Some(value.trim().strip_suffix("kB")?.trim().parse::<u64>().ok()? << 10)
}
