//! The core programs against native code, at widths that no jet has too.

use num_bigint::BigUint;
use rand::Rng as _;
use simval_contracts::combinators::scribe;
use simval_contracts::programs::{arithmetic, logic, sha256, table};
use simval_contracts::reference::Combinator;
use simval_contracts::{Arrow, Error, Expr, Type, Value, Width, Witnesses};
use simval_testkit::{Rng, rng};

use crate::random::{random_type, random_value};
use crate::{eval, spends, term};

fn number(value: &Value) -> BigUint {
    value.to_bits().into_iter().fold(BigUint::ZERO, |number, bit| number << 1u8 | BigUint::from(bit))
}

/// Random words, among them 0, all ones and those near either.
fn word(rng: &mut Rng, width: Width) -> Value {
    let (chance, mut left) = ([0.0, 1.0, 0.5, 0.5][rng.random_range(0..4)], width.bits());
    let free = rng.random_range(0..2);
    Value::from_bits(&Type::word(width), || {
        left -= 1;
        rng.random_bool(if left < free { 0.5 } else { chance })
    })
}

fn is_core(expr: &Expr) -> bool {
    use Combinator::{Case, Comp, Drop, Iden, InjL, InjR, Pair, Take, Unit};
    let core = |node| {
        matches!(
            node,
            &(Iden | Comp(..) | Unit | InjL(_) | InjR(_) | Case(..) | Pair(..) | Take(_) | Drop(_))
        )
    };
    term(expr).nodes().iter().all(core)
}

#[test]
fn not_and_the_half_adder_have_their_truth_tables() {
    let (not, half_adder) = (term(&logic::not()), term(&arithmetic::half_adder()));
    for (a, b) in [(false, false), (false, true), (true, false), (true, true)] {
        assert_eq!(eval(&not, a), Value::from(!a));
        assert_eq!(eval(&half_adder, (a, b)), Value::from((a && b, a != b)));
    }
}

#[test]
fn every_operation_is_right_at_every_width_up_to_256() {
    let rng = &mut rng(1);
    for width in (0..=8).map(|log| Width::new(1 << log).unwrap()) {
        let modulus = BigUint::from(1u8) << width.bits();
        let ones = &modulus - 1u8;
        for round in 0..12 {
            let [a, b, d, e] = [(); 4].map(|()| word(rng, width));
            let (b, carry) = (if round == 1 { a.clone() } else { b }, rng.random::<bool>());
            let ([x, y, z, v], c) = ([&a, &b, &d, &e].map(number), BigUint::from(carry));
            let check = |make: fn(Width) -> Expr, input: &Value, expected: BigUint| {
                let expr = make(width);
                assert!(round > 0 || is_core(&expr));
                assert_eq!(
                    number(&eval(&term(&expr), input.clone())),
                    expected,
                    "{expr:?} on {x}, {y}, {z}, {c}"
                );
            };
            let minus = |x: &BigUint, y: BigUint| (&modulus * 2u8 + x - y) % (&modulus * 2u8);
            let two = Value::from((a.clone(), b.clone()));
            let three = Value::from((a.clone(), (b.clone(), d.clone())));
            let mut sorted = [&x, &y, &z];
            sorted.sort();

            check(arithmetic::full_adder, &(two.clone(), carry).into(), &x + &y + &c);
            check(arithmetic::full_add, &(carry, two.clone()).into(), &x + &y + &c);
            check(arithmetic::full_subtract, &(carry, two.clone()).into(), minus(&x, &y + &c));
            check(arithmetic::full_increment, &(carry, a.clone()).into(), &x + &c);
            check(arithmetic::full_decrement, &(carry, a.clone()).into(), minus(&x, c.clone()));
            check(arithmetic::add, &two, &x + &y);
            check(arithmetic::subtract, &two, minus(&x, y.clone()));
            check(arithmetic::increment, &a, &x + 1u8);
            check(arithmetic::decrement, &a, minus(&x, 1u8.into()));
            check(arithmetic::negate, &a, minus(&BigUint::ZERO, x.clone()));
            if round < 3 || width < Width::W128 {
                check(arithmetic::multiply, &two, &x * &y);
                check(arithmetic::full_multiply, &(two.clone(), (d, e)).into(), &x * &y + &z + v);
            }
            check(arithmetic::lt, &two, (x < y).into());
            check(arithmetic::le, &two, (x <= y).into());
            check(arithmetic::min, &two, (&x).min(&y).clone());
            check(arithmetic::max, &two, (&x).max(&y).clone());
            check(arithmetic::median, &three, sorted[1].clone());
            check(arithmetic::is_zero, &a, (x == BigUint::ZERO).into());
            check(arithmetic::is_one, &a, (x == 1u8.into()).into());
            check(arithmetic::one, &a, 1u8.into());
            check(logic::low, &a, BigUint::ZERO);
            check(logic::high, &a, ones.clone());
            check(logic::complement, &a, &ones - &x);
            check(logic::and, &two, &x & &y);
            check(logic::or, &two, &x | &y);
            check(logic::xor, &two, &x ^ &y);
            check(logic::xor_xor, &three, &x ^ &y ^ &z);
            check(logic::maj, &three, &x & &y | &x & &z | &y & &z);
            check(logic::ch, &three, &x & &y | (&ones - &x) & &z);
            check(logic::some, &a, (x != BigUint::ZERO).into());
            check(logic::all, &a, (x == ones).into());
            check(logic::eq, &two, (x == y).into());
            assert_eq!(eval(&term(&scribe(a.clone())), ()), a);
        }
    }
}

#[test]
fn any_function_between_small_types_has_an_expression() {
    let rng = &mut rng(2);
    for _ in 0..200 {
        let arrow = Arrow { source: random_type(rng, 3), target: random_type(rng, 2) };
        if arrow.source.cardinality() > 512 {
            continue;
        }
        let mut entries = Vec::new();
        let function = |input: &Value| {
            let output = random_value(rng, &arrow.target);
            entries.push((input.clone(), output.clone()));
            output
        };
        let expr = table::from_function(&arrow, function).unwrap();
        let typed = expr.to_term_as(&arrow, &Witnesses::new()).unwrap();
        let different: std::collections::HashSet<_> =
            entries.iter().map(|(input, _)| input.to_bits()).collect();
        assert!(is_core(&expr) && different.len() as u64 == arrow.source.cardinality());
        entries.into_iter().for_each(|(input, output)| assert_eq!(eval(&typed, input), output));
    }
    let from = |width| Arrow { source: Type::word(width), target: Type::word(Width::W1) };
    assert!(matches!(
        table::from_function(&from(Width::W32), |_| true.into()),
        Err(Error::TableTooLarge { .. })
    ));
    assert!(matches!(table::from_function(&from(Width::W1), |_| 1u8.into()), Err(Error::TableEntry { .. })));
}

#[test]
fn sha256_is_core_hashes_right_and_has_the_sizes_that_the_manual_gives() {
    assert!(is_core(&sha256::of_32_bytes()));
    assert_eq!(eval(&term(&sha256::of_32_bytes()), spends::PREIMAGE), Value::from(spends::hash()));
    let block = term(&sha256::block());
    assert_eq!(block.arrow().to_string(), "2^256 × 2^512 ⊢ 2^256");
    assert_eq!((block.tree_size(), block.dag_size()), (2_232_589, 1128));
}
