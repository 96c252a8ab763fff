//! What the package needs to know of the module's memory, which its garbage collector cannot see.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use wasm_bindgen::prelude::*;

static HELD: AtomicUsize = AtomicUsize::new(0);
static EXHAUSTED: AtomicBool = AtomicBool::new(false);

#[global_allocator]
static ALLOCATOR: Counting = Counting;

/// The system's allocator, with accounts.
struct Counting;

fn record(block: *mut u8, freed: usize, taken: usize) -> *mut u8 {
    EXHAUSTED.store(block.is_null(), Relaxed);
    if !block.is_null() {
        HELD.fetch_add(taken.wrapping_sub(freed), Relaxed);
    }
    block
}

// SAFETY: every call goes to `System` as it came, and its answer comes back unchanged.
unsafe impl GlobalAlloc for Counting {
    #[inline(never)]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        record(unsafe { System.alloc(layout) }, 0, layout.size())
    }

    #[inline(never)]
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        record(unsafe { System.alloc_zeroed(layout) }, 0, layout.size())
    }

    #[inline(never)]
    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        record(unsafe { System.realloc(block, layout, size) }, layout.size(), size)
    }

    #[inline(never)]
    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        HELD.fetch_sub(layout.size(), Relaxed);
        unsafe { System.dealloc(block, layout) }
    }
}

/// The bytes in use.
#[wasm_bindgen]
pub fn held() -> usize {
    HELD.load(Relaxed)
}

/// Whether the last allocation failed, which tells a trap for want of memory from any other.
#[wasm_bindgen]
pub fn exhausted() -> bool {
    EXHAUSTED.load(Relaxed)
}

/// Sets this many bytes aside, if they can be had, in place of those set aside before.
#[wasm_bindgen]
pub fn reserve(bytes: usize) {
    thread_local!(static RESERVE: Cell<Vec<u8>> = Cell::default());
    drop(RESERVE.take());
    let mut block = vec![];
    if block.try_reserve_exact(bytes).is_ok() {
        RESERVE.set(block);
    }
}

#[wasm_bindgen(js_name = currentMemory)]
pub fn current_memory() -> JsValue {
    wasm_bindgen::memory()
}
