//! One update's read of the source in a private fit: the gradients of a Poisson sample of people, each clipped as
//! a whole, and summed with noise (Abadi and others, 2016). R does all else, from these sums.

use std::ops::Range;

use rayon::prelude::*;

use super::batch::BATCH_ROWS;
use super::examples::Observed;
use super::lanes::{vectorised, Aligned, LANES};
use super::layers::{layer_size, Pass, LAYERS};
use super::product::{add_product, Left};
use super::shape::{Part, Shape};
use super::Net;
use crate::error::ensure;
use crate::privacy::{norm, Mechanism, Noise};
use crate::{Result, Work};

/// The coordinates in which gradients are clipped and get their noise. They are no secret.
#[derive(Debug)]
pub struct Frame {
    /// For each layer, matrices that take its inputs, and its derivatives, to some directions.
    directions: Vec<[Aligned; 2]>,
    /// The numbers of those.
    ranks: Vec<[usize; 2]>,
    /// The factor on each pair of directions of each layer, and then on the bias of each transition.
    scales: Vec<f32>,
}

impl Frame {
    /// `directions` has the two row-major matrices of one layer after another.
    pub fn new(shape: &Shape, directions: &[&[f64]], scales: &[f64]) -> Result<Self> {
        let sizes = LAYERS.map(|layer| layer_size(shape, layer));
        let fits = |(values, width): (&&[f64], &usize)| {
            values.len() % (width * LANES) == 0 && (1..=width * width).contains(&values.len())
        };
        let sound = directions.len() == 2 * LAYERS.len()
            && directions.iter().zip(sizes.as_flattened()).all(fits);
        ensure(sound, "the directions do not match the net")?;
        let layers = directions.chunks_exact(2);
        let ranks: Vec<_> = (layers.clone().zip(sizes))
            .map(|(own, size)| [0, 1].map(|side| own[side].len() / size[side]))
            .collect();
        let width: usize = ranks.iter().map(|[rows, columns]| rows * columns).sum();
        ensure(
            scales.len() == width + shape.matrix(Part::TransitionBias).columns,
            "the scales do not match the directions",
        )?;
        Ok(Self {
            directions: layers
                .map(|own| [own[0], own[1]].map(Aligned::from_doubles))
                .collect(),
            ranks,
            scales: scales.iter().map(|&scale| scale as f32).collect(),
        })
    }
}

/// A source whose sequences are sorted by person.
#[derive(Debug, Clone, Copy)]
pub struct People<'a> {
    source: Observed<'a>,
    /// Where the sequences of each person begin, and where the last one's end.
    offsets: &'a [usize],
}

impl<'a> People<'a> {
    pub fn new(source: Observed<'a>, offsets: &'a [usize]) -> Result<Self> {
        let sound = offsets.first() == Some(&0)
            && offsets.last() == Some(&source.sequences.len())
            && offsets.windows(2).all(|pair| pair[0] < pair[1]);
        ensure(sound, "the people do not match the sequences")?;
        Ok(Self { source, offsets })
    }
}

/// One thread's room to work on one person at a time.
struct Desk<'a> {
    pass: Pass<'a>,
    frame: &'a Frame,
    /// A batch's inputs and derivatives in the frame's directions.
    projected: [Aligned; 2],
    gradient: Aligned,
}

impl Desk<'_> {
    /// The gradient of the person with these `rows`, in the frame, cut to a norm of their mean weight.
    fn of_person(
        &mut self,
        net: &Net,
        source: Observed<'_>,
        rows: Range<usize>,
        work: &Work,
    ) -> Result<&[f32]> {
        let mean = rows.clone().map(|i| source.weight(i)).sum::<f64>() / rows.len() as f64;
        let weighted = rows.map(|i| (i, (source.weight(i) / mean) as f32));
        let Self {
            pass,
            frame,
            projected,
            gradient,
        } = self;
        let transitions = net.shape.matrix(Part::TransitionBias).all();
        gradient.fill(0.0);
        pass.rest[transitions.clone()].fill(0.0);
        pass.run(source, weighted, work, |layer, inputs, derivatives| {
            let ranks = frame.ranks[layer];
            let mut count = 0;
            for (side, values) in [inputs, derivatives].into_iter().enumerate() {
                let directions = &frame.directions[layer][side];
                let width = directions.len() / ranks[side];
                count = values.len() / width;
                let result = &mut projected[side][..count * ranks[side]];
                result.fill(0.0);
                add_product(
                    net.level,
                    result,
                    Left::new(values, width),
                    directions,
                    ranks[side],
                );
            }
            let start: usize = frame.ranks[..layer]
                .iter()
                .map(|[rows, columns]| rows * columns)
                .sum();
            add_product(
                net.level,
                &mut gradient[start..][..ranks[0] * ranks[1]],
                Left::new(&projected[0], ranks[0]).transposed(),
                &projected[1][..count * ranks[1]],
                ranks[1],
            );
        })?;
        gradient[frame.scales.len() - transitions.len()..].copy_from_slice(&pass.rest[transitions]);
        vectorised(
            net.level,
            #[inline(always)]
            || {
                for (value, scale) in gradient.iter_mut().zip(&frame.scales) {
                    *value *= scale;
                }
                let factor = (mean / norm(gradient).max(1.0)) as f32;
                for value in gradient.iter_mut() {
                    *value *= factor;
                }
            },
        );
        Ok(gradient)
    }
}

impl Net {
    /// The released sum of the gradients of the `people`, each of whom takes part with probability `rate`. The
    /// sample is as secret as the noise, and may be empty.
    pub fn private_gradient(
        &self,
        people: People<'_>,
        frame: &Frame,
        rate: f64,
        mechanism: &impl Mechanism,
        work: &Work,
    ) -> Result<Vec<f64>> {
        let People { source, offsets } = people;
        ensure(
            source.longest() <= self.shape.layout.longest,
            "a sequence is too long for the net",
        )?;
        let mut noise = Noise::new()?;
        let everyone = offsets.windows(2).map(|pair| pair[0]..pair[1]);
        let sample: Vec<_> = everyone.filter(|_| noise.chance(rate)).collect();
        let width = frame.scales.len();
        let widest = frame.ranks.as_flattened().iter().max().unwrap_or(&0);
        let totals = self.with_transposes(|network, transposes| {
            let of_part = |part: &[Range<usize>]| -> Result<Vec<i64>> {
                let mut desk = Desk {
                    pass: Pass::new(network, transposes),
                    frame,
                    projected: [0; 2].map(|_| Aligned::zeros(BATCH_ROWS * widest)),
                    gradient: Aligned::zeros(width),
                };
                let mut totals = vec![0; width];
                for rows in part {
                    let gradient = desk.of_person(self, source, rows.clone(), work)?;
                    vectorised(
                        self.level,
                        #[inline(always)]
                        || mechanism.add(gradient, &mut totals),
                    );
                }
                Ok(totals)
            };
            let size = sample.len().div_ceil(4 * rayon::current_num_threads());
            (sample.par_chunks(size.max(1)).map(of_part)).try_reduce(
                || vec![0; width],
                |mut totals, own| {
                    (totals.iter_mut().zip(own)).for_each(|(total, own)| *total += own);
                    Ok(totals)
                },
            )
        })?;
        mechanism.release(&totals)
    }
}
