//! The sums of a private fit, and an audit of them that planted faults must fail.

use super::super::layers::layer_size;
use super::*;
use crate::privacy::{epsilon, Event, Gaussian, Mechanism, Noiseless};

/// The frame of the weights themselves, each times `scale`.
fn plain_frame(shape: &Shape, scale: f64) -> Frame {
    let sizes = LAYERS.map(|layer| layer_size(shape, layer));
    let identity = |&n: &usize| (0..n * n).map(|i| f64::from(i / n == i % n)).collect();
    let directions: Vec<Vec<f64>> = sizes.as_flattened().iter().map(identity).collect();
    let directions: Vec<_> = directions.iter().map(Vec::as_slice).collect();
    let width: usize = sizes.iter().map(|[rows, columns]| rows * columns).sum();
    let width = width + shape.matrix(Part::TransitionBias).columns;
    Frame::new(shape, &directions, &vec![scale; width]).unwrap()
}

/// The mechanism without its clipping.
struct Unclipped(Gaussian);

impl Mechanism for Unclipped {
    fn add(&self, values: &[f32], totals: &mut [i64]) {
        for (total, &value) in totals.iter_mut().zip(values) {
            *total += (f64::from(value) * self.0.bound).round() as i64;
        }
    }

    fn release(&self, totals: &[i64]) -> Result<Vec<f64>> {
        self.0.release(totals)
    }
}

fn exact() -> Noiseless {
    Noiseless(Gaussian::new(1.0).unwrap())
}

/// People with these `offsets` among the first of a net's draws, which have these `weights`.
struct Study<'a> {
    net: &'a Net,
    days: SequenceBuffer,
    contexts: Contexts<'static>,
    offsets: &'a [usize],
    weights: &'a [f64],
}

impl<'a> Study<'a> {
    fn new(net: &'a Net, offsets: &'a [usize], weights: &'a [f64]) -> Self {
        let (days, contexts) = (
            draw(net, 1, weights.len(), 1),
            contexts(weights.len(), &net.shape),
        );
        Self {
            net,
            days,
            contexts,
            offsets,
            weights,
        }
    }

    fn sum(&self, frame: &Frame, rate: f64, mechanism: &impl Mechanism) -> Vec<f64> {
        let days = self.days.view(3).unwrap();
        let source = Observed::new(days, self.contexts, Some(self.weights), &self.net.shape);
        let people = People::new(source.unwrap(), self.offsets).unwrap();
        (self
            .net
            .private_gradient(people, frame, rate, mechanism, &Work::default()))
        .unwrap()
    }
}

fn length(values: impl Iterator<Item = f64>) -> f64 {
    values.map(|value| value * value).sum::<f64>().sqrt()
}

#[test]
fn the_layers_give_the_gradient_of_an_ordinary_fit() {
    for layout in [layout(90, 12, 20), beside::beside(layout(90, 12, 20))] {
        let net = random_net(layout, Arch::new());
        let (shape, scale) = (&net.shape, 1e-3);
        let study = Study::new(&net, &[0, 1, 5], &[1.0; 5]);
        let found = study.sum(&plain_frame(shape, scale), 1.0, &exact());
        let (source, mut expected) = (observe(&study.days, shape), vec![0.0; shape.n_weights]);
        net.with_transposes(|network, transposes| {
            let mut add = |history: &_, episode| {
                let mut batch = Batch::new(shape);
                (batch.rows).push(shape, history, &CONTEXT[..1], episode, 1.0);
                batch.differentiate(network, transposes, Dropout::default(), &mut expected);
            };
            (0..5).for_each(|i| source.walk(i, shape, &Work::default(), &mut add).unwrap());
        });
        let mut places = Vec::new();
        for layer in LAYERS {
            let (rows, [inputs, outputs]) = (layer_rows(shape, layer), layer_size(shape, layer));
            places.extend(
                (0..inputs * outputs).map(|i| rows.get(i / outputs).map(|row| row + i % outputs)),
            );
        }
        places.extend(shape.matrix(Part::TransitionBias).all().map(Some));
        assert_eq!(places.len(), found.len());
        assert!(length(found.iter().copied()) > 5.0 * scale);
        for (place, found) in places.into_iter().zip(found) {
            let expected = place.map_or(0.0, |place| f64::from(expected[place]));
            assert!((found / scale - expected).abs() < 2e-3, "{place:?}");
        }
    }
}

