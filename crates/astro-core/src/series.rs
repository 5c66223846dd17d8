//! Taylor coefficients, worked out at compile time.

/// 1/first!, 1/(first + stride)!, 1/(first + 2 stride)!, ...
pub(crate) const fn factorial_series<const N: usize>(first: usize, stride: usize) -> [f64; N] {
    let mut terms = [0.0; N];
    let (mut factorial, mut n, mut k) = (1.0, 0, 0);
    while k < N {
        while n < first + k * stride {
            n += 1;
            factorial *= n as f64;
        }
        terms[k] = 1.0 / factorial;
        k += 1;
    }
    terms
}
