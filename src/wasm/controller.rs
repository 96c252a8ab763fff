//! The controller, with a step that crosses into WebAssembly through shared memory.

use super::read::{read, read_qualified};
use super::{Thrown, open, write};
use crate::{Controller, Error};
use wasm_bindgen::prelude::*;

#[wasm_bindgen]
pub struct RawController {
    controller: Controller,
    /// The sample going in, then the input coming out.
    port: Vec<f64>,
    inputs: usize,
    outputs: usize,
    rows: usize,
    refusal: Option<Error>,
}

#[wasm_bindgen]
impl RawController {
    #[wasm_bindgen(constructor)]
    pub fn new(behavior: &JsValue, options: &JsValue) -> Thrown<Self> {
        let behavior = open(behavior)?;
        let controller = Controller::new(&behavior, &read(options, "options")?)?;
        let (inputs, outputs, rows) =
            (behavior.data.inputs, behavior.data.outputs, behavior.channels() * behavior.depth());
        Ok(Self { controller, port: vec![0.0; 2 * inputs + outputs], inputs, outputs, rows, refusal: None })
    }

    pub fn inputs(&self) -> usize {
        self.inputs
    }

    pub fn outputs(&self) -> usize {
        self.outputs
    }

    /// The port's index in memory, counted in doubles.
    pub fn port(&self) -> usize {
        self.port.as_ptr() as usize / size_of::<f64>()
    }

    /// Roughly the bytes held: a handful of square matrices.
    pub fn footprint(&self) -> usize {
        6 * size_of::<f64>() * self.rows * self.rows
    }

    pub fn reset(&mut self, u_past: &JsValue, y_past: &JsValue) -> Thrown<()> {
        let input = self.controller.reset(&read(u_past, "uPast")?, &read(y_past, "yPast")?)?;
        self.port[self.inputs + self.outputs..].copy_from_slice(input);
        Ok(())
    }

    /// False when the sample is refused, and `explain` then throws why. A `Result` would slow every call.
    pub fn step(&mut self) -> bool {
        let (sample, next) = self.port.split_at_mut(self.inputs + self.outputs);
        match self.controller.step(&sample[..self.inputs], &sample[self.inputs..]) {
            Ok(input) => next.iter_mut().zip(input).for_each(|(to, input)| *to = *input),
            Err(error) => self.refusal = Some(error),
        }
        self.refusal.is_none()
    }

    pub fn explain(&mut self) -> Thrown<()> {
        self.refusal.take().map_or(Ok(()), |error| Err(error.into()))
    }

    #[wasm_bindgen(js_name = setReference)]
    pub fn set_reference(&mut self, reference: &JsValue) -> Thrown<()> {
        Ok(self.controller.set_reference(&read_qualified(reference, "reference")?)?)
    }

    pub fn plan(&mut self) -> Thrown {
        write(&self.controller.plan()?)
    }
}
