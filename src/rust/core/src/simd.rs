//! The vector instructions that kernels can use, chosen at run time.
//!
//! AVX-512 needs the feature `avx512`, which `features.sh` names with Rust 1.89 or later.

pub use pulp::Arch;
use pulp::{Scalar128b, Simd, WithSimd};

/// Every instruction set that this processor and this build can run, from scalar to the best.
pub fn levels() -> Vec<Arch> {
    let mut levels = vec![Arch::Scalar];
    #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
    levels.extend(pulp::x86::V3::try_new().map(Arch::V3));
    levels.push(Arch::new());
    levels.dedup_by_key(|level| std::mem::discriminant(level));
    levels
}

/// The usual name of an instruction set.
pub fn name(level: Arch) -> &'static str {
    match level {
        #[cfg(all(feature = "avx512", any(target_arch = "x86", target_arch = "x86_64")))]
        Arch::V4(_) => "AVX512",
        #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
        Arch::V3(_) => "AVX2",
        #[cfg(target_arch = "aarch64")]
        Arch::Neon(_) => "NEON",
        _ => "BASELINE",
    }
}

/// Like [`Arch::dispatch`], but with vectors of 128 bits at the scalar level: those of SSE4.2 if the
/// processor has it, and otherwise arrays for the compiler to vectorize.
#[inline(always)]
pub(crate) fn dispatch<Job: WithSimd>(level: Arch, job: Job) -> Job::Output {
    if !matches!(level, Arch::Scalar) {
        return level.dispatch(job);
    }
    #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
    if let Some(simd) = pulp::x86::V2::try_new() {
        return Simd::vectorize(simd, job);
    }
    Scalar128b.vectorize(job)
}

/// Runs `job`, which must be `#[inline(always)]`, with the best way to count bits that `level`
/// allows. pulp's AVX-512 level leaves out the vector instruction, which the first such processors lack.
#[inline(always)]
pub(crate) fn counting_bits<T>(level: Arch, job: impl FnOnce() -> T) -> T {
    #[cfg(all(feature = "avx512", any(target_arch = "x86", target_arch = "x86_64")))]
    {
        pulp::simd_type! {
            struct Popcount {
                popcnt: "popcnt",
                avx512bw: "avx512bw",
                avx512vl: "avx512vl",
                avx512vpopcntdq: "avx512vpopcntdq",
            }
        }
        if let (Arch::V4(_), Some(simd)) = (level, Popcount::try_new()) {
            return simd.vectorize(job);
        }
    }
    dispatch(level, job)
}

#[cfg(all(test, target_arch = "x86_64"))]
mod tests {
    use super::*;

    #[test]
    fn the_levels_are_those_of_the_processor() {
        let mut expected = vec!["BASELINE"];
        if is_x86_feature_detected!("avx2") {
            expected.push("AVX2");
        }
        if cfg!(feature = "avx512") && is_x86_feature_detected!("avx512bw") {
            expected.push("AVX512");
        }
        assert_eq!(levels().into_iter().map(name).collect::<Vec<_>>(), expected);
    }
}
