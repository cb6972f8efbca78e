//! Field multiplication and squaring with BMI2 and ADX, whose two carry chains the compiler does not use.
//!
//! Each kernel forms the 512-bit product in `t0` to `t7`, and reduces it below 2^256. `multiply_portably` is their
//! safe twin.

#![allow(unsafe_code)]

use std::arch::asm;

use simval_platform::cpu;

use super::modulus::WRAP;
use crate::limbs::Limbs;

/// Adds `rdx` times the four limbs `$y` to the four registers `$x`, and leaves the fifth limb in `$top`.
#[rustfmt::skip]
macro_rules! add_row {
    ([$x0:literal, $x1:literal, $x2:literal, $x3:literal], $top:literal, [$y0:literal, $y1:literal, $y2:literal, $y3:literal]) => {
        concat!(
            "xor ", $top, ", ", $top, "\n",
            "mulx {hi}, {lo}, ", $y0, "\n adox ", $x0, ", {lo}\n adcx ", $x1, ", {hi}\n",
            "mulx {hi}, {lo}, ", $y1, "\n adox ", $x1, ", {lo}\n adcx ", $x2, ", {hi}\n",
            "mulx {hi}, {lo}, ", $y2, "\n adox ", $x2, ", {lo}\n adcx ", $x3, ", {hi}\n",
            "mulx {hi}, {lo}, ", $y3, "\n adox ", $x3, ", {lo}\n adcx {hi}, ", $top, "\n",
            "adox ", $top, ", {hi}\n",
        )
    };
}

/// Folds `t4` to `t7` into `t0` to `t3`, then the limb that this carries out, then the rare last carry, after which the
/// value is below 2^67. It uses `a` as a spare register.
#[rustfmt::skip]
macro_rules! reduce {
    () => {
        concat!(
            "mov rdx, {wrap}\n",
            add_row!(["{t0}", "{t1}", "{t2}", "{t3}"], "{a}", ["{t4}", "{t5}", "{t6}", "{t7}"]),
            "mulx {hi}, {lo}, {a}\n add {t0}, {lo}\n adc {t1}, {hi}\n adc {t2}, 0\n adc {t3}, 0\n",
            "jnc 2f\n add {t0}, rdx\n adc {t1}, 0\n 2:\n",
        )
    };
}

/// The product, or `None` on a CPU without the instructions.
#[inline(always)]
#[rustfmt::skip]
pub(crate) fn multiply(a: &Limbs, b: &Limbs) -> Option<Limbs> {
    if !cpu::features().adx {
        return None;
    }
    let (t0, t1, t2, t3);
    // SAFETY: the CPU has BMI2 and ADX. The code reads the 32 bytes behind each reference and no other memory, and
    // writes only the registers declared.
    unsafe {
        asm!(
            "mov rdx, [{a}]",
            "mulx {t1}, {t0}, [{b}]",
            "mulx {t2}, {lo}, [{b} + 8]", "add {t1}, {lo}",
            "mulx {t3}, {lo}, [{b} + 16]", "adc {t2}, {lo}",
            "mulx {t4}, {lo}, [{b} + 24]", "adc {t3}, {lo}", "adc {t4}, 0",
            "mov rdx, [{a} + 8]",
            add_row!(["{t1}", "{t2}", "{t3}", "{t4}"], "{t5}", ["[{b}]", "[{b} + 8]", "[{b} + 16]", "[{b} + 24]"]),
            "mov rdx, [{a} + 16]",
            add_row!(["{t2}", "{t3}", "{t4}", "{t5}"], "{t6}", ["[{b}]", "[{b} + 8]", "[{b} + 16]", "[{b} + 24]"]),
            "mov rdx, [{a} + 24]",
            add_row!(["{t3}", "{t4}", "{t5}", "{t6}"], "{t7}", ["[{b}]", "[{b} + 8]", "[{b} + 16]", "[{b} + 24]"]),
            reduce!(),
            a = inout(reg) a.as_ptr() => _, b = in(reg) b.as_ptr(), wrap = const WRAP,
            t0 = out(reg) t0, t1 = out(reg) t1, t2 = out(reg) t2, t3 = out(reg) t3,
            t4 = out(reg) _, t5 = out(reg) _, t6 = out(reg) _, t7 = out(reg) _,
            hi = out(reg) _, lo = out(reg) _, out("rdx") _,
            options(readonly, nostack),
        );
    }
    Some([t0, t1, t2, t3])
}

/// The square, or `None` on a CPU without the instructions.
#[inline(always)]
#[rustfmt::skip]
pub(crate) fn square(a: &Limbs) -> Option<Limbs> {
    if !cpu::features().adx {
        return None;
    }
    let (t0, t1, t2, t3);
    // SAFETY: as in `multiply`.
    unsafe {
        asm!(
            // The six products of different limbs, whose sum is below 2^448.
            "mov rdx, [{a}]",
            "mulx {t2}, {t1}, [{a} + 8]",
            "mulx {t3}, {lo}, [{a} + 16]", "add {t2}, {lo}",
            "mulx {t4}, {lo}, [{a} + 24]", "adc {t3}, {lo}",
            "mov rdx, [{a} + 24]",
            "mulx {t5}, {lo}, [{a} + 8]", "adc {t4}, {lo}",
            "mulx {t6}, {lo}, [{a} + 16]", "adc {t5}, {lo}", "adc {t6}, 0",
            "mov rdx, [{a} + 8]",
            "mulx {hi}, {lo}, [{a} + 16]", "add {t3}, {lo}", "adc {t4}, {hi}", "adc {t5}, 0", "adc {t6}, 0",
            // One carry chain doubles them, while the other adds the four squares.
            "xor {t7}, {t7}",
            "mov rdx, [{a}]", "mulx {hi}, {t0}, rdx",
            "adcx {t1}, {t1}", "adox {t1}, {hi}",
            "mov rdx, [{a} + 8]", "mulx {hi}, {lo}, rdx",
            "adcx {t2}, {t2}", "adox {t2}, {lo}", "adcx {t3}, {t3}", "adox {t3}, {hi}",
            "mov rdx, [{a} + 16]", "mulx {hi}, {lo}, rdx",
            "adcx {t4}, {t4}", "adox {t4}, {lo}", "adcx {t5}, {t5}", "adox {t5}, {hi}",
            "mov rdx, [{a} + 24]", "mulx {hi}, {lo}, rdx",
            "adcx {t6}, {t6}", "adox {t6}, {lo}", "adcx {hi}, {t7}", "adox {t7}, {hi}",
            reduce!(),
            a = inout(reg) a.as_ptr() => _, wrap = const WRAP,
            t0 = out(reg) t0, t1 = out(reg) t1, t2 = out(reg) t2, t3 = out(reg) t3,
            t4 = out(reg) _, t5 = out(reg) _, t6 = out(reg) _, t7 = out(reg) _,
            hi = out(reg) _, lo = out(reg) _, out("rdx") _,
            options(readonly, nostack),
        );
    }
    Some([t0, t1, t2, t3])
}
