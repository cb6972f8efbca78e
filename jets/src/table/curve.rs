//! The rows for secp256k1.

use simval_curve::{FieldElement, Scalar};

use super::row::*;
use crate::native::{curve, signatures};

pub(super) static ROWS: &[Row] = rows! {
    point_verify_1 [0, 4, 1, 1] (((W256 * (W1 * W256)) * W256) * (W1 * W256)) -> ONE, cost 41394, contextual signatures::point_verify_1,
        "be2a9890f1d5b615147f8241e0609b5cac01ece0a3f9236867b2bfdea1b8044e";
    decompress [0, 4, 2] (W1 * W256) -> (ONE + W512), cost 10495, total curve::decompress,
        "890056df828a766ee9f65607221e8946fa77c256bb96e231e194d3008cf356f6";
    linear_verify_1 [0, 4, 3, 1] (((W256 * W512) * W256) * W512) -> ONE, cost 43579, contextual signatures::linear_verify_1,
        "dc66d331c17f3fdda39946981b39b357d0555c3562ecae02aa2dad163e6c9a2e";
    linear_combination_1 [0, 4, 4, 1] ((W256 * (W512 * W256)) * W256) -> (W512 * W256), cost 85743, fallible curve::linear_combination_1,
        "3410a9ee333df8c8a01c14115b544327e324e287aa1107e01955bd20506ea987";
    scale [0, 4, 5] (W256 * (W512 * W256)) -> (W512 * W256), cost 73548, fallible curve::scale,
        "126e22125bac80b99b7b7343b4e5e586608216105d4de6f794add34e23b195ca";
    generate [0, 4, 6] W256 -> (W512 * W256), cost 49851, total curve::generate,
        "148885ac73813113c523e809bea47ffd8b1daf378d9dd54bf966ccb883b1a984";
    gej_infinity [0, 4, 7] ONE -> (W512 * W256), cost 765, total curve::gej_infinity,
        "aafb9380d61a7f147846806b2cc374fbe82dd1aed485b98a0f164b3a54c2c0b0";
    gej_normalize [0, 4, 8] (W512 * W256) -> (ONE + W512), cost 4184, total curve::gej_normalize,
        "ec597d17e2efb6d2a002d50e677527d3d4a2907a119d68f12284b9a1b0d2303a";
    gej_negate [0, 4, 9] (W512 * W256) -> (W512 * W256), cost 1549, total curve::gej_negate,
        "01bd1a351fb8164c813d916d077749996b7db118d31586ca9d75e7563518f454";
    ge_negate [0, 4, 10] W512 -> W512, cost 1071, total curve::ge_negate,
        "3d2c8de4c7015fd3132695fd66dfcf0f1778c79185268e9fae7789da538eca59";
    gej_double [0, 4, 11] (W512 * W256) -> (W512 * W256), cost 1862, total curve::gej_double,
        "23e978f34154119bdefc5d13fcfd0a34a75e3726d6cb25813370ad7d9de5e133";
    gej_add [0, 4, 12] ((W512 * W256) * (W512 * W256)) -> (W512 * W256), cost 3000, total curve::gej_add,
        "45ba7f3d1e1e6d349fcf86987b0e7f7ace662e82201d350260454e2ffeecb54d";
    gej_ge_add_ex [0, 4, 13] ((W512 * W256) * W512) -> (W256 * (W512 * W256)), cost 2860, total curve::gej_ge_add_ex,
        "c3d7347ffe2d9c839aac567e2998e016af394e2a1929314b52e31eed678e30bf";
    gej_ge_add [0, 4, 14] ((W512 * W256) * W512) -> (W512 * W256), cost 2609, total curve::gej_ge_add,
        "f1160b6f5ee2c582e49566e6c386b38094abc1a7182d33a1501fa2aaf00af3ea";
    gej_rescale [0, 4, 15] ((W512 * W256) * W256) -> (W512 * W256), cost 2011, total curve::gej_rescale,
        "2977d953ef7a1156cec6db2dc292541275cbc82fb829fd671b972e89ebed0c24";
    gej_is_infinity [0, 4, 16] (W512 * W256) -> W1, cost 701, total curve::gej_is_infinity,
        "db495fd13142e9b33763fc6d48d2fb0e71b0d9d99bd726f47ad13fc5560670a2";
    gej_equiv [0, 4, 17] ((W512 * W256) * (W512 * W256)) -> W1, cost 2376, total curve::gej_equiv,
        "b94b2aac73a67f44958599134de230179e9d6bb647fd0611158aaba70b73e400";
    gej_ge_equiv [0, 4, 18] ((W512 * W256) * W512) -> W1, cost 1823, total curve::gej_ge_equiv,
        "27c29969139f8d57edc9895c30403df015c50ce721c381fb197c0c0403f1db0c";
    gej_x_equiv [0, 4, 19] (W256 * (W512 * W256)) -> W1, cost 1103, total curve::gej_x_equiv,
        "f9f189fc00b61f72f10baaa21bcd88e5d22e0aa9b7509ae162a183a4b664a4af";
    gej_y_is_odd [0, 4, 20] (W512 * W256) -> W1, cost 3702, total curve::gej_y_is_odd,
        "9eb6e4535fb69bf609916599f1345ad7735da3f3948d0686908e44f45b2ff60c";
    gej_is_on_curve [0, 4, 21] (W512 * W256) -> W1, cost 1039, total curve::gej_is_on_curve,
        "bf4ca13ff212e34bf17d90c12e453d08ac7daa4a47d57e85b43f2d4366d43dda";
    ge_is_on_curve [0, 4, 22] W512 -> W1, cost 688, total curve::ge_is_on_curve,
        "7d448719f5f9572bf5402e12d193aff677482d66ff3dcf2748f25c6b7377028c";
    scalar_normalize [0, 4, 23] W256 -> W256, cost 500, total curve::normalize::<Scalar>,
        "4633180ea02c4df7819d3d54a401734f965b31acc784054ebfb7316816b029ec";
    scalar_negate [0, 4, 24] W256 -> W256, cost 516, total curve::negate::<Scalar>,
        "1dbf8b491ec665803f633330d3ffb0e781e67c1801ac9d49bbf43589abf782bf";
    scalar_add [0, 4, 25] W512 -> W256, cost 778, total curve::add::<Scalar>,
        "11ddbebaebf42180a0b7eddffdc48ec7511330fb3315fa65d58aff66b9caf2d4";
    scalar_square [0, 4, 26] W256 -> W256, cost 571, total curve::scalar_square,
        "8a279e6f613aa9e934f2f2a343c0d3291c3670e297ddae20529e825069efea0e";
    scalar_multiply [0, 4, 27] W512 -> W256, cost 793, total curve::multiply::<Scalar>,
        "4a61672acec4887756de1db60421a12b901a858a6ee6352e559d4ce5973352be";
    scalar_multiply_lambda [0, 4, 28] W256 -> W256, cost 567, total curve::scalar_multiply_lambda,
        "49ea9c3fb1d8ff52d2db03469fdfe850503fddeb45e16d26e8928add25870e91";
    scalar_invert [0, 4, 29] W256 -> W256, cost 3178, total curve::scalar_invert,
        "a6392725bb2dadbb1e76df2dec57df55c3fcc5773b62218aec55a75e14f3d60d";
    scalar_is_zero [0, 4, 30] W256 -> W1, cost 271, total curve::scalar_is_zero,
        "f75eda06ce6af09fae37db4e6225e6a8ac86a23637627d626409190ff3b39d90";
    fe_normalize [0, 4, 35] W256 -> W256, cost 656, total curve::normalize::<FieldElement>,
        "ec0c3dd9c528636478bec0e160e50ad9bf452c5b6f84e940e16584eb085ace38";
    fe_negate [0, 4, 36] W256 -> W256, cost 541, total curve::negate::<FieldElement>,
        "d437ea00339880b383d85fb2aeaf201bbe8ffc83705062f9c968590d5db337f6";
    fe_add [0, 4, 37] W512 -> W256, cost 777, total curve::add::<FieldElement>,
        "a6c90e02fde4ee6eef666737492e14afc8762504974af5d5472bb9433ad2d294";
    fe_square [0, 4, 38] W256 -> W256, cost 570, total curve::fe_square,
        "b904772d74a185b828eb154728d249c5084711e9a1832b89caf2af59f960e118";
    fe_multiply [0, 4, 39] W512 -> W256, cost 813, total curve::multiply::<FieldElement>,
        "506b9319c17a14a9469d462761a3303ab47ddb3a3079fba34073aa554216a388";
    fe_multiply_beta [0, 4, 40] W256 -> W256, cost 607, total curve::fe_multiply_beta,
        "6e180eeabe8422b79968e711dd00a4b6578bb275bef47fe5ff968f1472d76f2a";
    fe_invert [0, 4, 41] W256 -> W256, cost 3237, total curve::fe_invert,
        "7c4abace33c72b3be1fd0ee39fc6cb3ee5c8f11ef21998c0602b5215aa2a75c2";
    fe_square_root [0, 4, 42] W256 -> (ONE + W256), cost 10162, total curve::fe_square_root,
        "16fb9acebe8b5b87f2ea7db6aa3a2af88ca2b58f02cdc87e7ce6be0c1ffce014";
    fe_is_zero [0, 4, 43] W256 -> W1, cost 277, total curve::fe_is_zero,
        "b0b74d8651ff557ca96044dd97281338a8f7d3acb3847d03acbf3d32d96fae55";
    fe_is_odd [0, 4, 44] W256 -> W1, cost 313, total curve::fe_is_odd,
        "30f5171f58f1089d5dcfb6e6683f5ade984c0799763ca7383f75df1ca0813efe";
    hash_to_curve [0, 4, 46] W256 -> W512, cost 69844, fallible curve::hash_to_curve,
        "ef4f548b3c6c75175f2ce2d1993b2d199beb16c0a140175c48a1277efc43a99b";
    swu [0, 4, 47] W256 -> W512, cost 32780, total curve::swu,
        "00f51f4f4bece79003ecad481a125af7176e4de98c3392425cb9146626c13b3b";
    check_sig_verify [0, 5, 1] ((W256 * W512) * W512) -> ONE, cost 50000, contextual signatures::check_sig_verify,
        "b58015546d2852665dd21bf11266267020fa5e275001dd4618fa415625952e68";
    bip_0340_verify [0, 5, 2] W1024 -> ONE, cost 49421, contextual signatures::bip_0340_verify,
        "491565fe23a7bdc1842be749509337f96890d5b358b3652090da556654e29549";
};
