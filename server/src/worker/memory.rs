//! How much memory a process and its descendants hold.

use sysinfo::{Pid, ProcessRefreshKind, ProcessesToUpdate, System};

/// Resident bytes. Pages that they share count for each, so this errs on the high side.
pub(super) fn held_by(root: u32) -> u64 {
    let mut system = System::new();
    let wanted = ProcessRefreshKind::nothing().with_memory().without_tasks();
    system.refresh_processes_specifics(ProcessesToUpdate::All, true, wanted);
    let (mut family, mut bytes) = (vec![Pid::from_u32(root)], 0);
    let mut others = system.processes().values().collect::<Vec<_>>();
    while let Some(member) = family.pop() {
        bytes += system.process(member).map_or(0, |process| process.memory());
        family.extend(others.extract_if(.., |other| other.parent() == Some(member)).map(|child| child.pid()));
    }
    bytes
}
