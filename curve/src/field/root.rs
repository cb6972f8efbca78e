//! The chain of squarings and multiplications that leads to a square root.

/// `value`^((p+1)/4), which is a square root of `value` if it has one.
///
/// `extend(power, bits, tail)` squares `power` `bits` times, and multiplies by `tail`. That shifts the exponent of
/// `power` left, and adds that of `tail`.
#[inline(always)]
pub(super) fn candidate<T: Copy>(value: T, one: T, extend: impl Fn(T, u32, &T) -> T) -> T {
    // In binary, (p+1)/4 is 223 ones, a zero, 22 ones, and 00001100. The exponent of `ones_k` is k ones.
    let ones_2 = extend(value, 1, &value);
    let ones_3 = extend(ones_2, 1, &value);
    let ones_5 = extend(ones_3, 2, &ones_2);
    let ones_11 = extend(extend(ones_5, 5, &ones_5), 1, &value);
    let ones_22 = extend(ones_11, 11, &ones_11);
    let ones_44 = extend(ones_22, 22, &ones_22);
    let ones_88 = extend(ones_44, 44, &ones_44);
    let ones_220 = extend(extend(ones_88, 88, &ones_88), 44, &ones_44);
    let ones_223 = extend(ones_220, 3, &ones_3);
    extend(extend(extend(ones_223, 23, &ones_22), 6, &ones_2), 2, &one)
}
