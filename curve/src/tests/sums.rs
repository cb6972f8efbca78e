//! Affine additions and buckets, against libsecp256k1.

use rand::Rng;

use crate::samples::{public, random_scalar, seeded};
use crate::sums::{Buckets, chords};
use crate::{Affine, FieldElement, Scalar};

fn pairs_of(keys: &[[Scalar; 2]]) -> Vec<[Affine; 2]> {
    keys.iter().map(|pair| pair.map(|key| public(key).unwrap())).collect()
}

#[track_caller]
fn assert_sums(pairs: &[[Affine; 2]], keys: &[[Scalar; 2]]) {
    for (&[sum, _], &[a, b]) in pairs.iter().zip(keys) {
        assert_eq!(Some(sum).filter(|sum| !sum.y.is_zero()), public(a + b));
    }
}

#[test]
fn chords_take_equal_and_opposite_points() {
    let k = random_scalar(&mut seeded());
    let keys = [Scalar::ONE, k, -k, k.times_lambda(), -k.times_lambda()];
    let keys: Vec<_> = keys.into_iter().flat_map(|a| keys.map(|b| [a, b])).collect();
    let mut pairs = pairs_of(&keys);
    chords::add_pairs(&mut pairs, &mut vec![FieldElement::ZERO; keys.len()]);
    assert_sums(&pairs, &keys);
}

/// Buckets would hide a kernel that always declined.
#[cfg(target_arch = "x86_64")]
#[test]
#[allow(unsafe_code)]
fn the_vector_kernel_declines_only_pairs_that_share_an_x() {
    if !is_x86_feature_detected!("avx2") {
        return;
    }
    // SAFETY: the CPU has AVX2.
    let add = |pairs: &mut [_]| unsafe {
        crate::sums::chords_avx2::add_pairs(pairs.as_chunks_mut().0, &mut Vec::new())
    };
    let mut rng = seeded();
    let keys: Vec<_> = (0..12).map(|_| [(); 2].map(|()| random_scalar(&mut rng))).collect();
    let ordinary = pairs_of(&keys);
    for (place, negate) in (0..keys.len()).flat_map(|place| [(place, false), (place, true)]) {
        let mut pairs = ordinary.clone();
        pairs[place][1] = pairs[place][0].negated_if(negate);
        let before = pairs.clone();
        assert!(!add(&mut pairs) && pairs == before);
    }
    let mut pairs = ordinary;
    assert!(add(&mut pairs));
    assert_sums(&pairs, &keys);
}

#[test]
fn buckets_sum_whatever_they_are_given() {
    let (mut rng, mut buckets) = (seeded(), Buckets::default());
    for (count, distinct, additions) in
        [(1, 1, 2000), (1, 300, 2000), (7, 2, 100), (300, 300, 3000), (2000, 5, 3000)]
    {
        let keys: Vec<_> = (0..distinct).map(|_| random_scalar(&mut rng)).collect();
        let points: Vec<_> = keys.iter().map(|&key| public(key).unwrap()).collect();
        let mut expected = vec![Scalar::ZERO; count];
        buckets.reset(count).unwrap();
        for _ in 0..additions {
            let (bucket, index, negate) =
                (rng.random_range(0..count), rng.random_range(0..distinct), rng.random());
            buckets.add(bucket, &points[index].negated_if(negate));
            expected[bucket] = expected[bucket] + keys[index].negated_if(negate);
        }
        buckets.finish();
        assert!(expected.into_iter().enumerate().all(|(bucket, key)| buckets.get(bucket) == public(key)));
    }
}
