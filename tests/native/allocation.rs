//! A step allocates nothing.

use crate::rig::{Loop, Rig};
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

#[test]
fn nor_does_one_with_a_preview_disturbances_and_gaps() {
    let rows: Vec<_> = (0..50).map(|t| [20 + t / 5]).collect();
    let limits = json!({ "u": { "max": 42 }, "du": { "max": 0.2 }, "y": { "max": 23 } });
    for (estimator, method) in [("model", "exact"), ("svd", "exact"), ("svd", "deepc")] {
        let behavior =
            Rig::new(3).identify(0.01, true, json!({ "estimator": estimator, "past": 8, "horizon": 15 }));
        let options = json!({ "method": method, "reference": { "y": rows }, "limits": limits });
        let mut controller = Loop::new(&behavior, options, Rig::new(3)).controller;
        let before = ALLOCATIONS.get();
        for reading in [20.1, f64::NAN, -9999.0, 20.3].into_iter().cycle().take(60) {
            controller.step_with(&[40.5], &[reading], &[0.1]).unwrap();
        }
        assert_eq!(ALLOCATIONS.get(), before, "{method} on {estimator}");
    }
}
