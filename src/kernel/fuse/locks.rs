//! The kernel's numbers for locks, as calls on the core.

use fuser::FileHandle;

use crate::files::{Core, HandleId, Lock, LockMode, Outcome, Refusal, Span};

/// None is `F_UNLCK`.
pub fn lock_of(span: Span, kind: i32, pid: u32) -> Option<Lock> {
    let mode = match kind {
        libc::F_RDLCK => LockMode::Shared,
        libc::F_WRLCK => LockMode::Exclusive,
        _ => return None,
    };
    Some(Lock { span, mode, pid })
}

/// Locks a span, or unlocks it.
pub fn set_lock(
    core: &mut Core,
    handle: FileHandle,
    span: Span,
    kind: i32,
    pid: u32,
    may_wait: bool,
) -> Result<Outcome, Refusal> {
    match lock_of(span, kind, pid) {
        Some(lock) => core.lock(HandleId(handle.0), lock, !may_wait),
        None => core.unlock(HandleId(handle.0), span).map(|()| Outcome::Done(Vec::new())),
    }
}
