//! A controller that a host holds. Its step goes through shared memory, and all else by name.

use super::{Arguments, Reply, refusal, reply};
use crate::Controller;
use crate::error::{Error, Result, refuse};

/// A [`Controller`] with a port: the numbers that its host writes before a step and reads after it.
pub struct HostedController {
    controller: Controller,
    /// The sample going in, then the input coming out.
    port: Vec<f64>,
    inputs: usize,
    outputs: usize,
    refusal: Option<Error>,
}

impl HostedController {
    /// From a behavior and options.
    pub fn new(arguments: Vec<u8>) -> Reply<Self> {
        Self::design(&mut Arguments::new(arguments)).map_err(refusal)
    }

    fn design(arguments: &mut Arguments) -> Result<Self> {
        let behavior = arguments.behavior()?;
        let controller = Controller::new(&behavior, &arguments.options()?)?;
        let (inputs, outputs) = (behavior.data.inputs, behavior.data.outputs);
        Ok(Self { controller, port: vec![0.0; 2 * inputs + outputs], inputs, outputs, refusal: None })
    }

    /// The input just applied and the output just measured, then the next input. It never moves.
    pub fn port(&mut self) -> &mut [f64] {
        &mut self.port
    }

    /// False when the sample is refused, and the call "explain" then says why. A `Result` would slow it.
    #[inline]
    pub fn step(&mut self) -> bool {
        let (sample, next) = self.port.split_at_mut(self.inputs + self.outputs);
        match self.controller.step(&sample[..self.inputs], &sample[self.inputs..]) {
            Ok(input) => next.iter_mut().zip(input).for_each(|(to, input)| *to = *input),
            Err(error) => self.refusal = Some(error),
        }
        self.refusal.is_none()
    }

    /// Calls the method that the npm package's `Controller` has under this name.
    pub fn call(&mut self, name: &str, arguments: Vec<u8>) -> Reply {
        self.dispatch(name, &mut Arguments::new(arguments)).map_err(refusal)
    }

    fn dispatch(&mut self, name: &str, arguments: &mut Arguments) -> Result<Vec<u8>> {
        let controller = &mut self.controller;
        match name {
            "channels" => reply(&[self.inputs, self.outputs]),
            "explain" => reply(&self.refusal.take().map_or(Ok(()), Err)?),
            "reset" => reply(&controller.reset(&arguments.next("uPast")?, &arguments.next("yPast")?)?),
            "setReference" => reply(&controller.set_reference(&arguments.qualified("reference")?)?),
            "plan" => reply(&controller.plan()?),
            _ => refuse!(UnknownOption, name, "is not a method of a controller"),
        }
    }
}