#[test]
fn a_person_moves_the_sum_by_their_mean_weight_and_never_by_more_than_1() {
    let net = random_net(layout(90, 12, 20), Arch::new());
    let (frame, exact) = (plain_frame(&net.shape, 10.0), exact());
    let without = Study::new(&net, &[0, 1, 3], &[1.0; 3]).sum(&frame, 1.0, &exact);
    for (weight, expected) in [(0.25, 0.25), (1.0, 1.0), (1e9, 1.0)] {
        let weights = [vec![1.0; 3], vec![weight; 200]].concat();
        let with = Study::new(&net, &[0, 1, 3, 203], &weights).sum(&frame, 1.0, &exact);
        let moved = length(
            with.iter()
                .zip(&without)
                .map(|(with, without)| with - without),
        );
        assert!(moved <= 1.0 && (moved - expected).abs() < 1e-3, "{moved}");
    }
}

#[test]
fn an_empty_sample_gets_its_noise_too() {
    let net = random_net(layout(6, 6, 6), Arch::new());
    let (frame, mechanism) = (plain_frame(&net.shape, 1.0), Gaussian::new(2.0).unwrap());
    for study in [
        Study::new(&net, &[0], &[]),
        Study::new(&net, &[0, 1], &[1.0]),
    ] {
        let sums = study.sum(&frame, 1e-12, &mechanism);
        let sd = length(sums.iter().copied()) / (sums.len() as f64).sqrt();
        assert!((sd - 2.0).abs() < 0.2, "{sd}");
    }
}

/// A lower bound on ε from so many fits with and without a person of a huge weight. The auditor sees every sum,
/// and knows all the other people. A sound mechanism passes its claim by chance under once in a million audits.
fn audited_epsilon(event: Event, mechanism: &impl Mechanism, fits: usize) -> f64 {
    let net = random_net(layout(6, 6, 6), Arch::new());
    let (frame, weights) = (plain_frame(&net.shape, 10.0), [1e-6, 50.0, 50.0]);
    let sides = [
        Study::new(&net, &[0, 1, 3], &weights),
        Study::new(&net, &[0, 1], &weights[..1]),
    ];
    let planted = sides[0].sum(&frame, 1.0, &exact());
    // A fit's score is the part of its sums that lies along the person's gradient.
    let scores = sides.map(|study| {
        let along = |_| -> f64 {
            let sums = study.sum(&frame, event.rate, mechanism);
            sums.iter().zip(&planted).map(|(sum, own)| sum * own).sum()
        };
        (0..fits)
            .map(|_| (0..event.count).map(along).sum())
            .collect::<Vec<f64>>()
    });
    // Hoeffding's bound, for two sides at each of two cuts.
    let margin = (4e6f64.ln() / (2.0 * fits as f64)).sqrt();
    let at_cut = |cut: f64| {
        let above =
            |own: &Vec<f64>| own.iter().filter(|&&score| score > cut).count() as f64 / fits as f64;
        ((above(&scores[0]) - margin).max(1e-9) / (above(&scores[1]) + margin)).ln()
    };
    at_cut(0.5).max(at_cut(3.0 * event.noise * f64::from(event.count).sqrt()))
}

#[test]
fn an_audit_stays_below_the_claim_unless_a_safeguard_is_taken_out() {
    let event = Event {
        rate: 0.8,
        noise: 6.0,
        count: 4,
    };
    let claim = epsilon(&[event], 1e-5).unwrap();
    let sound = Gaussian::new(event.noise).unwrap();
    assert!(audited_epsilon(event, &sound, 400) < claim);
    assert!(audited_epsilon(event, &Noiseless(sound), 400) > claim);
    assert!(audited_epsilon(event, &Unclipped(sound), 400) > claim);
}
