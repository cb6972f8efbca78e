//! Processor time, which other processes disturb less than they do the time of day.

use std::time::Duration;

/// What `work` gives, and how long this thread has a processor for it. That includes its page faults.
pub fn timed<T>(work: impl FnOnce() -> T) -> (T, Duration) {
    let start = thread_time();
    (work(), thread_time() - start)
}

#[cfg(unix)]
#[allow(unsafe_code)]
fn thread_time() -> Duration {
    let mut time = std::mem::MaybeUninit::uninit();
    // SAFETY: the pointer is to room for one `timespec`, which is read only if the call has written it.
    let time = unsafe {
        assert_eq!(libc::clock_gettime(libc::CLOCK_THREAD_CPUTIME_ID, time.as_mut_ptr()), 0);
        time.assume_init()
    };
    Duration::new(time.tv_sec as u64, time.tv_nsec as u32)
}

#[cfg(not(unix))]
fn thread_time() -> Duration {
    std::time::SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default()
}
