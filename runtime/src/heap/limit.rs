//! How much memory a script may use unless it is told otherwise.

/// Address space that the stacks, the compile thread and the program itself need.
const NON_HEAP_ADDRESS_SPACE: usize = 600 << 20;
const SMALLEST_DEFAULT: usize = 32 << 20;

/// Half of what the machine, the container or the address-space limit allows.
pub fn default_memory_limit() -> usize {
    let limits = [physical_memory(), container_memory(), address_space()];
    (limits.into_iter().flatten().min().unwrap_or(usize::MAX) / 2).max(SMALLEST_DEFAULT)
}

/// No default limit is lower, so a small heap need not ask the system for its limit at all.
pub(super) const fn lowest_default_limit() -> usize {
    SMALLEST_DEFAULT
}

fn physical_memory() -> Option<usize> {
    // SAFETY: `sysconf` only reads system settings.
    let (pages, page_bytes) =
        unsafe { (libc::sysconf(libc::_SC_PHYS_PAGES), libc::sysconf(libc::_SC_PAGESIZE)) };
    usize::try_from(pages).ok()?.checked_mul(usize::try_from(page_bytes).ok()?)
}

fn container_memory() -> Option<usize> {
    let membership = std::fs::read_to_string("/proc/self/cgroup").unwrap_or_default();
    let group = membership.lines().find_map(|line| line.strip_prefix("0::")).unwrap_or("/");
    std::path::Path::new(&format!("/sys/fs/cgroup{group}"))
        .ancestors()
        .map(|folder| folder.join("memory.max"))
        .chain(["/sys/fs/cgroup/memory/memory.limit_in_bytes".into()])
        .filter_map(|file| std::fs::read_to_string(file).ok()?.trim().parse().ok())
        .min()
}

fn address_space() -> Option<usize> {
    let mut limit = libc::rlimit { rlim_cur: 0, rlim_max: 0 };
    // SAFETY: `limit` is a valid place for the answer.
    let known = unsafe { libc::getrlimit(libc::RLIMIT_AS, &mut limit) } == 0;
    known.then(|| (limit.rlim_cur as usize).saturating_sub(NON_HEAP_ADDRESS_SPACE))
}
