//! Bitcoin's table: the core jets, and 60 for its transactions.

use simval_platform::{OutOfMemory, TryOnce};
use simval_primitives::bitcoin::Env;
use simval_primitives::{Common, InputEnv, TransactionEnv};

use crate::context::{Context, Halt, Part};
use crate::native::{sha256, taproot, timelocks};
use crate::table::row::*;
use crate::table::{Jets, core_rows, or_abort};

/// The 428 jets of Simplicity on Bitcoin.
#[inline]
pub fn try_jets() -> Result<&'static Jets, OutOfMemory> {
    static JETS: TryOnce<Jets> = TryOnce::new();
    JETS.get_or_try(|| Jets::new(core_rows().chain(ROWS).map(|row| (row.spec, row.native))))
}

/// The same, outside the validation of a node.
///
/// # Panics
///
/// If the first call cannot have a few dozen kilobytes.
pub fn jets() -> &'static Jets {
    or_abort(try_jets())
}

impl<'a> Part<'a> for Env<'a> {
    #[inline(always)]
    fn of(context: &Context<'a>) -> Result<&'a Self, Halt> {
        match context.env.shared() {
            TransactionEnv::Bitcoin(env) => Ok(env),
            #[cfg(feature = "liquid")]
            _ => Err(Halt::OTHER_CHAIN),
        }
    }
}

