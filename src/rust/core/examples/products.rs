//! How near the net's matrix products come to the processor's peak, on one thread.
//! tools/bench-net.R runs this, and reads its table.

use std::hint::black_box;
use std::time::Instant;

use pairedmc_core::engine::net::{add_product, Aligned, Left};
use pairedmc_core::simd::{levels, name};
use pulp::{Simd, WithSimd};

/// The first layer of a net for travel days: the rows of a batch, the features and the hidden units.
const ROWS: usize = 64;
const FEATURES: usize = 320;
const HIDDEN: usize = 128;

/// Multiply-adds that read no memory and need not wait for each other. Returns how many were done.
struct Peak;

impl WithSimd for Peak {
    type Output = usize;

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> usize {
        let (rounds, factor) = (20_000, simd.splat_f32s(black_box(0.5)));
        let mut sums = black_box([factor; 12]);
        for _ in 0..rounds {
            for sum in &mut sums {
                *sum = simd.mul_add_f32s(*sum, factor, factor);
            }
        }
        black_box(sums.map(|sum| simd.reduce_sum_f32s(sum)));
        rounds * sums.len() * S::F32_LANES
    }
}

/// Billions of multiply-adds a second, in the median of many calls.
fn speed(mut job: impl FnMut() -> usize) -> f64 {
    let lap = |_| {
        let start = Instant::now();
        job() as f64 / start.elapsed().as_secs_f64() / 1e9
    };
    let mut speeds: Vec<f64> = (0..2001).map(lap).collect();
    speeds.sort_by(f64::total_cmp);
    speeds[1000]
}

fn main() {
    let filled = |length: usize| {
        let mut values = Aligned::zeros(length);
        values.fill(black_box(0.01));
        values
    };
    let features = filled(ROWS * FEATURES);
    let left = Left::new(&features, FEATURES);
    println!("instructions peak forward gradient");
    for level in levels().into_iter().skip(1) {
        let product = |left: Left<'_>, rows: usize, depth: usize| {
            let (mut result, right) = (filled(rows * HIDDEN), filled(depth * HIDDEN));
            speed(|| {
                add_product(level, &mut result, left, &right, HIDDEN);
                rows * depth * HIDDEN
            })
        };
        let (forward, gradient) = (
            product(left, ROWS, FEATURES),
            product(left.transposed(), FEATURES, ROWS),
        );
        println!(
            "{} {:.1} {forward:.1} {gradient:.1}",
            name(level),
            speed(|| level.dispatch(Peak))
        );
    }
}
