//! Field multiplication and squaring with BMI2 and ADX, whose two carry chains the compiler does not use.
//!
//! Each kernel forms the 512-bit product in `t0` to `t7`, and reduces it below 2^256. A CPU without the
//! instructions takes their safe twins in `portable`.

#![allow(unsafe_code)]

use std::arch::asm;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;

use simval_platform::cpu;

use super::modulus::WRAP;
use super::portable;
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
/// value is below 2^67.
#[rustfmt::skip]
macro_rules! reduce {
    () => {
        concat!(
            "mov rdx, {wrap}\n",
            add_row!(["{t0}", "{t1}", "{t2}", "{t3}"], "{spare}", ["{t4}", "{t5}", "{t6}", "{t7}"]),
            "mulx {hi}, {lo}, {spare}\n add {t0}, {lo}\n adc {t1}, {hi}\n adc {t2}, 0\n adc {t3}, 0\n",
            "jnc 2f\n add {t0}, rdx\n adc {t1}, 0\n 2:\n",
        )
    };
}

/// Set once the CPU is known to have the instructions. One load per product is cheaper than asking `cpu::features`.
static IS_AVAILABLE: AtomicBool = AtomicBool::new(false);

// The limbs go in and out one by one. Whole arrays would be copied through memory, which doubles the time.
#[inline(always)]
pub(super) fn multiply(&[a0, a1, a2, a3]: &Limbs, b: &Limbs) -> Limbs {
    let [t0, t1, t2, t3];
    if IS_AVAILABLE.load(Relaxed) {
        // SAFETY: the CPU has BMI2 and ADX.
        [t0, t1, t2, t3] = unsafe { multiply_kernel([a0, a1, a2, a3], b) };
    } else {
        [t0, t1, t2, t3] = without_kernel(a0, a1, a2, a3, Some(b));
    }
    [t0, t1, t2, t3]
}

#[inline(always)]
pub(super) fn square(&[a0, a1, a2, a3]: &Limbs) -> Limbs {
    let [t0, t1, t2, t3];
    if IS_AVAILABLE.load(Relaxed) {
        // SAFETY: the CPU has BMI2 and ADX.
        [t0, t1, t2, t3] = unsafe { square_kernel([a0, a1, a2, a3]) };
    } else {
        [t0, t1, t2, t3] = without_kernel(a0, a1, a2, a3, None);
    }
    [t0, t1, t2, t3]
}

/// The product of a and `b`, or without `b` the square of a.
#[cold]
#[inline(never)]
fn without_kernel(a0: u64, a1: u64, a2: u64, a3: u64, b: Option<&Limbs>) -> Limbs {
    if cpu::features().adx {
        IS_AVAILABLE.store(true, Relaxed);
    }
    let a = [a0, a1, a2, a3];
    b.map_or_else(|| portable::square(&a), |b| portable::multiply(&a, b))
}

/// # Safety
///
/// The CPU must have BMI2 and ADX.
#[inline(always)]
#[rustfmt::skip]
unsafe fn multiply_kernel([a0, a1, a2, a3]: Limbs, b: &Limbs) -> Limbs {
    let (t0, t1, t2, t3);
    // SAFETY: the code reads the 32 bytes behind `b` and no other memory, and writes only the registers declared.
    unsafe {
        asm!(
            "mulx {t1}, {t0}, [{spare}]",
            "mulx {t2}, {lo}, [{spare} + 8]", "add {t1}, {lo}",
            "mulx {t3}, {lo}, [{spare} + 16]", "adc {t2}, {lo}",
            "mulx {t4}, {lo}, [{spare} + 24]", "adc {t3}, {lo}", "adc {t4}, 0",
            "mov rdx, {t5}",
            add_row!(["{t1}", "{t2}", "{t3}", "{t4}"], "{t5}", ["[{spare}]", "[{spare} + 8]", "[{spare} + 16]", "[{spare} + 24]"]),
            "mov rdx, {t6}",
            add_row!(["{t2}", "{t3}", "{t4}", "{t5}"], "{t6}", ["[{spare}]", "[{spare} + 8]", "[{spare} + 16]", "[{spare} + 24]"]),
            "mov rdx, {t7}",
            add_row!(["{t3}", "{t4}", "{t5}", "{t6}"], "{t7}", ["[{spare}]", "[{spare} + 8]", "[{spare} + 16]", "[{spare} + 24]"]),
            reduce!(),
            inout("rdx") a0 => _, t5 = inout(reg) a1 => _, t6 = inout(reg) a2 => _, t7 = inout(reg) a3 => _,
            spare = inout(reg) b.as_ptr() => _, wrap = const WRAP,
            t0 = out(reg) t0, t1 = out(reg) t1, t2 = out(reg) t2, t3 = out(reg) t3,
            t4 = out(reg) _, hi = out(reg) _, lo = out(reg) _,
            options(readonly, nostack),
        );
    }
    [t0, t1, t2, t3]
}

/// # Safety
///
/// The CPU must have BMI2 and ADX.
#[inline(always)]
#[rustfmt::skip]
unsafe fn square_kernel([a0, a1, a2, a3]: Limbs) -> Limbs {
    let (t0, t1, t2, t3);
    // SAFETY: the code touches no memory, and writes only the registers declared.
    unsafe {
        asm!(
            // The limbs come in `t0`, `spare`, `a2` and `t7`. The six products of different ones sum to below 2^448.
            "mov rdx, {t0}",
            "mulx {t2}, {t1}, {spare}",
            "mulx {t3}, {lo}, {a2}", "add {t2}, {lo}",
            "mulx {t4}, {lo}, {t7}", "adc {t3}, {lo}",
            "mov rdx, {t7}",
            "mulx {t5}, {lo}, {spare}", "adc {t4}, {lo}",
            "mulx {t6}, {lo}, {a2}", "adc {t5}, {lo}", "adc {t6}, 0",
            "mov rdx, {spare}",
            "mulx {hi}, {lo}, {a2}", "add {t3}, {lo}", "adc {t4}, {hi}", "adc {t5}, 0", "adc {t6}, 0",
            // One carry chain doubles them, while the other adds the four squares.
            "mov rdx, {t0}", "mulx {hi}, {t0}, rdx",
            "mov rdx, {spare}", "xor {spare:e}, {spare:e}",
            "adcx {t1}, {t1}", "adox {t1}, {hi}",
            "mulx {hi}, {lo}, rdx",
            "adcx {t2}, {t2}", "adox {t2}, {lo}", "adcx {t3}, {t3}", "adox {t3}, {hi}",
            "mov rdx, {a2}", "mulx {hi}, {lo}, rdx",
            "adcx {t4}, {t4}", "adox {t4}, {lo}", "adcx {t5}, {t5}", "adox {t5}, {hi}",
            "mov rdx, {t7}", "mulx {t7}, {lo}, rdx",
            "adcx {t6}, {t6}", "adox {t6}, {lo}", "adcx {t7}, {spare}", "adox {t7}, {spare}",
            reduce!(),
            t0 = inout(reg) a0 => t0, spare = inout(reg) a1 => _, a2 = in(reg) a2, t7 = inout(reg) a3 => _,
            wrap = const WRAP, t1 = out(reg) t1, t2 = out(reg) t2, t3 = out(reg) t3,
            t4 = out(reg) _, t5 = out(reg) _, t6 = out(reg) _, hi = out(reg) _, lo = out(reg) _, out("rdx") _,
            options(nomem, nostack),
        );
    }
    [t0, t1, t2, t3]
}
