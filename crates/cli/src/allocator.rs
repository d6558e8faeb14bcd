//! Ends the process with an error and a remedy, rather than an abort, when memory runs out.

use std::alloc::{GlobalAlloc, Layout, System};
use std::io::{self, Write};
use std::sync::Once;

const MESSAGE: &str = "error: translign ran out of memory; raise the limit (ulimit -v, ulimit -d), \
                       or lower --memory, --threads or --max-length\n";

/// The system's allocator, for `#[global_allocator]`. It catches what no estimate foresaw.
#[derive(Clone, Copy, Debug)]
pub struct Allocator;

// SAFETY: every call goes to `System` unchanged, and `or_exit` does not unwind.
#[allow(unsafe_code)]
unsafe impl GlobalAlloc for Allocator {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        or_exit(unsafe { System.alloc(layout) })
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        or_exit(unsafe { System.alloc_zeroed(layout) })
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        or_exit(unsafe { System.realloc(block, layout, size) })
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        unsafe { System.dealloc(block, layout) }
    }
}

#[inline]
fn or_exit(block: *mut u8) -> *mut u8 {
    if block.is_null() { exit() } else { block }
}

#[cold]
fn exit() -> ! {
    // Several threads may run out together. Nothing here allocates.
    static SAID: Once = Once::new();
    SAID.call_once(|| drop(io::stderr().write_all(MESSAGE.as_bytes())));
    std::process::exit(crate::FAILURE.into())
}
