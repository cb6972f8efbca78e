//! The digests of the transaction and of the leaf, which the environment computes once.

use simval_platform::Digest;

use crate::{Context, Halt};

pub(crate) fn input_hash(context: &mut Context, index: u32) -> Result<Option<Digest>, Halt> {
    let shared = context.env.shared();
    Ok(shared.input_digests()?.of_one(&shared.transaction().input, index as usize))
}

pub(crate) fn input_utxo_hash(context: &mut Context, index: u32) -> Result<Option<Digest>, Halt> {
    let shared = context.env.shared();
    Ok(shared.input_digests()?.spent.of_one(shared.spent(), index as usize))
}

pub(crate) fn output_hash(context: &mut Context, index: u32) -> Result<Option<Digest>, Halt> {
    let shared = context.env.shared();
    Ok(shared.output_digests()?.of_one(&shared.transaction().output, index as usize))
}

pub(crate) fn input_outpoints_hash(context: &mut Context, (): ()) -> Result<Digest, Halt> {
    Ok(context.env.shared().input_digests()?.outpoints)
}

pub(crate) fn input_sequences_hash(context: &mut Context, (): ()) -> Result<Digest, Halt> {
    Ok(context.env.shared().input_digests()?.sequences)
}

pub(crate) fn input_annexes_hash(context: &mut Context, (): ()) -> Result<Digest, Halt> {
    Ok(context.env.shared().input_digests()?.annexes)
}

pub(crate) fn inputs_hash(context: &mut Context, (): ()) -> Result<Digest, Halt> {
    Ok(context.env.shared().input_digests()?.all)
}

pub(crate) fn input_script_sigs_hash(context: &mut Context, (): ()) -> Result<Digest, Halt> {
    Ok(context.env.shared().script_sig_digests()?.all)
}

pub(crate) fn input_values_hash(context: &mut Context, (): ()) -> Result<Digest, Halt> {
    Ok(context.env.shared().input_digests()?.spent.values)
}

pub(crate) fn input_scripts_hash(context: &mut Context, (): ()) -> Result<Digest, Halt> {
    Ok(context.env.shared().input_digests()?.spent.scripts)
}

pub(crate) fn input_utxos_hash(context: &mut Context, (): ()) -> Result<Digest, Halt> {
    Ok(context.env.shared().input_digests()?.spent.all)
}

pub(crate) fn output_values_hash(context: &mut Context, (): ()) -> Result<Digest, Halt> {
    Ok(context.env.shared().output_digests()?.values)
}

pub(crate) fn output_scripts_hash(context: &mut Context, (): ()) -> Result<Digest, Halt> {
    Ok(context.env.shared().output_digests()?.scripts)
}

pub(crate) fn outputs_hash(context: &mut Context, (): ()) -> Result<Digest, Halt> {
    Ok(context.env.shared().output_digests()?.all)
}

pub(crate) fn tx_hash(context: &mut Context, (): ()) -> Result<Digest, Halt> {
    Ok(context.env.shared().tx_hash()?)
}

pub(crate) fn tapleaf_hash(context: &mut Context, (): ()) -> Result<Digest, Halt> {
    Ok(context.env.tapleaf_hash())
}

pub(crate) fn tappath_hash(context: &mut Context, (): ()) -> Result<Digest, Halt> {
    Ok(context.env.tappath_hash())
}

pub(crate) fn tap_env_hash(context: &mut Context, (): ()) -> Result<Digest, Halt> {
    Ok(context.env.tap_env_hash())
}

pub(crate) fn sig_all_hash(context: &mut Context, (): ()) -> Result<Digest, Halt> {
    Ok(context.env.sig_all_hash()?)
}
