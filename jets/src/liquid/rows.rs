//! The rows for Elements transactions.

use simval_language::Shape;
use simval_primitives::liquid::{Env, issuance};
use simval_primitives::{Common, InputEnv};

use super::native;
use crate::native::{sha256, taproot, timelocks};
use crate::table::row::*;

const ASSET: Shape = shape!(((W1 * W256) + W256));
const VALUE: Shape = shape!(((W1 * W256) + W64));
const NONCE: Shape = ASSET;

pub(super) static ROWS: &[Row] = rows! {
    sig_all_hash [1, 1, 1] ONE -> W256, cost 133, field InputEnv::sig_all_hash,
        "6ac53d3f93b8caf3ea8534ae612abd32325d2b0fec17de36af0f71aa978f7cde";
    tx_hash [1, 1, 2] ONE -> W256, cost 143, field Env::tx_hash,
        "c36102aeda8bcf62a85e714b18e4c50cd417ffbf86d73734e02cbfcb5313fccf";
    tap_env_hash [1, 1, 3] ONE -> W256, cost 162, field InputEnv::tap_env_hash,
        "7227077193ec17418ebf7877afdc7097bd5eed57e826df6605c648691d003403";
    outputs_hash [1, 1, 4] ONE -> W256, cost 135, field Env::outputs_hash,
        "95b3511aea00d043a4e028b25a171c742ec2ff7ad3a7df2f1f6edad08bad2b69";
    inputs_hash [1, 1, 5] ONE -> W256, cost 154, field Env::inputs_hash,
        "523cd71c5789882f8375a5a54560def8463d1c51e56b7e112693e77b844f4740";
    issuances_hash [1, 1, 6] ONE -> W256, cost 141, field Env::issuances_hash,
        "58659f3f7e0130c4fc916f49bc32eaa0883acb9022fcad5e7805839a99e50cf9";
    input_utxos_hash [1, 1, 7] ONE -> W256, cost 140, field Env::input_utxos_hash,
        "9c48ab31c050ed065aed516866c16c1b96c195ea8e18b024bfc0b8175849f04e";
    output_hash [1, 1, 8] W32 -> (ONE + W256), cost 2849, indexed Env::output_hash,
        "7cb17f8fc7a1ae4efce30a1454e52f8585213cd0f367a127ac27bb9766ea9eee";
    output_amounts_hash [1, 1, 9] ONE -> W256, cost 140, field Env::output_amounts_hash,
        "40236963e10ef8ad9cb6e0a7c79ac8660d2fc1a57feff88515a7852791b186cb";
    output_scripts_hash [1, 1, 10] ONE -> W256, cost 142, field Common::output_scripts_hash,
        "21333ac958a4ebfd5eab7956db73ed03269426af8d7d2498de57eef68704fb0a";
    output_nonces_hash [1, 1, 11] ONE -> W256, cost 151, field Env::output_nonces_hash,
        "50f18766de9828db0a8c41d7beb840f77bc6e121ff123d5496f1ea0d6a78b83a";
    output_range_proofs_hash [1, 1, 12] ONE -> W256, cost 136, field Env::output_range_proofs_hash,
        "0d7d8ac97af9539abba64d8104d17e970854677c27461d25df21a7f6b662081e";
    output_surjection_proofs_hash [1, 1, 13] ONE -> W256, cost 138, field Env::output_surjection_proofs_hash,
        "3630b5208302641bf19c4bf5ca047ac3eb7af54d5d3f5bf8f1d41312499d6384";
    input_hash [1, 1, 14] W32 -> (ONE + W256), cost 965, indexed Env::input_hash,
        "3309bb46b3158d23124f8cedaaa1ed3b09a8aefe81212e11335523b6b207c544";
    input_outpoints_hash [1, 1, 15] ONE -> W256, cost 142, field Env::input_outpoints_hash,
        "140a2baead083baac806128ab649e52bbd3c6456700cbcfc6dbb2959173a4df2";
    input_sequences_hash [1, 1, 16] ONE -> W256, cost 142, field Common::input_sequences_hash,
        "c888c873302b92b00f206852c9eaef000b40109a53dd686a53f11db5074d9937";
    input_annexes_hash [1, 1, 17] ONE -> W256, cost 155, field Common::input_annexes_hash,
        "ded1522efa5a2b376173e440de227ad0c92be2edce7c23b51480e50a77fc564b";
    input_script_sigs_hash [1, 1, 18] ONE -> W256, cost 138, field Common::input_script_sigs_hash,
        "6c7481420124b6645d32ff9b454a1c92c67186410e23cf609915df9072120fc6";
    issuance_hash [1, 1, 19] W32 -> (ONE + W256), cost 3738, indexed Env::issuance_hash,
        "6e9f8ae8c45bfb7e4e0cf2d00f66832b479de7582cdbc851d0b3230fdfbbb78d";
    issuance_asset_amounts_hash [1, 1, 20] ONE -> W256, cost 139, field Env::issuance_asset_amounts_hash,
        "70f11c3b3b5d1657d3b7c7eeec850c30a32ea96aa36426fa30ebf5499851a880";
    issuance_token_amounts_hash [1, 1, 21] ONE -> W256, cost 138, field Env::issuance_token_amounts_hash,
        "94b5a4595b674dbfc49c4e8ea1a9abc93ed2f7707c4212a32b5b86ac1318c9de";
    issuance_range_proofs_hash [1, 1, 22] ONE -> W256, cost 129, field Env::issuance_range_proofs_hash,
        "7e97f519534831c77acf73a20fd53cb31d1d156c9acbbf873d1492d60d1367d8";
    issuance_blinding_entropy_hash [1, 1, 23] ONE -> W256, cost 129, field Env::issuance_blinding_entropy_hash,
        "bfb6a93444e2a0b3fb7c13d1589a787b66e84b69b6274cea20ad9999eb8ca67c";
    input_utxo_hash [1, 1, 24] W32 -> (ONE + W256), cost 1996, indexed Env::input_utxo_hash,
        "8503d0526ba95a8fba8ca1351c7991c2a386b72fa81431eadbab62cc1f5dc518";
    input_amounts_hash [1, 1, 25] ONE -> W256, cost 140, field Env::input_amounts_hash,
        "2b4df47e758ffe88e9cd5d396df3d7f9ec2fbd5a5395a6d8c1ab704400c64f70";
    input_scripts_hash [1, 1, 26] ONE -> W256, cost 137, field Common::input_scripts_hash,
        "dc13519e753e58753c70988541ad8a0bb5888d0846e35e4d4273f65685322ae9";
    tapleaf_hash [1, 1, 27] ONE -> W256, cost 136, field InputEnv::tapleaf_hash,
        "d45a661fc9100e2ea9df789ca2346da842717ef6a8c824184f2da8c7fb016203";
    tappath_hash [1, 1, 28] ONE -> W256, cost 143, field InputEnv::tappath_hash,
        "9da906e3ec086065be144136b51620b66ddf4d713857354eba3b97c77585f443";
    outpoint_hash [1, 1, 29] (CTX8 * ((ONE + W256) * (W256 * W32))) -> CTX8, cost 319, fallible native::outpoint_hash,
        "8d2a5aa06e98c41b30fd0703e5e54c86b42bee33bc89cb6093cdb09405a72d9d";
    asset_amount_hash [1, 1, 30] (CTX8 * (ASSET * VALUE)) -> CTX8, cost 308, fallible native::asset_amount_hash,
        "a864d1f1f83950b63196fe88baec2e4228953230be45c88c4e0b99178b338f07";
    nonce_hash [1, 1, 31] (CTX8 * (ONE + NONCE)) -> CTX8, cost 317, fallible native::nonce_hash,
        "fb1e0344dcdaf9db91b987e8f96610679f05deb206b401057502a484aa87f8bf";
    annex_hash [1, 1, 32] (CTX8 * (ONE + W256)) -> CTX8, cost 241, fallible sha256::annex_hash,
        "eba1b7fb2ea8d57af3b6273e5182fb99db1708b2d0afb9c6ad0358cc3f647dc8";
    build_tapleaf_simplicity [1, 1, 33] W256 -> W256, cost 1843, contextual taproot::build_tapleaf_simplicity,
        "736e9fcefb5b873e09f2681e74e49f5a1056f90af52ab3ec5b197727d39834be";
    build_tapbranch [1, 1, 34] W512 -> W256, cost 2563, contextual taproot::build_tapbranch,
        "cbecf9bce172c50f585951dff0e0523db109e57025ec37de2c3a74d4a673f225";
    build_taptweak [1, 1, 35] W512 -> W256, cost 92813, contextual taproot::build_taptweak,
        "38741f80a2bf10f8f8723077c6741cbeae2dcac857901b813725806f21898ee3";
    check_lock_height [1, 2, 1] W32 -> ONE, cost 77, at_most timelocks::tx_lock_height,
        "9e7898d037627134d2bd70c7fca9cba45eaf267d4d09ad50a9ef717a8f2749db";
    check_lock_time [1, 2, 2] W32 -> ONE, cost 93, at_most timelocks::tx_lock_time,
        "68673d12e2732faa1d39e2136b1406afa098a84c96e8d60502a2dd61c59570bb";
    broken_do_not_use_check_lock_distance [1, 2, 3] W16 -> ONE, cost 105, at_most Env::tx_lock_distance,
        "7f78c7a77a25ada223267d239a5922f764b8ac0c2fcef68eb93c0d92da4af515";
    broken_do_not_use_check_lock_duration [1, 2, 4] W16 -> ONE, cost 102, at_most Env::tx_lock_duration,
        "73dac8e25d87eaf382c2a77206ad38b9384361e7d0dc87c0fa7af7ea524597b7";
    tx_lock_height [1, 2, 5] ONE -> W32, cost 80, field timelocks::tx_lock_height,
        "c20257f8e76ecd0ae7ad634f5dfa68ae9a5eded0e2eebe4ee52cb47acfb0264c";
    tx_lock_time [1, 2, 6] ONE -> W32, cost 80, field timelocks::tx_lock_time,
        "3ee1900542d01efd4e9a01d4efb1f9dd992ced35b7a752f83da593381538dea4";
    broken_do_not_use_tx_lock_distance [1, 2, 7] ONE -> W16, cost 91, field Env::tx_lock_distance,
        "4c7773b818cb7ee5f54f925aad015677a043a72f316a187cc28c696cfcb90807";
    broken_do_not_use_tx_lock_duration [1, 2, 8] ONE -> W16, cost 84, field Env::tx_lock_duration,
        "cc9c64c8b6eb4bf09694af5a35d957a405e66c1b35224ed675878918452440b2";
    tx_is_final [1, 2, 9] ONE -> W1, cost 71, field Common::tx_is_final,
        "8b3145722470a07de90a28ba89f3f8864261009654ce866cd8eaf76c5d8626eb";
    issuance [1, 3, 1] W32 -> (ONE + (ONE + W1)), cost 91, indexed Env::issuance,
        "5c646312c169c68027979e1bc326c5dc95e5c5168d00d98e9d504a7cde21d768";
    issuance_asset [1, 3, 2] W32 -> (ONE + (ONE + W256)), cost 151, indexed Env::issuance_asset,
        "690bf918e1527756cfbbf51c831362143756d52d04e1294f1264950c6267e5c9";
    issuance_token [1, 3, 3] W32 -> (ONE + (ONE + W256)), cost 149, indexed Env::issuance_token,
        "bc2cb7e964b2a2aed79b75c5f4408fe84a6dc9b9e8cd2c694d57c5f9b61205b9";
    issuance_entropy [1, 3, 4] W32 -> (ONE + (ONE + W256)), cost 153, indexed Env::issuance_entropy,
        "6ddf99f28c70198d65417a836074f1b9b610f21f5119fd550f60b6f8e995bbf3";
    calculate_issuance_entropy [1, 3, 5] ((W256 * W32) * W256) -> W256, cost 2095, total native::calculate_issuance_entropy,
        "a6e7c434aee5a7330c1fc246f71dcf051ce54bdee7b8e63957be18c2d751c653";
    calculate_asset [1, 3, 6] W256 -> W256, cost 807, total issuance::asset,
        "676f988e547251e7a09eede1920a9c5d35e75759e6d8d49b580ceb3e146bcf7e";
    calculate_explicit_token [1, 3, 7] W256 -> W256, cost 771, total issuance::explicit_token,
        "875228020b456c998aad3ac5c4836f719445dcbe6bd274e8ca145d82797e1b92";
    calculate_confidential_token [1, 3, 8] W256 -> W256, cost 707, total issuance::confidential_token,
        "8e4029056074339840c0e7009b66f382bb98d7dde719dd2c9f2fd3acd9325ac6";
    lbtc_asset [1, 3, 9] ONE -> W256, cost 145, total native::lbtc_asset,
        "2af7f73ae3fbbfa2d23a8774e6e3ca093254da2fd2a9f397a6ae0a30bb48f0d7";
    script_cmr [1, 4, 1] ONE -> W256, cost 136, field taproot::script_cmr,
        "ec15f59c524d941469811954654f635830ecd7de517662b25ca4e8d05c2cce89";
    internal_key [1, 4, 2] ONE -> W256, cost 152, field taproot::internal_key,
        "9b742e471b0e591a972b0d4421f9c9659397f5daba2c14dac62c4a339cc3e7ec";
    current_index [1, 4, 3] ONE -> W32, cost 88, field InputEnv::index,
        "15e1051ff23f851c19131f0de6edc4882376a25790dbd9102824aa22a889ae84";
    num_inputs [1, 4, 4] ONE -> W32, cost 86, field Common::num_inputs,
        "b2288ebaadcbcfce1c631964c86b127d6f91dc657c59a7fb453e9111d87481f5";
    num_outputs [1, 4, 5] ONE -> W32, cost 79, field Common::num_outputs,
        "267d41654493903e0257751ae6d42d9ce1bb92246d0ef767c337b0c32b1972fd";
    lock_time [1, 4, 6] ONE -> W32, cost 85, field Common::lock_time,
        "a16897c5db4927c6cb07b165bd2cc38b36a602686c74a19034aa3787ac582a0b";
    output_asset [1, 4, 7] W32 -> (ONE + ASSET), cost 170, indexed Env::output_asset,
        "575a49bab21ffee8e5bd00edce32406104a05ddef5fc31a1a645b129548c8f3e";
    output_amount [1, 4, 8] W32 -> (ONE + (ASSET * VALUE)), cost 298, indexed Env::output_amount,
        "55e413992169408e338e11a8d7be602b3ec9511e7eb691df32d9797a6395a1a1";
    output_nonce [1, 4, 9] W32 -> (ONE + (ONE + NONCE)), cost 196, indexed Env::output_nonce,
        "7175fd99a2baa1c3afaaf7fabdaa67c2c827483bc8a0b97650cb7942ea295a18";
    output_script_hash [1, 4, 10] W32 -> (ONE + W256), cost 151, indexed Common::output_script_hash,
        "2f5139266f143a33e1668e594f43e8d1394407e3a9b8b802b39a5e1edc54e851";
    output_null_datum [1, 4, 11] W64 -> (ONE + (ONE + ((W2 * W256) + (W1 + W4)))), cost 87, contextual native::output_null_datum,
        "38a5a7e861b3b36cce683a772db0c8628b7fd3b4cf8e7bce70758fa6f6f147bf";
    output_is_fee [1, 4, 12] W32 -> (ONE + W1), cost 92, indexed Env::output_is_fee,
        "9fbbe8aebdedd577ae466280a99b67b7343287ef340692534a00980315e51772";
    output_surjection_proof [1, 4, 13] W32 -> (ONE + W256), cost 151, indexed Env::output_surjection_proof,
        "091660081d52c33f17a956bddac62aa2d2ed928f8cffef4cf8dbb697b153aa65";
    output_range_proof [1, 4, 14] W32 -> (ONE + W256), cost 154, indexed Env::output_range_proof,
        "6ff9ef3dac504310dfbc60561d2addeb44932f777e7f13adf0774eb6b14df966";
    total_fee [1, 4, 15] W256 -> W64, cost 230, contextual native::total_fee,
        "4eba3f22bac0a465e4d08a9ac40518ef972c2e8612090a51e3203fcbd2f4edbe";
    current_pegin [1, 4, 16] ONE -> (ONE + W256), cost 147, current Env::input_pegin,
        "369ad5f6d760481cb353a9bacf900ff162b76040c07ad0a83e52fccef1295790";
    current_prev_outpoint [1, 4, 17] ONE -> (W256 * W32), cost 156, current Common::input_prev_outpoint,
        "a1ec909c81e508e86e1361ba82e5fb47a2c76bffba7321a6fc13cb12af7f697c";
    current_asset [1, 4, 18] ONE -> ASSET, cost 171, current Env::input_asset,
        "03c84459a5ecdfdb46e3d38ecb79ff22243fdcf70d80da1ba45699e7008eecfe";
    current_amount [1, 4, 19] ONE -> (ASSET * VALUE), cost 225, current Env::input_amount,
        "9e7bc96d06c1f4a4d2bd4333d55643cba6863d3a338e31dc0d1795584156ea69";
    current_script_hash [1, 4, 20] ONE -> W256, cost 134, current Common::input_script_hash,
        "bfaf858443cec8337e37839dc41135027184580c892157ce730418c08d5ed838";
    current_sequence [1, 4, 21] ONE -> W32, cost 89, current Common::input_sequence,
        "0f4224f9aa8644f5c0f7910f1739041aec8e7af77b5f38cfdca0fdf48267a6c3";
    current_annex_hash [1, 4, 22] ONE -> (ONE + W256), cost 79, current Common::input_annex_hash,
        "5f68bdafd417febb10dee16b1d47c21fa97efc919157c7f7bc54a61dc4f9f7d6";
    current_script_sig_hash [1, 4, 23] ONE -> W256, cost 139, current Common::input_script_sig_hash,
        "8baa9df854fe33eeea66195c97ce18ed701e107eea7e02fb2603b2c121575066";
    current_reissuance_blinding [1, 4, 24] ONE -> (ONE + W256), cost 94, current Env::reissuance_blinding,
        "b71550c8f62e7aacff13e8d3c0ae054ef036409d76c06579c026ad68a1b561f8";
    current_new_issuance_contract [1, 4, 25] ONE -> (ONE + W256), cost 145, current Env::new_issuance_contract,
        "237815675e9e9cf4d8548560c761e3ba7f64dcf25c99521be9d857e4ea41d868";
    current_reissuance_entropy [1, 4, 26] ONE -> (ONE + W256), cost 85, current Env::reissuance_entropy,
        "8b2715327a0ac6b0d18a2e51fbda46c4b118ee0637d114ae3e58a23b45d67ff8";
    current_issuance_asset_amount [1, 4, 27] ONE -> (ONE + VALUE), cost 165, current Env::issuance_asset_amount,
        "dc410ec69946f08b9c4a40cf38819cbb014e98fce0a9b196514557477fe1c2a7";
    current_issuance_token_amount [1, 4, 28] ONE -> (ONE + VALUE), cost 188, current Env::issuance_token_amount,
        "e3ea9c6170955f27b01b120cd63a360850cc700f4725193bdff88e01dfb04ead";
    current_issuance_asset_proof [1, 4, 29] ONE -> W256, cost 140, current Env::issuance_asset_proof,
        "e5c1c6f7ea0296148e76f8b179d415198273dcc8e1fd891f83ef2bdfb0692936";
    current_issuance_token_proof [1, 4, 30] ONE -> W256, cost 144, current Env::issuance_token_proof,
        "92e7d9ddbf756e3e622a44d4d00e84236bcce42f16f3200e8b89c03c441e458a";
    input_pegin [1, 4, 31] W32 -> (ONE + (ONE + W256)), cost 151, indexed Env::input_pegin,
        "db376f4ae84ec051a494d7668039727b53353be5ae045be76c4b04dabd5bbfbb";
    input_prev_outpoint [1, 4, 32] W32 -> (ONE + (W256 * W32)), cost 160, indexed Common::input_prev_outpoint,
        "91f4d6ec484f60cae9297858cac47dad50db07dc1f937ac6144c9cb4a9ef79d2";
    input_asset [1, 4, 33] W32 -> (ONE + ASSET), cost 162, indexed Env::input_asset,
        "872b3653d65ae7f9166cbf70d4fd31404798884d611b647fb9f4a307c48011b8";
    input_amount [1, 4, 34] W32 -> (ONE + (ASSET * VALUE)), cost 285, indexed Env::input_amount,
        "dd65ac32c87d996b407200feefc479a9119c1f28caa488b0aac3acf59378d6ba";
    input_script_hash [1, 4, 35] W32 -> (ONE + W256), cost 147, indexed Common::input_script_hash,
        "c316df21778e624105ca59904b9208e2d423228b3eb1cf68b8eca47bbc7b2ff3";
    input_sequence [1, 4, 36] W32 -> (ONE + W32), cost 99, indexed Common::input_sequence,
        "3c6e4a3c21ced524736c545c20e4e2def7678f084cd12bcd6506a5200b5c1738";
    input_annex_hash [1, 4, 37] W32 -> (ONE + (ONE + W256)), cost 90, indexed Common::input_annex_hash,
        "0fd9e4c6316b37286e8854430e7d741821dc89544a3a59f03dfa40e532b8107f";
    input_script_sig_hash [1, 4, 38] W32 -> (ONE + W256), cost 153, indexed Common::input_script_sig_hash,
        "941f2b4f3b7f2097d6ea00e97c1e2ba01cb26487c5d2f4723738b37c732c05c4";
    reissuance_blinding [1, 4, 39] W32 -> (ONE + (ONE + W256)), cost 91, indexed Env::reissuance_blinding,
        "eb6e581e20ba0babe904c8da71a81f7c88b9cf4f42d78b540c1b398c3f105ccc";
    new_issuance_contract [1, 4, 40] W32 -> (ONE + (ONE + W256)), cost 157, indexed Env::new_issuance_contract,
        "db64808c3ff44880d72bc295d9ac0643e51404de5398ad9e931bd3d2adbca6c4";
    reissuance_entropy [1, 4, 41] W32 -> (ONE + (ONE + W256)), cost 93, indexed Env::reissuance_entropy,
        "d1d22c497f129c6d6fdbe491364a3513bcd66e15618cbbe2e50739bd834db7f8";
    issuance_asset_amount [1, 4, 42] W32 -> (ONE + (ONE + VALUE)), cost 162, indexed Env::issuance_asset_amount,
        "83605146ff26a49ca16f1c4a6e0ce0b7c214df12c377f522523deb6d5d0ee44d";
    issuance_token_amount [1, 4, 43] W32 -> (ONE + (ONE + VALUE)), cost 196, indexed Env::issuance_token_amount,
        "7e106464a13b6764ce74d3fe6ba1cbd5f4aeb86bbbdf5888ddf9901dd8b619aa";
    issuance_asset_proof [1, 4, 44] W32 -> (ONE + W256), cost 150, indexed Env::issuance_asset_proof,
        "0b061f9f670c05dc39f438313c1379d9bf63f44f9876b956693b41b7f94c6c9d";
    issuance_token_proof [1, 4, 45] W32 -> (ONE + W256), cost 150, indexed Env::issuance_token_proof,
        "46ed5275f55ab341f57c3519ffedf4e37f3f59c97ce9b8e17fffae16c6cc1c0e";
    tapleaf_version [1, 4, 46] ONE -> W8, cost 105, field taproot::tapleaf_version,
        "ddb0edd6ce1e07983d1a6226f00b125189af13bd5cd068123ad43f48201b006f";
    tappath [1, 4, 47] W8 -> (ONE + W256), cost 83, indexed taproot::tappath,
        "42c0c1f2ef0e28ae7defa15e84a06f35fbf6fc897b29f683fe1a24e30dc58baf";
    version [1, 4, 48] ONE -> W32, cost 93, field Common::version,
        "087fc95c41003348759fd840372c6f912d9be4e61eee3c6a7a40dc13c9c1bc70";
    genesis_block_hash [1, 4, 49] ONE -> W256, cost 148, field InputEnv::genesis_block_hash,
        "0060b60d02b1336072846acff44dd0f4346c74a35e7b56423f9519c442d15daf";
    transaction_id [1, 4, 50] ONE -> W256, cost 139, field Common::transaction_id,
        "08b8eb3c2d2d958458e163e94334950c0bb914a0b9d214fc5e9de8f70a17a0d4";
};
