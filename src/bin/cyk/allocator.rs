//! The system's allocator, with huge pages for large blocks.
//!
//! A chart is written once from front to back, and Linux takes a fault for each 4 kB of it. On a long
//! text that was a quarter of the command's time. Most distributions give pages of 2 MB only to
//! memory that asks for them, and asking is a system call that has no safe wrapper.

#![allow(unsafe_code)]

use std::alloc::{GlobalAlloc, Layout, System};

use rustix::mm::{Advice, madvise};

/// In a smaller block, the unused end of a huge page would be too large a share.
const LARGE_BYTES: usize = 8 << 20;

struct HugePages;

#[global_allocator]
static ALLOCATOR: HugePages = HugePages;

// SAFETY: Each method hands its arguments to the same method of `System`, and returns its result.
unsafe impl GlobalAlloc for HugePages {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        advised(unsafe { System.alloc(layout) }, layout.size())
    }

    #[inline]
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // Such a block may be touched only here and there, and small pages then take far less.
        unsafe { System.alloc_zeroed(layout) }
    }

    #[inline]
    unsafe fn realloc(&self, block: *mut u8, layout: Layout, bytes: usize) -> *mut u8 {
        advised(unsafe { System.realloc(block, layout, bytes) }, bytes)
    }

    #[inline]
    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        unsafe { System.dealloc(block, layout) }
    }
}

#[inline]
fn advised(block: *mut u8, bytes: usize) -> *mut u8 {
    if bytes >= LARGE_BYTES && !block.is_null() {
        // The advice covers all pages of the block. Else its mapping would be split, and could not
        // grow without being copied.
        let before = block.addr() % rustix::param::page_size();
        let first_page = block.wrapping_sub(before).cast();
        // SAFETY: Each of these pages holds part of a live block. This advice changes neither what
        // they contain nor who may use them, and if it fails, nothing has changed at all.
        let _ = unsafe { madvise(first_page, before + bytes, Advice::LinuxHugepage) };
    }
    block
}
