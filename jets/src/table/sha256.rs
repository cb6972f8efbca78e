//! The rows for SHA-256.

use super::row::*;
use crate::native::sha256;

pub(super) static ROWS: &[Row] = rows! {
    sha_256_block [0, 3, 1, 1] (W256 * W512) -> W256, cost 765, total sha256::sha_256_block,
        "4535f3e1ab9f1b757a069137e1d5b1caad8e31f78dc5fbd0734649f940a7fc96";
    sha_256_iv [0, 3, 1, 2] ONE -> W256, cost 92, total sha256::sha_256_iv,
        "12e4593751c9463b562503c140d78b3b757a1f4f16321d2862d325438538971b";
    sha_256_ctx_8_add_1 [0, 3, 1, 3, 1] (CTX8 * W8) -> CTX8, cost 664, fallible sha256::add_bits::<8>,
        "9a4711b8c5690e587e5f79e68d6eca047458aa63b8bc9ee568086a4a1b56d834";
    sha_256_ctx_8_add_2 [0, 3, 1, 3, 2] (CTX8 * W16) -> CTX8, cost 674, fallible sha256::add_bits::<16>,
        "7d69138f1c942bee2fdf600ce44b36ff97839dc2bbdafbd5fab4dfbc3c976f29";
    sha_256_ctx_8_add_4 [0, 3, 1, 3, 3] (CTX8 * W32) -> CTX8, cost 656, fallible sha256::add_bits::<32>,
        "95da32993f5c7d0083064cdff1bec3b936c638337adec547487af232d69fdf65";
    sha_256_ctx_8_add_8 [0, 3, 1, 3, 4] (CTX8 * W64) -> CTX8, cost 694, fallible sha256::add_words::<1>,
        "c26b28afe5e866d84616814d1a13fb8630b9e84e5d781556c6d8236efb45dff9";
    sha_256_ctx_8_add_16 [0, 3, 1, 3, 5] (CTX8 * W128) -> CTX8, cost 781, fallible sha256::add_words::<2>,
        "e0845475ebb90140fa4e01af8a9435991ad87af98c08aece110e99cbcecdee79";
    sha_256_ctx_8_add_32 [0, 3, 1, 3, 6] (CTX8 * W256) -> CTX8, cost 928, fallible sha256::add_words::<4>,
        "d57b67b174e78e38f9bca8e07add61c753e2c156d8e9832aa662045500f51a80";
    sha_256_ctx_8_add_64 [0, 3, 1, 3, 7] (CTX8 * W512) -> CTX8, cost 1220, fallible sha256::add_words::<8>,
        "52e53ec5770f9be4069aeefcb21322b13ab6e3941fdc2c85f4b41be67d38ea7e";
    sha_256_ctx_8_add_128 [0, 3, 1, 3, 8] (CTX8 * W1024) -> CTX8, cost 1778, fallible sha256::add_words::<16>,
        "1cb1db8a055b3197acf0f08ce9c635add695b60f234b18e0b323c937b0385aea";
    sha_256_ctx_8_add_256 [0, 3, 1, 3, 9] (CTX8 * W2048) -> CTX8, cost 2894, fallible sha256::add_words::<32>,
        "4f5c29d53686c06062b38324f8aff17ec556a295ff098b10e705dd22e13bc3c9";
    sha_256_ctx_8_add_512 [0, 3, 1, 3, 10] (CTX8 * W4096) -> CTX8, cost 5161, fallible sha256::add_words::<64>,
        "4acb163aa48f09d5f26d2b2ab188a6c6b6c4aedf23c919001c02ee15b337a96e";
    sha_256_ctx_8_add_buffer_511 [0, 3, 1, 4] (CTX8 * BUFFER_511) -> CTX8, cost 5137, fallible sha256::sha_256_ctx_8_add_buffer_511,
        "ad69904648a8238d00d85163fce81963a0047ab582be97a41400655979cfdd28";
    sha_256_ctx_8_finalize [0, 3, 1, 5] CTX8 -> W256, cost 833, fallible sha256::sha_256_ctx_8_finalize,
        "8e45bdc387d4edfa733525f3ab19e42b58ecb1b5f6dccf94edbf59958ae3e116";
    sha_256_ctx_8_init [0, 3, 1, 6] ONE -> CTX8, cost 123, total sha256::sha_256_ctx_8_init,
        "635f6405848685c011febd41faac874bbbf5b24d5fb12fedbcb6cbff95a0f366";
    tapdata_init [0, 7, 3] ONE -> CTX8, cost 1233, total sha256::tapdata_init,
        "a4d022ef5cf467bca0325e463fcace7cbdd64ff8f71c5c7f63e60784aa0ac486";
};
