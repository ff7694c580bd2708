//! Decodes each picture, and makes each screenshot, in a thread that ends with it. So an idle mount
//! has none.

/// False if no thread could be had.
pub fn spawn(work: impl FnOnce() + Send + 'static) -> bool {
    std::thread::Builder::new().name("decode".to_owned()).spawn(work).is_ok()
}

/// glibc would otherwise keep as much freed memory as the largest photo took. It would also reserve
/// 64 MiB of addresses for each new thread, which counts against a limit on them. Call it before
/// the first byte of a picture is taken in.
pub fn return_large_blocks() {
    // SAFETY: `mallopt` takes any numbers, and locks what it changes.
    #[cfg(target_env = "gnu")]
    unsafe {
        libc::mallopt(libc::M_MMAP_THRESHOLD, 128 << 10);
        libc::mallopt(libc::M_ARENA_MAX, 1);
    }
}
