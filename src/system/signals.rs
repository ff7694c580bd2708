//! The one signal that glibc leaves to programs, and musl does not.

/// What `kill -RTMIN` sends on a system with glibc.
const RESERVED: libc::c_int = 34;

/// musl will not keep it blocked, so it would end the process on the spot. musl itself needs it
/// only for `setuid` and its like, and then sets its own handler.
pub fn ignore_reserved_signal() {
    if cfg!(target_env = "musl") {
        // The kernel's `sigaction`: the handler, and then flags, a restorer and a mask of 8 bytes.
        let action = [libc::SIG_IGN, 0, 0, 0, 0];
        // SAFETY: the kernel reads no more than `action` holds, and writes nothing.
        unsafe { libc::syscall(libc::SYS_rt_sigaction, RESERVED, &action, 0usize, 8usize) };
    }
}
