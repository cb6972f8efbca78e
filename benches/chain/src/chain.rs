//! A regtest chain: 101 blocks that make one coin spendable, then each block of spends after one that funds it.

use bitcoin::block::Header;
use bitcoin::{Amount, Block, OutPoint, TxOut};
use clap::{Args, value_parser};
use simval_testkit::{Case, Input, regtest};

use crate::mix::{Draft, SEEDS_PER_TRANSACTION, Share, is_valid, open_input};

const SUBSIDY: Amount = Amount::from_int_btc(50);
/// More than fit in a block.
const MAX_INPUTS: u64 = 25_000;

/// All that decides a chain.
#[derive(Args)]
pub struct Recipe {
    /// The number of blocks of spends
    #[arg(long, default_value_t = 5, value_parser = value_parser!(u32).range(1..=10_000))]
    pub blocks: u32,
    /// What they hold, as KIND or KIND=PARTS of their weight, with commas between
    ///
    /// pay-to-key has one signed input, and sweep fifty. signatures verifies three in one program, loop runs a thousand
    /// rounds of arithmetic, and random is a random valid program. ordinary is no Simplicity spend.
    #[arg(long, default_value = "pay-to-key", value_delimiter = ',')]
    pub mix: Vec<Share>,
    /// The most weight of their transactions, in weight units
    #[arg(long, default_value_t = 3_990_000, value_parser = value_parser!(u64).range(1..=3_990_000))]
    pub weight: u64,
    /// Chooses the keys and programs
    #[arg(long, default_value_t = 0)]
    pub seed: u16,
}

/// A block, with what each of its transactions but the coinbase spends.
pub struct Mined {
    pub block: Block,
    pub height: u32,
    pub spent: Vec<Vec<TxOut>>,
}

/// The end of a chain.
#[derive(Clone)]
pub struct Chain {
    tip: Header,
    height: u32,
    /// Spends the coin that funds all others.
    purse: Input,
    /// What each funded input gets.
    coin: Amount,
}

impl Recipe {
    /// The chain, from its genesis block on. Each block is made when it is asked for.
    pub fn blocks(&self) -> impl Iterator<Item = Mined> {
        let (mut chain, start) = Chain::start(self.blocks);
        let mut seeds = (u64::from(self.seed) << 40..).step_by(SEEDS_PER_TRANSACTION as usize);
        let rounds = (0..self.blocks).flat_map(move |_| {
            let (funding, cases) = chain.fund(self.drafts(&mut seeds));
            [funding, chain.mine(cases)]
        });
        start.into_iter().chain(rounds)
    }

    /// Whether the block at this height is one of the blocks of spends.
    pub fn is_mixed(height: u32) -> bool {
        height > Chain::START_HEIGHT && (height - Chain::START_HEIGHT).is_multiple_of(2)
    }

    fn drafts(&self, seeds: &mut impl Iterator<Item = u64>) -> Vec<Draft> {
        let all_parts: u64 = self.mix.iter().map(|share| u64::from(share.parts)).sum();
        let mut drafts = Vec::new();
        for share in &self.mix {
            let (room, mut used) = (self.weight * u64::from(share.parts) / all_parts, 0);
            drafts.extend(seeds.by_ref().map(|seed| share.kind.draft(seed)).take_while(|draft| {
                used += draft.case.transaction.weight().to_wu();
                used <= room
            }));
        }
        drafts
    }
}

impl Mined {
    /// Only Simplicity spends have taproot outputs here.
    pub fn spends(&self) -> usize {
        self.spent.iter().flatten().filter(|output| output.script_pubkey.is_p2tr()).count()
    }
}

impl Chain {
    /// The first coinbase can be spent after this height.
    const START_HEIGHT: u32 = 101;

    /// A chain that can fund `rounds` blocks, and its blocks so far.
    pub fn start(rounds: u32) -> (Self, Vec<Mined>) {
        let (genesis, mut purse) = (regtest::genesis(), open_input(OutPoint::null()));
        purse.spent.value = SUBSIDY;
        let first = regtest::child(&genesis.header, 1, purse.spent.clone(), []);
        purse.outpoint = OutPoint::new(first.txdata[0].compute_txid(), 0);
        let coin = SUBSIDY / (MAX_INPUTS * u64::from(rounds));
        let mut chain = Self { tip: first.header, height: 1, purse, coin };
        let mut blocks = Vec::from([(genesis, 0), (first, 1)].map(|(block, height)| Mined {
            block,
            height,
            spent: Vec::new(),
        }));
        blocks.extend((1..Self::START_HEIGHT).map(|_| chain.mine(Vec::new())));
        (chain, blocks)
    }

    pub fn mine(&mut self, cases: Vec<Case>) -> Mined {
        let (transactions, spent): (Vec<_>, _) =
            cases.into_iter().map(|case| (case.transaction, case.spent)).unzip();
        self.height += 1;
        let payout = TxOut { value: Amount::ZERO, ..self.purse.spent.clone() };
        let block = regtest::child(&self.tip, self.height, payout, transactions);
        self.tip = block.header;
        Mined { block, height: self.height, spent }
    }

    /// Mines a block that gives each input of the drafts a coin, and finishes them.
    pub fn fund(&mut self, mut drafts: Vec<Draft>) -> (Mined, Vec<Case>) {
        let mut funding = Case::new([self.purse.clone()]);
        for spent in drafts.iter_mut().flat_map(|draft| &mut draft.case.spent) {
            spent.value = self.coin;
            self.purse.spent.value -= self.coin;
            funding.transaction.output.push(spent.clone());
        }
        funding.transaction.output[0] = self.purse.spent.clone();
        let txid = funding.transaction.compute_txid();
        self.purse.outpoint = OutPoint::new(txid, 0);

        let mut outpoints = (1..).map(|vout| OutPoint::new(txid, vout));
        let finish = |Draft { mut case, signers }| {
            for (input, outpoint) in case.transaction.input.iter_mut().zip(&mut outpoints) {
                input.previous_output = outpoint;
            }
            let fee = self.coin / 100;
            case.transaction.output[0].value = self.coin * case.spent.len() as u64 - fee;
            case.sign(signers.iter().copied().enumerate());
            // A random program may look at its transaction, and fail on this one.
            (!signers.is_empty() || is_valid(&case)).then_some(case)
        };
        let cases = drafts.into_iter().filter_map(finish).collect();
        (self.mine(vec![funding]), cases)
    }
}
