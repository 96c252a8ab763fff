//! A program written against release 0.1.0. It must keep compiling, so it is never edited to make it pass.
//!
//! Bags of options end in `..Default::default()`. Other structs are written in full, and the enums that
//! allow it are matched in full.

#![allow(clippy::needless_update)]

use geodpc::*;
use std::cell::Cell;
use std::collections::BTreeMap;
use std::sync::Arc;

fn scalar(value: f64) -> Option<Numbers> {
    Some(Numbers::Table(Matrix::from_element(1, 1, value)))
}

fn limits() -> Limits {
    let range = Range { min: Some(Side::All(-2.0)), max: Some(Side::Each(vec![Some(2.0)])) };
    Limits { u: Some(range), du: None, y: None }
}

fn options() -> Options {
    Options {
        method: Some(Method::Exact),
        reference: Some(Reference { u: None, y: Numbers::One(1.0) }),
        q: Some(1.0.into()),
        r: Some(vec![0.1].into()),
        rho: Some(0.01),
        gamma: Some(Gamma::Each { u: 1e3, y: 10.0 }),
        terminal: Some(3.0),
        center: Some(true),
        offset_free: Some(false),
        limits: Some(limits()),
        lambda_g: Some(1.0),
        lambda_y: Some(100.0),
        regularizer: Some(Regularizer::Projection),
        lambda_alpha: Some(1.0),
        lambda_sigma: Some(100.0),
        terminal_constraint: Some(false),
        step_size: None::<f64>,
        tolerance: None::<f64>,
        max_iterations: None::<usize>,
        ..Default::default()
    }
}

fn settings() -> IdentifySettings {
    IdentifySettings {
        past: Some(3),
        horizon: Some(8),
        order: Some(1),
        raw: Some(false),
        estimator: Some(Estimator::Svd),
        ..Default::default()
    }
}

fn experiment() -> Experiment {
    let plant = Plant {
        a: scalar(0.8),
        b: scalar(0.5),
        c: scalar(1.0),
        d: None::<Numbers>,
        numerator: None::<Polynomials>,
        denominator: None::<Polynomials>,
        pendulum: Some(Pendulum { length: 1.0, damping: 0.0 }).filter(|pendulum| pendulum.damping > 0.0),
        sample_time: Some(1.0),
        continuous: Some(false),
        delay: Some(0.0),
        offset: Some(Offset { u: None, y: Some(0.0.into()) }),
        ..Default::default()
    };
    let data = Excitation {
        samples: Some(100),
        excitation: Some(Waveform::Prbs),
        amplitude: Some(1.0.into()),
        feedback: None::<Numbers>,
        ..Default::default()
    };
    let options = Options { reference: None, ..options() };
    Experiment {
        version: 1,
        seed: Some(1),
        title: Some("A lag".into()),
        description: None::<String>,
        plant: Some(plant),
        recordings: None::<Vec<Recording>>,
        behavior: None::<SavedBehavior>,
        names: Some(Names { u: Some(vec!["power".into()]), y: None }),
        noise: Some(0.001.into()),
        process_noise: None::<Numbers>,
        data: Some(data),
        identify: Some(settings()),
        steps: Some(40),
        initial_state: None::<Numbers>,
        reference: Some(Schedule(vec![(0, Reference { u: None, y: 1.0.into() })])),
        preview: Some(false),
        loads: Some(vec![Load { at: 1, until: Some(2), u: 0.1.into() }]),
        q: None::<Numbers>,
        r: None::<Numbers>,
        limits: Some(limits()),
        controllers: Some(vec![Contender { name: Some("ours".into()), tune: Some(false), options }]),
        ..Default::default()
    }
}

#[test]
fn an_experiment_runs() -> Result<()> {
    let done = Cell::new(0.0);
    let settings = RunSettings { trace: true, clock: None, progress: Some(&|share| done.set(share)) };
    let result: ExperimentResult = Runner::default().run(&experiment(), settings)?;
    let Run { y, status, plans, .. }: &Run = &result.runs[0];
    let (y, plans): (&Rows, &Option<Vec<Plan>>) = (y, plans);
    assert_eq!((*status, done.get(), plans.is_some()), (RunStatus::Completed, 1.0, true));
    assert!((y[39][0] - 1.0).abs() < 0.05);
    assert_eq!(&run_experiment(&experiment())?.runs[0].y, y);
    let (behavior, presets): (Arc<Behavior>, BTreeMap<String, Experiment>) = (result.behavior, presets());
    assert_eq!((behavior.saved().past, presets["thermal"].version), (3, 1));
    Ok(())
}

