//! Computes the tables of multiples of G with the crate's own portable arithmetic, so that a process neither waits nor
//! allocates for them.

#![allow(dead_code, reason = "the tables need only a part of each module")]

use std::path::PathBuf;
use std::{env, fs, io};

#[path = "src/field"]
mod field {
    mod element;
    mod modulus;
    mod portable;
    mod root;

    pub use self::element::FieldElement;
    use self::portable as product;
}
#[path = "src/sums/chords.rs"]
mod chords;
#[path = "src/inverse.rs"]
mod inverse;
#[path = "src/table/layout.rs"]
mod layout;
#[path = "src/limbs.rs"]
mod limbs;
#[path = "src/point.rs"]
mod point;

use field::FieldElement;
use layout::{ODD_MULTIPLES, WINDOW_MULTIPLES, WINDOW_WIDTH, WINDOWS};
use point::{Affine, Jacobian};

fn main() -> io::Result<()> {
    println!("cargo::rerun-if-changed=build.rs");
    let odd = [0, 128].map(|bits| {
        let base = doubled(Affine::GENERATOR, bits);
        progression(base, doubled(base, 1), ODD_MULTIPLES)
    });
    write("odd-multiples", &odd)?;

    let bases = std::iter::successors(Some(Affine::GENERATOR), |&base| Some(doubled(base, WINDOW_WIDTH)));
    let windows: Vec<_> = bases.take(WINDOWS).map(|base| progression(base, base, WINDOW_MULTIPLES)).collect();
    write("window-multiples", &windows)
}

fn doubled(point: Affine, times: usize) -> Affine {
    let multiple = (0..times).fold(Jacobian::from(point), |multiple, _| multiple.double());
    multiple.normalize().expect("the group's order is odd")
}

/// `first`, `first` + `step`, and so on. `count` is a power of two.
fn progression(first: Affine, mut step: Affine, count: usize) -> Vec<Affine> {
    let mut points = vec![first];
    while points.len() < count {
        // With k points known, adding k steps to each gives the next k.
        let mut pairs: Vec<_> = points.iter().map(|&point| [point, step]).collect();
        chords::add_pairs(&mut pairs, &mut vec![FieldElement::ZERO; points.len()]);
        points.extend(pairs.iter().map(|&[sum, _]| sum));
        step = doubled(step, 1);
    }
    points
}

fn write(name: &str, rows: &[Vec<Affine>]) -> io::Result<()> {
    let entries: Vec<_> = rows.iter().flatten().map(|&point| layout::encode(point)).collect();
    let folder = PathBuf::from(env::var_os("OUT_DIR").expect("cargo sets it"));
    fs::write(folder.join(name), entries.as_flattened().as_flattened())
}