static ROWS: &[Row] = rows! {
    sig_all_hash [1, 1, 1] ONE -> W256, cost 120, field InputEnv::sig_all_hash,
        "0978b9e50b9e8e098b27f2b8b59de54f62ba7c1333df3bed221e26626805bc55";
    tx_hash [1, 1, 2] ONE -> W256, cost 119, field Env::tx_hash,
        "54e53c9993abd55d1f8523d2bb217b32e6fe861f84c986b7ee8bdc688106874a";
    tap_env_hash [1, 1, 3] ONE -> W256, cost 120, field InputEnv::tap_env_hash,
        "19d9944c4d457c70babc45cccbd573b39a51d0c99115b412783b490082fd0e58";
    outputs_hash [1, 1, 4] ONE -> W256, cost 117, field Env::outputs_hash,
        "f2eb6d0f018e6f15e35baa82e57e14fe343796f2196826bed7c7875598d6641d";
    inputs_hash [1, 1, 5] ONE -> W256, cost 122, field Env::inputs_hash,
        "abbfe1c7d115c4191f504839f98c3f20422b84e7fa14da1402896c4d98bfa8d8";
    input_utxos_hash [1, 1, 6] ONE -> W256, cost 122, field Env::input_utxos_hash,
        "d6f90cd104e1a5c61a4b5000ad9aba8d43004bf943df325fa636d1a22beca0cb";
    output_hash [1, 1, 7] W32 -> (ONE + W256), cost 822, indexed Env::output_hash,
        "91211fc6011a649300c6bee94fdd48a97fa2a9b6f284be015d462d17de664ac3";
    output_values_hash [1, 1, 8] ONE -> W256, cost 119, field Env::output_values_hash,
        "228993790057066f2016971df55e6f67d252efb6daabd0fc566a8d2156efbbfc";
    output_scripts_hash [1, 1, 9] ONE -> W256, cost 123, field Common::output_scripts_hash,
        "ff20bc4365e71707571c6e1738e1ed326f7c351de13022aea3d6406b8aee8e3b";
    input_hash [1, 1, 10] W32 -> (ONE + W256), cost 832, indexed Env::input_hash,
        "3ad22231d6b9dff6a0b4dbcff044e11c082e04684e73ce95c205e0c4496e5eca";
    input_outpoints_hash [1, 1, 11] ONE -> W256, cost 126, field Env::input_outpoints_hash,
        "1759c6f470b9aba62a31791ea01056e3608bdf22f5dd43bf7db00ea5823f7cce";
    input_sequences_hash [1, 1, 12] ONE -> W256, cost 125, field Common::input_sequences_hash,
        "55973d644345747281377364bad2a80b758f456660c18de5c01a3882071d50e8";
    input_annexes_hash [1, 1, 13] ONE -> W256, cost 124, field Common::input_annexes_hash,
        "89b6027044141f2065b6f236cfcc13b968485e00746b7859286903c68c7f880d";
    input_script_sigs_hash [1, 1, 14] ONE -> W256, cost 127, field Common::input_script_sigs_hash,
        "e729c5f58a9389081a5ca845f76cb980f08599ceb3c7d7eae1145b53a60ae3d5";
    input_utxo_hash [1, 1, 15] W32 -> (ONE + W256), cost 824, indexed Env::input_utxo_hash,
        "931e4e95e0a64760276e91b5dc746780d0697d0af5aaf5bbc81dbeb398596abb";
    input_values_hash [1, 1, 16] ONE -> W256, cost 126, field Env::input_values_hash,
        "29839ead0eb03fe46542e36d71e9e6afdf969301533d74ee099b1266a250552c";
    input_scripts_hash [1, 1, 17] ONE -> W256, cost 129, field Common::input_scripts_hash,
        "f177671d60960e463a9a8f7e1f5213aaba9122d2db75fe91f8f1cf91be001907";
    tapleaf_hash [1, 1, 18] ONE -> W256, cost 116, field InputEnv::tapleaf_hash,
        "0c0716fe5d978ea8e0c75adc8210d660062e3da06f1a6661317927d3b84b5073";
    tappath_hash [1, 1, 19] ONE -> W256, cost 123, field InputEnv::tappath_hash,
        "0211546d0778e787141ece65df6cd1db31388fc1421968c8cfd8d75926db47b3";
    build_tapleaf_simplicity [1, 1, 22] W256 -> W256, cost 1927, contextual taproot::build_tapleaf_simplicity,
        "22411909984147de8f5a0428358b4716db087664a728560852b0e616ebc62d30";
    build_tapbranch [1, 1, 23] W512 -> W256, cost 2554, contextual taproot::build_tapbranch,
        "ef8e92919b2608ea6b5bcdd39c5178e546249553914b0f8d33735d2886e1a5e8";
    build_taptweak [1, 1, 24] W512 -> W256, cost 77780, contextual taproot::build_taptweak,
        "f192db1706608def165dbdda72a38c8882cb36c6da47070d8a5f5896fbda8434";
    check_lock_height [1, 2, 1] W32 -> ONE, cost 108, at_most timelocks::tx_lock_height,
        "b90f151f45b4eb37210621f9700a36c8c504bee067771163a8b83a7718e6686a";
    check_lock_time [1, 2, 2] W32 -> ONE, cost 123, at_most timelocks::tx_lock_time,
        "a451ebb225d6b133a5e635397800d487b3968b0de55c96eb82f290ecff9c2590";
    check_lock_distance [1, 2, 3] W16 -> ONE, cost 84, contextual timelocks::check_lock_distance,
        "38fdf7dd28538670fb34c1bfe72f17e2ca5784f87fed88eab584792b3974bd18";
    check_lock_duration [1, 2, 4] W16 -> ONE, cost 78, contextual timelocks::check_lock_duration,
        "775038326eae25c7209b244306eaa9f9204c7ece2dd63b452e10017fa4ea53cf";
    tx_lock_height [1, 2, 5] ONE -> W32, cost 72, field timelocks::tx_lock_height,
        "449f61df1a7bad8d9e0a966714227e571007f93c517b805d616510e8ff62172b";
    tx_lock_time [1, 2, 6] ONE -> W32, cost 72, field timelocks::tx_lock_time,
        "31df363f17b2cfc97a1f9372c14a325864d7cb13aa8d5215fb253d3310917762";
    tx_lock_distance [1, 2, 7] ONE -> W16, cost 72, current timelocks::lock_distance,
        "b6fbaac210a306be8b58d0d7b1563f622336d2aeb56c393d276445a9a22cc4a7";
    tx_lock_duration [1, 2, 8] ONE -> W16, cost 66, current timelocks::lock_duration,
        "53572818e7e5b98f968c9da7df5090d9826f9bcf84b636395eea321b6909ece9";
    tx_is_final [1, 2, 9] ONE -> W1, cost 62, field Common::tx_is_final,
        "7b0e4f4ca8e5af61a1d3454e11ef9ab6887061211c0090eba9553da2e45d8473";
    script_cmr [1, 3, 1] ONE -> W256, cost 122, field taproot::script_cmr,
        "a8a4a62210b5e4950e2534247c7411d1c8ff22865b5456bbb21638e914f5e528";
    internal_key [1, 3, 2] ONE -> W256, cost 124, field taproot::internal_key,
        "374836992810022f88e0145bcad77f4a8491fa8083cb51c301fcf7a13478c2cc";
    current_index [1, 3, 3] ONE -> W32, cost 66, field InputEnv::index,
        "0e8c964c2f2b3490362f3bbc7483dea37fda810b69314ff664fea0e32708ec8f";
    num_inputs [1, 3, 4] ONE -> W32, cost 74, field Common::num_inputs,
        "5c5ac4ff6da56cb372b232666e8334b9e2cfb0dcb418f161bff149e84ec92c3e";
    num_outputs [1, 3, 5] ONE -> W32, cost 68, field Common::num_outputs,
        "98a1cca705dfcfafd3a69e9adc05ba47e1fefa6a29f342862048e4968648c3d7";
    lock_time [1, 3, 6] ONE -> W32, cost 66, field Common::lock_time,
        "9ae0acc37bc2044779b07c3d4602a5fde8bc33f879f66b739b10f01aeb1154ec";
    fee [1, 3, 7] ONE -> W64, cost 65, field Env::fee,
        "fb9ca93981673d1d23aed24d612c1f5dc7cd49f86d348e67a15bc4a7130ae185";
    output_value [1, 3, 8] W32 -> (ONE + W64), cost 82, indexed Env::output_value,
        "933643b6c5a6220abbca6f3509feff6d13efa6c9fae95924575364f2b164d2bc";
    output_script_hash [1, 3, 9] W32 -> (ONE + W256), cost 135, indexed Common::output_script_hash,
        "bdfdb231f4f1a62c9d7b03931e7f19a4546af234754cbf70059fdd42bbbc4126";
    total_output_value [1, 3, 10] ONE -> W64, cost 71, field Env::total_output_value,
        "ba032f3e62f8fcb04b0429a253b5ec57e4c87ae2e951e145d7650e7f0c63e555";
    current_prev_outpoint [1, 3, 11] ONE -> (W256 * W32), cost 130, current Common::input_prev_outpoint,
        "6443391b344086846d5a17a62e3e06282ad6962c4dfced2f6a83d0dfbf6a5c54";
    current_value [1, 3, 12] ONE -> W64, cost 85, current Env::input_value,
        "91b96e829e3b4972b0cb091a0a904ba411338abfc08da786d5a84f049b5ba3b8";
    current_script_hash [1, 3, 13] ONE -> W256, cost 127, current Common::input_script_hash,
        "23498dd6645ed138b344937cf654aaffa627f85a47caa68954f13f4c6a4dc772";
    current_sequence [1, 3, 14] ONE -> W32, cost 66, current Common::input_sequence,
        "c49f76ac79f8f15c409ba815c16edcb8d11e9a07565c8e09b63e7fdf3103009f";
    current_annex_hash [1, 3, 15] ONE -> (ONE + W256), cost 74, current Common::input_annex_hash,
        "ced9022edc69241fe70749a7f5d489c3135ee8c96fe64c4464401f9851d7a17d";
    current_script_sig_hash [1, 3, 16] ONE -> W256, cost 126, current Common::input_script_sig_hash,
        "34a3c55d147374d8f3a1761bbab286968455404c2ca03f69393f6339d0f58b59";
    input_prev_outpoint [1, 3, 17] W32 -> (ONE + (W256 * W32)), cost 140, indexed Common::input_prev_outpoint,
        "5d17124209ee052124e55238e0b6a6fe85a48688c1e15e6181de94f78db04018";
    input_value [1, 3, 18] W32 -> (ONE + W64), cost 81, indexed Env::input_value,
        "7d3c3f955b2cf0d0d1280a1bb120469292d1329c83a9c2ff7e7e1eb3f69783a3";
    input_script_hash [1, 3, 19] W32 -> (ONE + W256), cost 143, indexed Common::input_script_hash,
        "0562412f021da4819b019c8cd887d530492b9f942c4ebf21ae39ed32330d7cfe";
    input_sequence [1, 3, 20] W32 -> (ONE + W32), cost 78, indexed Common::input_sequence,
        "5dd17fe1550f48f7baed4d068008d4a1ff98cbebe2541c5dc77ac53ad83fa779";
    input_annex_hash [1, 3, 21] W32 -> (ONE + (ONE + W256)), cost 77, indexed Common::input_annex_hash,
        "945b147e5f0edb832d62348caeeac22456eee94465376dbf596b9d62985b01b6";
    input_script_sig_hash [1, 3, 22] W32 -> (ONE + W256), cost 137, indexed Common::input_script_sig_hash,
        "1c7efb37cbc4b996d9b8c61708e66573ce87c1f0aa0522d065ba9025056e3f80";
    total_input_value [1, 3, 23] ONE -> W64, cost 69, field Env::total_input_value,
        "81287a1589ddc2179926b7065e9b2677b7fb099b95f947a7dd590cdd4ccf4a56";
    tapleaf_version [1, 3, 24] ONE -> W8, cost 66, field taproot::tapleaf_version,
        "e2ecb1cb0ed4ed93483545fd8a62f8aa10175349ffcc5ad3de7f3484ea1f103f";
    tappath [1, 3, 25] W8 -> (ONE + W256), cost 76, indexed taproot::tappath,
        "99e8211e8c1be6d9ca98d3d43d9142567e06a84022393303fab0b57d394074e8";
    version [1, 3, 26] ONE -> W32, cost 78, field Common::version,
        "8373586400b6790b46ab0410523cf01eb74d10faf48a3acc86c4c51d06a52c49";
    transaction_id [1, 3, 27] ONE -> W256, cost 122, field Common::transaction_id,
        "5c49ea986b328be2a4e0b315b6b3fef23c1f6856bbc3b056c99cf59fbd546e65";
    outpoint_hash [1, 1, 20] (CTX8 * (W256 * W32)) -> CTX8, cost 1788, fallible sha256::outpoint_hash,
        "3a1ae90e167fb40d6e13b451ad67410d8dd991c87d6a4a59cc76c63f3b9e5e56";
    annex_hash [1, 1, 21] (CTX8 * (ONE + W256)) -> CTX8, cost 1491, fallible sha256::annex_hash,
        "51fa1913a62973484a700af3ff932694d3890ae0ad87a455daf4906f224a48d5";
};
