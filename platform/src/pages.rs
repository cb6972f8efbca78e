//! Huge pages for large arrays. With small ones, a program that fills a block spends a third of its time in page faults.

use std::mem::MaybeUninit;

/// Larger arrays keep to small pages. A virtual machine may hand its free huge pages back to its host, and fetching
/// hundreds of them again was measured to cost more than they save.
#[cfg(all(target_os = "linux", not(miri)))]
const ADVISED_BYTES_MAX: usize = 32 << 20;

/// Asks the system to back `room` with huge pages, as far as it covers whole ones. This changes speed and nothing else.
#[inline]
pub(crate) fn prefer_huge_pages<T>(room: &mut [MaybeUninit<T>]) {
    #[cfg(all(target_os = "linux", not(miri)))]
    {
        const HUGE_PAGE: usize = 2 << 20;
        let (bytes, start) = (size_of_val(room), room.as_mut_ptr().cast::<u8>());
        let skipped = start.addr().wrapping_neg() % HUGE_PAGE;
        let len = bytes.saturating_sub(skipped) / HUGE_PAGE * HUGE_PAGE;
        if (1..=ADVISED_BYTES_MAX).contains(&len) {
            #[allow(unsafe_code)]
            // SAFETY: the range lies inside `room`, and this advice changes neither its contents nor its protection.
            // If the system refuses, it keeps to small pages.
            unsafe {
                libc::madvise(start.add(skipped).cast(), len, libc::MADV_HUGEPAGE)
            };
        }
    }
    let _ = room;
}
