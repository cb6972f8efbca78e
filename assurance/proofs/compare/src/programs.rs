//! The programs that `simval-contracts` builds are the ones that are proved, combinator for combinator.

use simval_contracts::programs::{arithmetic, sha256};
use simval_contracts::{Expr, Width, Witnesses};

use crate::driver::Driver;

const LOG_BITS_MAX: u32 = 8;

pub fn compare(driver: &mut Driver) {
    let mut count = 0;
    let mut is_proved = |name: &str, log_bits: u32, expr: Expr| {
        driver.load(&expr.to_term(&Witnesses::new()).expect("the programs have types"));
        driver.expect(&format!("is {name} {log_bits}"), "true", "a proved program");
        count += 1;
    };
    is_proved("block", 0, sha256::block());
    is_proved("of_32_bytes", 0, sha256::of_32_bytes());
    is_proved("half_adder", 0, arithmetic::half_adder());
    for log_bits in 0..=LOG_BITS_MAX {
        let width = Width::new(1 << log_bits).expect("it is a power of two");
        is_proved("full_adder", log_bits, arithmetic::full_adder(width));
        is_proved("full_add", log_bits, arithmetic::full_add(width));
        is_proved("add", log_bits, arithmetic::add(width));
        is_proved("full_multiply", log_bits, arithmetic::full_multiply(width));
        is_proved("multiply", log_bits, arithmetic::multiply(width));
    }
    println!("programs: {count} are the proved ones");
}
