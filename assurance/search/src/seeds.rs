//! Where a search starts: programs of the kinds that people send. None is built to be slow.

use simval_language::{Node, Workspace};
use simval_testkit::{Contract, Program, programs, rng};

use crate::gene::{Binary, Fill, Gene, Unary};
use crate::specimen::Tampering;
use crate::{Chain, Specimen};

/// On each chain: pay-to-key, a hash lock, a short loop, a contract and a few random programs.
pub fn ordinary_seeds() -> Vec<Specimen> {
    let mut seeds = Vec::new();
    for chain in Chain::ALL {
        let (table, rng) = (chain.table(), &mut rng(0));
        // The second and third have only core jets, whose codes are the same on both chains.
        let mut all =
            vec![table.pay_to_key([1; 32]), programs::hash_lock(0), programs::branching_loop(20, 1)];
        all.push(Contract::new(table, 60, rng).for_seed(0));
        all.extend((0..8).map(|_| table.random_program(rng)));
        seeds.extend(all.iter().map(|program| specimen_of(chain, program)));
    }
    seeds
}

/// A specimen with the graph of a program. Its words and witnesses get other bits.
fn specimen_of(chain: Chain, program: &Program) -> Specimen {
    let (jets, mut workspace) = (chain.table().jets(), Workspace::default());
    let decoded = workspace.decode(&program.code, jets).expect("a seed is well formed");
    let gene = |(node, seed): (&Node, u16)| match *node {
        Node::Iden => Gene::Iden,
        Node::Unit => Gene::Unit,
        Node::InjL(s) => Gene::Unary(Unary::InjL, s.index()),
        Node::InjR(s) => Gene::Unary(Unary::InjR, s.index()),
        Node::Take(s) => Gene::Unary(Unary::Take, s.index()),
        Node::Drop(s) => Gene::Unary(Unary::Drop, s.index()),
        Node::Comp(s, t) => Gene::Binary(Binary::Comp, s.index(), t.index()),
        Node::Pair(s, t) => Gene::Binary(Binary::Pair, s.index(), t.index()),
        Node::Disconnect(s, t) => Gene::Binary(Binary::Disconnect, s.index(), t.index()),
        Node::Case(s, t) | Node::AssertL(s, t) | Node::AssertR(s, t) => {
            Gene::Binary(Binary::Case, s.index(), t.index())
        }
        Node::Witness(_) => Gene::Witness(Fill::Random { ones: 8, seed }),
        Node::Word { log_bits, .. } => Gene::Word { log_bits, seed },
        Node::Jet(jet) => Gene::Jet(jets.spec(jet).name.into()),
        Node::Hidden(_) => Gene::Hidden,
    };
    let genes = decoded.nodes().iter().zip(0..).map(gene).collect();
    Specimen { chain, genes, tampering: Tampering::None, meets_policy: false }
}
