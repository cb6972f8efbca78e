//! The options that place a program in a taproot tree, and the address of a script.

use bitcoin::taproot::TAPROOT_CONTROL_MAX_NODE_COUNT;
use bitcoin::{Address, Script, XOnlyPublicKey};
use simval_consensus::{Chain, Cmr};
use simval_contracts::{Branch, Leaf, Taproot, Tree, liquid};

use crate::input::hex;
use crate::options::Network;
use crate::terminal::Error;

#[derive(clap::Args)]
#[command(next_help_heading = "The taproot tree")]
pub(crate) struct TreeArgs {
    /// The internal key [default: one whose secret nobody knows]
    #[arg(long, value_name = "HEX")]
    internal_key: Option<XOnlyPublicKey>,
    /// What lies beside the program, once for each level from its leaf up to the root: cmr:HEX (another program),
    /// script:HEX (a tapscript), hidden:HASH (a branch known by its hash), data:HEX (a covenant's state, hashed with
    /// the tag TapData), or '{BRANCH,BRANCH}'
    #[arg(long, value_name = "BRANCH")]
    sibling: Vec<String>,
}

impl TreeArgs {
    /// Whether any of the options was given.
    pub(crate) fn is_given(&self) -> bool {
        self.internal_key.is_some() || !self.sibling.is_empty()
    }

    /// The output that has a leaf for the program with this root.
    pub(crate) fn taproot(&self, chain: Chain, cmr: Cmr) -> Result<Taproot, Error> {
        let mut tree = Branch::leaf(Leaf::simplicity(cmr));
        for text in &self.sibling {
            let sibling = match branch(chain, text, TAPROOT_CONTROL_MAX_NODE_COUNT) {
                Ok((sibling, "")) => Ok(sibling),
                Ok((_, rest)) => Err(format!("{rest:.20} follows the end of the branch")),
                Err(cause) => Err(cause),
            };
            let sibling =
                sibling.map_err(|cause| Error::of(format_args!("--sibling {text:.80}: {cause}")))?;
            tree = Branch::pair(tree, sibling);
        }
        Taproot::new(chain, self.internal_key.unwrap_or_else(Tree::unspendable_key), &tree).map_err(Error::of)
    }
}

/// The branch that `text` starts with, of at most `depth` levels, and the rest of the text.
fn branch(chain: Chain, text: &str, depth: usize) -> Result<(Branch, &str), String> {
    const UNPAIRED: &str = "braces hold exactly two branches, as in {A,B}";
    let Some(inner) = text.trim_start().strip_prefix('{') else {
        let (tip, rest) = text.split_at(text.find([',', '}']).unwrap_or(text.len()));
        return Ok((leaf(chain, tip.trim())?, rest));
    };
    let depth = depth.checked_sub(1).ok_or("the tree is deeper than a control block can prove")?;
    let (first, rest) = branch(chain, inner, depth)?;
    let (second, rest) = branch(chain, rest.strip_prefix(',').ok_or(UNPAIRED)?, depth)?;
    Ok((Branch::pair(first, second), rest.strip_prefix('}').ok_or(UNPAIRED)?.trim_start()))
}

fn leaf(chain: Chain, text: &str) -> Result<Branch, String> {
    let (kind, digits) = text.split_once(':').unwrap_or_default();
    let bytes = || hex::bytes(digits).map_err(|error| format!("the value of {kind}: {error}"));
    let hash = || {
        let too_few = |bytes: Vec<u8>| format!("the value of {kind}: has {} bytes, not 32", bytes.len());
        <[u8; 32]>::try_from(bytes()?).map_err(too_few)
    };
    Ok(match kind {
        "cmr" => Branch::leaf(Leaf::simplicity(Cmr::from_bytes(hash()?))),
        "script" => Branch::leaf(Leaf::tapscript_on(chain, bytes()?.into())),
        "hidden" => Branch::hidden(hash()?),
        "data" => Branch::data(&bytes()?),
        _ => return Err("a branch is cmr:HEX, script:HEX, hidden:HASH, data:HEX or {BRANCH,BRANCH}".into()),
    })
}

/// The address of `script`, if it has one. On Liquid it is the unconfidential one, and `chain` chooses its prefix.
pub(crate) fn address(network: Network, chain: Chain, script: &Script) -> Option<String> {
    match network.bitcoin() {
        Some(network) => Address::from_script(script, network).ok().map(|address| address.to_string()),
        None => liquid::address(chain, script),
    }
}
