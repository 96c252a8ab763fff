//! A step allocates nothing.

use crate::support::*;
use serde_json::json;
use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;

thread_local!(static ALLOCATIONS: Cell<usize> = const { Cell::new(0) });

struct Counting;

// SAFETY: every call goes on to the system's allocator unchanged.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        ALLOCATIONS.set(ALLOCATIONS.get() + 1);
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        unsafe { System.dealloc(pointer, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Counting = Counting;

#[test]
fn a_step_allocates_nothing() {
    let behavior = behavior("double-integrator-0.1", json!({}));
    let limits =
        json!({ "u": { "min": -0.3, "max": 0.3 }, "du": { "min": -0.2, "max": 0.2 }, "y": { "max": 0.8 } });
    let plain = ["exact", "gradient", "deepc"].map(|method| json!({ "method": method }));
    let limited = ["exact", "nominal", "ddmpc", "deepc", "spc", "tpc", "gamma-ddpc", "pid"]
        .map(|method| json!({ "method": method, "limits": limits }));
    for options in plain.into_iter().chain(limited).chain([json!({ "terminal": 10, "offsetFree": true })]) {
        let mut controller =
            started(&behavior, with(options.clone(), json!({ "reference": { "y": 1 } })), 0.1);
        let (samples, before) = (Random::new(1).matrix(2, 60), ALLOCATIONS.get());
        for sample in samples.as_slice().chunks(2) {
            controller.step(&sample[..1], &sample[1..]).unwrap();
        }
        assert_eq!(ALLOCATIONS.get(), before, "{options}");
    }
}