#[test]
fn a_recording_becomes_a_controller() -> Result<()> {
    fn shareable<T: Send + Sync>(_: &T) {}
    fn movable<T: Send>(_: &T) {}
    let u: Vec<f64> = (0..100).map(|t| f64::from(t * t).sin()).collect();
    let y: Vec<f64> = u.iter().scan(0.0, |x, u| Some(std::mem::replace(x, 0.8 * *x + 0.5 * u))).collect();
    let recording = Recording { u: Numbers::List(u), y: y.into() };
    assert_eq!(hankel(&recording.u, 4)?.shape(), (4, 97));
    let settings = settings();
    let (behavior, _copy) = (identify(&[recording], settings)?, settings);
    let behavior = Behavior::open(behavior.saved().clone())?;
    let Diagnosis { validation: Some(Validation { fit, .. }), .. } = diagnose(&behavior)? else { panic!() };
    assert!(fit[0] > 0.99);

    let Tuning { options, surface: Surface { x: Axis { name, .. }, .. }, .. } =
        tune(&behavior, &options(), &|_| ())?;
    let _: &'static str = name;
    let mut controller = Controller::new(&behavior, &options)?;
    shareable(&behavior);
    movable(&controller);
    let Error { code, message: _, argument: _ } = controller.step(&[0.0], &[0.0]).unwrap_err();
    assert_eq!(code, Code::NotReady);
    controller.reset(&vec![0.0; 3].into(), &vec![0.0; 3].into())?;
    controller.set_reference(&Reference { u: None, y: (-1.0).into() })?;
    let input: &[f64] = controller.step(&[0.0], &[0.0])?;
    assert!(input[0] < 0.0);
    let _: (&Options, Option<Unmet>) = (controller.options(), controller.unmet());
    match controller.plan()?.status {
        PlanStatus::Solved(status) => assert!(matches!(status, Status::Optimal | Status::Bounded)),
        PlanStatus::Infeasible(Unmet { quantity, channel: _, upper: _ }) => match quantity {
            Quantity::Input | Quantity::Rate | Quantity::Output => panic!("no limit is in the way"),
        },
    }
    Ok(())
}

#[test]
fn a_problem_is_solved() -> Result<()> {
    let line = |x, y| Numbers::from(Matrix::from_column_slice(2, 1, &[x, y]));
    let problem = Problem {
        basis: line(1.0, 0.0),
        b: vec![1.0, 1.0].into(),
        rho: 0.5,
        gamma: None::<f64>,
        past_rows: None::<usize>,
        weight: None::<Numbers>,
        method: Some(Solver::Exact),
        x0: None::<Numbers>,
        step_size: None::<f64>,
        tolerance: None::<f64>,
        max_iterations: None::<usize>,
        max_violation: None::<f64>,
        record_path: None::<bool>,
        ..Default::default()
    };
    let Solution { x, cost, history: History { .. }, .. } = robust_least_squares(&problem)?;
    let WorstCase { cost: worst, .. } = worst_case(&problem, &x.into())?;
    assert!((cost - worst).abs() < 1e-9);
    let sine = principal_sines(&problem.basis, &line(3.0, 4.0))?[0];
    assert_eq!(subspace_distance(&problem.basis, &line(3.0, 4.0), Metric::Gap)?, sine);
    Ok(())
}

const _: fn(Numbers, Gamma, Side, Polynomials, Metric) = |numbers, gamma, side, polynomials, metric| {
    let (Numbers::One(_) | Numbers::List(_) | Numbers::Table(_)) = numbers;
    let (Gamma::Both(_) | Gamma::Each { u: _, y: _ }) = gamma;
    let (Side::All(_) | Side::Each(_)) = side;
    let (Polynomials::One(_) | Polynomials::Grid(_)) = polynomials;
    let (Metric::Chordal | Metric::Gap) = metric;
};
