//! The probability of a whole sentence, which is too small for any float.

/// A long product that takes a logarithm only when it nears the edge of its range.
pub(crate) struct LogProduct {
    logged: f64,
    product: f64,
}

impl Default for LogProduct {
    fn default() -> Self {
        Self {
            logged: 0.0,
            product: 1.0,
        }
    }
}

impl LogProduct {
    #[inline(always)]
    pub fn multiply(&mut self, factor: f32) {
        self.product *= f64::from(factor);
        if !(1e-200..1e200).contains(&self.product) {
            *self = Self {
                logged: self.ln(),
                product: 1.0,
            };
        }
    }

    pub fn ln(&self) -> f64 {
        self.logged + self.product.ln()
    }
}
