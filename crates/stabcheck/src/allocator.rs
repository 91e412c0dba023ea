//! The system's allocator, with a verdict in place of an abort when memory runs out.
//!
//! The engine asks before it takes much memory, and refuses an instance that would not fit. This is
//! for everything else, such as a huge file under a small `ulimit -v`.
#![allow(unsafe_code, reason = "an allocator cannot be written without it")]

use std::alloc::{GlobalAlloc, Layout, System};
use std::io::Write;

const INCOMPLETE: i32 = 3;

pub struct Graceful;

#[inline]
fn or_exit(block: *mut u8) -> *mut u8 {
    if block.is_null() {
        // Neither call allocates.
        let _ = std::io::stderr().write_all(b"incomplete: out of memory. Allow more, or give a lower --memory or fewer --threads.\n");
        signal_hook::low_level::exit(INCOMPLETE);
    }
    block
}

// SAFETY: each method passes its arguments on to `System`, which has the same contract.
unsafe impl GlobalAlloc for Graceful {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        or_exit(unsafe { System.alloc(layout) })
    }

    #[inline]
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        or_exit(unsafe { System.alloc_zeroed(layout) })
    }

    #[inline]
    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        or_exit(unsafe { System.realloc(block, layout, size) })
    }

    #[inline]
    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        unsafe { System.dealloc(block, layout) }
    }
}
