//! What the machine, the container and the process allow.

use super::memory::listed_bytes;
use std::fs::read_to_string;
use std::path::Path;

pub fn physical_memory() -> Option<usize> {
    // SAFETY: `sysconf` only reads system settings.
    let (pages, page_bytes) =
        unsafe { (libc::sysconf(libc::_SC_PHYS_PAGES), libc::sysconf(libc::_SC_PAGESIZE)) };
    usize::try_from(pages).ok()?.checked_mul(usize::try_from(page_bytes).ok()?)
}

pub fn swap_space() -> Option<usize> {
    listed_bytes("/proc/meminfo", "SwapTotal:")?.try_into().ok()
}

pub fn container_memory() -> Option<usize> {
    let membership = read_to_string("/proc/self/cgroup").unwrap_or_default();
    lowest_group_limit(&membership, Path::new("/sys/fs/cgroup"))
}

/// The lowest limit of the control groups in `membership` and of their ancestors, in both versions
/// of control groups. A container may see its own group as the root, so the roots always count.
fn lowest_group_limit(membership: &str, mount: &Path) -> Option<usize> {
    let mut limits = Vec::new();
    for line in membership.lines().chain(["0::/", "0:memory:/"]) {
        let mut fields = line.splitn(3, ':').skip(1);
        let (Some(controllers), Some(group)) = (fields.next(), fields.next()) else { continue };
        let file = match controllers {
            "" => "memory.max",
            _ if controllers.split(',').any(|name| name == "memory") => "memory.limit_in_bytes",
            _ => continue,
        };
        for ancestor in Path::new(group.trim_start_matches('/')).ancestors() {
            let text = read_to_string(mount.join(controllers).join(ancestor).join(file));
            limits.extend(text.unwrap_or_default().trim().parse::<usize>());
        }
    }
    limits.into_iter().min()
}

/// `ulimit -v` and `ulimit -d`. Both count memory that is mapped and never touched.
pub fn address_space_and_data() -> [Option<usize>; 2] {
    [libc::RLIMIT_AS, libc::RLIMIT_DATA].map(|resource| {
        let mut limit = libc::rlimit { rlim_cur: 0, rlim_max: 0 };
        // SAFETY: `limit` is a valid place for the answer.
        let known = unsafe { libc::getrlimit(resource, &mut limit) } == 0;
        known.then_some(limit.rlim_cur as usize)
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn limit(membership: &str, files: &[(&str, &str)]) -> Option<usize> {
        let mount = tempfile::tempdir().unwrap();
        for (name, text) in files {
            let path = mount.path().join(name);
            std::fs::create_dir_all(path.parent().unwrap()).unwrap();
            std::fs::write(path, format!("{text}\n")).unwrap();
        }
        lowest_group_limit(membership, mount.path())
    }

    #[test]
    fn version_1_counts_the_group_and_its_ancestors() {
        let files = [
            ("memory/memory.limit_in_bytes", "9223372036854771712"),
            ("memory/jobs/memory.limit_in_bytes", "5000"),
            ("memory/jobs/a:b/memory.limit_in_bytes", "3000"),
            ("memory/jobs/lax/memory.limit_in_bytes", "8000"),
            ("memory/other/memory.limit_in_bytes", "10"),
            ("cpu,memory/both/memory.limit_in_bytes", "700"),
        ];
        assert_eq!(limit("5:cpu:/other\n4:memory:/jobs/a:b\n0::/\n", &files), Some(3000));
        assert_eq!(limit("4:memory:/jobs/lax\n", &files), Some(5000));
        assert_eq!(limit("4:cpu,memory:/both\n", &files), Some(700));
    }

    #[test]
    fn version_2_counts_the_group_and_its_ancestors() {
        let files = [("a/memory.max", "4000"), ("a/b/memory.max", "max"), ("c/memory.max", "max")];
        assert_eq!(limit("0::/a/b\n", &files), Some(4000));
        assert_eq!(limit("0::/c\n", &files), None);
    }

    #[test]
    fn a_container_may_see_its_group_as_the_root() {
        let files = [("memory/memory.limit_in_bytes", "2000")];
        assert_eq!(limit("4:memory:/docker/12ab\n", &files), Some(2000));
        assert_eq!(limit("", &files), Some(2000));
        assert_eq!(limit("", &[("memory.max", "1000")]), Some(1000));
    }
}
