//! The WebAssembly module's exports, under the npm package. Only bytes cross, and a refusal is thrown as bytes.

mod memory;

use crate::host::{self, HostedController, Reply};
use wasm_bindgen::prelude::*;

#[wasm_bindgen]
extern "C" {
    #[wasm_bindgen(js_namespace = performance)]
    fn now() -> f64;

    pub type Listener;
    /// Must not throw: that would skip Rust's destructors.
    #[wasm_bindgen(method)]
    fn progress(this: &Listener, share: f64) -> bool;
    /// Nor must this.
    #[wasm_bindgen(method)]
    fn control(this: &Listener, request: Vec<u8>) -> Option<Vec<f64>>;
}

impl host::Host for Listener {
    fn progress(&self, share: f64) -> bool {
        self.progress(share)
    }

    fn now(&self) -> f64 {
        now()
    }

    fn control(&self, request: Vec<u8>) -> Option<Vec<f64>> {
        self.control(request)
    }
}

#[wasm_bindgen(start)]
fn start() {
    console_error_panic_hook::set_once();
}

#[wasm_bindgen]
pub fn call(name: &str, message: Vec<u8>, listener: &Listener) -> Reply {
    host::call(name, message, listener)
}

#[wasm_bindgen]
pub struct RawController(HostedController);

#[wasm_bindgen]
impl RawController {
    #[wasm_bindgen(constructor)]
    pub fn new(message: Vec<u8>) -> Reply<Self> {
        HostedController::new(message).map(Self)
    }

    pub fn restore(message: Vec<u8>) -> Reply<Self> {
        HostedController::restore(message).map(Self)
    }

    /// The port's index in memory, counted in doubles.
    pub fn port(&mut self) -> usize {
        self.0.port().as_mut_ptr() as usize / size_of::<f64>()
    }

    pub fn step(&mut self) -> bool {
        self.0.step()
    }

    pub fn call(&mut self, name: &str, message: Vec<u8>) -> Reply {
        self.0.call(name, message)
    }
}
