//! The network's functions of single values and rows, in forms that the compiler vectorises.

use std::f32::consts::{FRAC_1_SQRT_2, LN_2, LOG2_E};

use fearless_simd::dispatch;
use translign_store::vector_level;

const LANES: usize = 8;

/// x · Φ(x) of every value.
pub(super) fn gelu(values: &mut [f32]) {
    dispatch!(vector_level(), _simd => {
        for value in values {
            // Abramowitz and Stegun (1964), 7.1.26: erfc to 1.5e-7.
            const SERIES: [f32; 5] = [1.061_405_4, -1.453_152_1, 1.421_413_8, -0.284_496_72, 0.254_829_6];
            let size = value.abs() * FRAC_1_SQRT_2;
            let t = 1.0 / (1.0 + 0.327_591_1 * size);
            let tail = 0.5 * t * polynomial(SERIES, t) * exp(-size * size);
            *value *= if *value < 0.0 { tail } else { 1.0 - tail };
        }
    });
}

/// Replaces each row with the softmax of `scale` times its values.
pub(super) fn softmax(values: &mut [f32], width: usize, scale: f32) {
    dispatch!(vector_level(), _simd => {
        for row in values.chunks_exact_mut(width) {
            let greatest = row.iter().copied().fold(f32::MIN, f32::max);
            for value in &mut *row {
                *value = exp(scale * (*value - greatest));
            }
            let factor = 1.0 / sum(row, |value| value);
            row.iter_mut().for_each(|value| *value *= factor);
        }
    });
}

/// The sum of a function of the values, taken in the same order on every processor.
#[inline(always)]
pub(super) fn sum(values: &[f32], term: impl Fn(f32) -> f32) -> f32 {
    let (blocks, rest) = values.as_chunks::<LANES>();
    let mut sums = [0.0; LANES];
    for block in blocks {
        for lane in 0..LANES {
            sums[lane] += term(block[lane]);
        }
    }
    sums.into_iter().chain(rest.iter().copied().map(term)).sum()
}

/// eˣ for x ≤ 0, as 2ⁿ · eʳ with a small r. It stops at e⁻⁴⁰, short of the slow subnormal numbers.
#[inline(always)]
fn exp(x: f32) -> f32 {
    /// Adding this rounds to a whole number, and leaves that in the lowest bits.
    const ROUNDER: f32 = (3 << 22) as f32;
    const TAYLOR: [f32; 7] = [
        1.0 / 720.0,
        1.0 / 120.0,
        1.0 / 24.0,
        1.0 / 6.0,
        0.5,
        1.0,
        1.0,
    ];
    let x = x.max(-40.0);
    let rounded = x * LOG2_E + ROUNDER;
    let power = f32::from_bits((rounded.to_bits() << 23).wrapping_add(1f32.to_bits()));
    power * polynomial(TAYLOR, x - (rounded - ROUNDER) * LN_2)
}

/// The coefficients go from the highest power down.
#[inline(always)]
fn polynomial<const N: usize>(coefficients: [f32; N], x: f32) -> f32 {
    let mut value = coefficients[0];
    for coefficient in &coefficients[1..] {
        value = value * x + coefficient;
    }
    value
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn exp_is_close_to_the_standard_one() {
        for x in (0..4000).map(|step| -0.01 * step as f32) {
            assert!((exp(x) / x.exp() - 1.0).abs() < 5e-6, "{x}");
        }
    }

    #[test]
    fn gelu_weighs_by_the_integral_of_the_normal_density() {
        const STEP: f64 = 1e-3;
        let mut integral = 0.0;
        for x in (-9000..9000).map(|step| f64::from(step) * STEP) {
            let middle = x - STEP / 2.0;
            integral += STEP * (-middle * middle / 2.0).exp() / std::f64::consts::TAU.sqrt();
            let mut value = [x as f32];
            gelu(&mut value);
            assert!((f64::from(value[0]) - x * integral).abs() < 2e-6, "{x}");
        }
    }
}
